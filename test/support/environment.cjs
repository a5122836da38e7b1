// Jest gives each test file a fresh sandbox. `perWorker` is the one object that the files of a worker share.
const { AsyncLocalStorage } = require("node:async_hooks");
const { TestEnvironment } = require("jest-environment-node");

const perWorker = {};

// Jest leaves a store switched on for each file that it has run, and every later promise is then copied into all of them.
const stores = new Set();
const { run } = AsyncLocalStorage.prototype;
AsyncLocalStorage.prototype.run = function (...given) {
  stores.add(this);
  return run.apply(this, given);
};

module.exports = class extends TestEnvironment {
  constructor(...given) {
    super(...given);
    this.global.perWorker = perWorker;
  }

  teardown() {
    for (const store of stores) store.disable();
    stores.clear();
    return super.teardown();
  }
};
