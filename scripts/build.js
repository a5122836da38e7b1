// Compiles the kernels and the TypeScript source into dist/. Does nothing when dist/ is current.
import { execSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

const run = (command) => execSync(command, { stdio: ["ignore", 2, 2] });

function digest(folder, extension, extra = []) {
  const files = readdirSync(folder, { recursive: true }).filter((name) => name.endsWith(extension));
  const hash = createHash("sha256");
  for (const file of [...files.sort().map((name) => `${folder}/${name}`), ...extra]) hash.update(readFileSync(file));
  return hash.digest("hex");
}

// A fresh clone has no compilers yet, and neither has the clone that a global install from git makes.
if (!existsSync("node_modules/assemblyscript")) run("npm ci --global=false --include=dev --ignore-scripts");

const stamp = digest("src", ".ts", ["scripts/build.js", "scripts/compile-kernels.js", "tsconfig.json", "package.json"]);
if (!existsSync("dist/.stamp") || readFileSync("dist/.stamp", "utf8") !== stamp) {
  rmSync("dist", { recursive: true, force: true });
  const { compileKernels } = await import("./compile-kernels.js");
  mkdirSync("dist/kernels", { recursive: true });
  writeFileSync("dist/kernels/kernels.wasm", await compileKernels());
  run("node node_modules/typescript/bin/tsc");
  writeFileSync("dist/.stamp", stamp);
}
