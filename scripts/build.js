// Compiles the kernels and the TypeScript source into dist/. Does nothing when dist/ is current.
import { execSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

const run = (command) => execSync(command, { stdio: ["ignore", 2, 2] });

function filesIn(folder, extension) {
  const names = readdirSync(folder, { recursive: true }).filter((name) => name.endsWith(extension));
  return names.sort().map((name) => `${folder}/${name}`);
}

function sourceDigest() {
  const hash = createHash("sha256");
  const tools = [
    "scripts/build.js",
    "scripts/bundle.js",
    "scripts/compile-kernels.js",
    "tsconfig.json",
    "package.json",
  ];
  for (const file of [...filesIn("src", ".ts"), ...tools]) hash.update(readFileSync(file));
  return hash.digest("hex");
}

/** Identifies the code that trials run, comments aside, for journals to record. */
function numericsDigest() {
  const hash = createHash("sha256").update(readFileSync("dist/kernels/kernels.wasm"));
  for (const folder of ["kernels", "base", "denoisers", "operators", "signals", "solvers", "simulation", "commands"]) {
    for (const file of filesIn(`dist/${folder}`, folder === "commands" ? "task.js" : ".js"))
      hash.update(readFileSync(file, "utf8").replace(/\/\*.*?\*\/|\/\/[^\n]*|\s/gs, ""));
  }
  return hash.digest("hex").slice(0, 16);
}

/** JSON Schemas for editors: one for each command, and one that accepts a config for any of them. */
async function writeSchemas() {
  const { z } = await import("zod");
  const commands = await import("../dist/commands/registry.js");
  const { BUILT_IN } = await import("../dist/plugins/registry.js");
  const schemas = Object.entries(commands).map(([name, { schema }]) => [name, schema(BUILT_IN)]);
  mkdirSync("configs/schema", { recursive: true });
  for (const [name, schema] of [...schemas, ["config", z.union(schemas.map(([, one]) => one))]]) {
    const json = z.toJSONSchema(schema, { io: "input", target: "draft-7", reused: "ref" });
    writeFileSync(`configs/schema/${name}.schema.json`, `${JSON.stringify(json)}\n`);
  }
}

// A fresh clone has no compilers yet, and neither has the clone that a global install from git makes.
if (!existsSync("node_modules/esbuild")) run("npm ci --global=false --include=dev --ignore-scripts");

const stamp = sourceDigest();
if (!existsSync("dist/.stamp") || readFileSync("dist/.stamp", "utf8") !== stamp) {
  rmSync("dist", { recursive: true, force: true });
  const { compileKernels } = await import("./compile-kernels.js");
  mkdirSync("dist/kernels", { recursive: true });
  writeFileSync("dist/kernels/kernels.wasm", await compileKernels());
  run("node node_modules/typescript/bin/tsc");
  writeFileSync("dist/numerics.digest", numericsDigest());
  await writeSchemas();
  await (await import("./bundle.js")).bundle();
  writeFileSync("dist/.stamp", stamp);
}
