import asc from "assemblyscript/asc";
import binaryen from "assemblyscript/binaryen";

// Shared memory, because typed-array views of it stay valid when it grows. --debug keeps the names, for profiles.
const FLAGS = `src/kernels/assembly/index.ts -o kernels.wasm -O3 --debug --noAssert --runtime stub --enable simd,threads
  --importMemory --sharedMemory --noExportMemory --initialMemory 1 --maximumMemory 65536 --disableWarning 112`;

/** The constant pool sits in the first page, which the workspace leaves alone, above the compiler's own data. */
const POOL = 32768;

function withFeatures(module) {
  const features = ["SIMD128", "Atomics", "BulkMemory", "BulkMemoryOpt", "NontrappingFPToInt", "SignExt"];
  module.setFeatures(features.reduce((all, name) => all | binaryen.Features[name], 0));
  return module;
}

/** Inlining here keeps the source free of @inline, which is not TypeScript and which the linter cannot parse. */
function inlineHelpers(module) {
  binaryen.setOptimizeLevel(3);
  binaryen.setShrinkLevel(0);
  binaryen.setAlwaysInlineMaxSize(400);
  module.optimize();
  return module;
}

/** WebAssembly text as nested lists, and back. */
function parseLists(text) {
  const open = [[]];
  for (const [token] of text.matchAll(/"(?:\\.|[^"\\])*"|;;.*|[()]|[^\s()]+/g)) {
    if (token === "(") open.push([]);
    else if (token === ")") open.at(-2).push(open.pop());
    else if (!token.startsWith(";;")) open.at(-1).push(token);
  }
  return open[0][0];
}
const printLists = (node) => (Array.isArray(node) ? `(${node.map(printLists).join(" ")})` : node);

/**
 * Turns `while (test) body` into `if (test) do body while (test)`. V8 moves what is constant out of a loop only if the
 * body is sure to run, and otherwise moves it in: divisions written above a loop would be done on every turn.
 */
function testLoopsLast(node) {
  if (!Array.isArray(node)) return node;
  const rewritten = node.map(testLoopsLast);
  const [kind, label, only, ...others] = rewritten;
  if (kind !== "loop" || others.length > 0 || only?.[0] !== "if" || only.length !== 3) return rewritten;
  const [, test, [, ...body]] = only;
  const repeats = only.flat(Infinity).filter((token) => token === label).length;
  if (repeats !== 1 || printLists(body.at(-1)) !== `(br ${label})`) return rewritten;
  return ["if", test, ["then", ["loop", label, ...body.slice(0, -1), ["br_if", label, test]]]];
}

/** V8 rebuilds a vector constant in three instructions at every use. A load from memory takes one. */
function poolConstants(text) {
  const pool = [];
  const code = text.replace(/\(v128\.const i32x4 ([^)]*)\)/g, (constant, words) => {
    const bytes = Buffer.from(Uint32Array.from(words.split(" "), Number).buffer).toString("hex");
    if (/^0+$/.test(bytes)) return constant;
    if (!pool.includes(bytes)) pool.push(bytes);
    return `(v128.load (i32.const ${POOL + 16 * pool.indexOf(bytes)}))`;
  });
  const data = `(data (i32.const ${POOL}) "${pool.join("").replace(/../g, "\\$&")}")`;
  return code.replace(/\)\s*$/, `${data})`);
}

export async function compileKernels() {
  let binary;
  const { error, stderr } = await asc.main(FLAGS.split(/\s+/), {
    writeFile: (_name, contents) => {
      binary = contents;
    },
  });
  if (error) throw new Error(stderr.toString());
  binaryen.setDebugInfo(true);
  const text = inlineHelpers(withFeatures(binaryen.readBinary(binary))).emitText();
  return withFeatures(binaryen.parseText(poolConstants(printLists(testLoopsLast(parseLists(text)))))).emitBinary();
}
