// Compiles TypeScript for jest. In its sandbox each read of a global is a call out of JavaScript, which makes numerical loops
// several times slower, so every module first takes its own copy of those that such loops use.
const { createTransformer } = require("@swc/jest");

const swc = createTransformer({ jsc: { target: "es2022" } });
const LOCALS =
  "const { Array, Float32Array, Float64Array, Infinity, Int32Array, Math, Number, Uint8Array, undefined } = globalThis;";

module.exports = {
  getCacheKey: (source, ...rest) => swc.getCacheKey(LOCALS + source, ...rest),
  process: (source, ...rest) => swc.process(LOCALS + source, ...rest),
};
