import asc from "assemblyscript/asc";
import binaryen from "assemblyscript/binaryen";

// Shared memory, because typed-array views of it stay valid when it grows.
const FLAGS = `src/kernels/assembly/index.ts -o kernels.wasm -O3 --noAssert --runtime stub --enable simd,threads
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

/** V8 rebuilds a vector constant in three instructions at every use. A load from memory takes one. */
function poolConstants(module) {
  const pool = [];
  const code = module.emitText().replace(/\(v128\.const i32x4 ([^)]*)\)/g, (constant, words) => {
    const bytes = Buffer.from(Uint32Array.from(words.split(" "), Number).buffer).toString("hex");
    if (/^0+$/.test(bytes)) return constant;
    if (!pool.includes(bytes)) pool.push(bytes);
    return `(v128.load (i32.const ${POOL + 16 * pool.indexOf(bytes)}))`;
  });
  const data = `(data (i32.const ${POOL}) "${pool.join("").replace(/../g, "\\$&")}")`;
  return withFeatures(binaryen.parseText(code.replace(/\)\s*$/, `${data})`)));
}

export async function compileKernels() {
  let binary;
  const { error, stderr } = await asc.main(FLAGS.split(/\s+/), {
    writeFile: (_name, contents) => {
      binary = contents;
    },
  });
  if (error) throw new Error(stderr.toString());
  return poolConstants(inlineHelpers(withFeatures(binaryen.readBinary(binary)))).emitBinary();
}
