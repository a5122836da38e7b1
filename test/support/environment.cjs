// Jest gives each test file a fresh sandbox. `perWorker` is the one object that the files of a worker share.
const { TestEnvironment } = require("jest-environment-node");

const perWorker = {};

module.exports = class extends TestEnvironment {
  constructor(...given) {
    super(...given);
    this.global.perWorker = perWorker;
  }
};
