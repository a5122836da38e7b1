import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { ROOT } from "./support/files.ts";

const LAYERS = [
  "cli",
  "paper",
  "jobs",
  "report",
  "experiments",
  "trials",
  "runner",
  "io",
  "recovery",
  "segmentation",
  "solvers",
  "denoisers",
  "operators",
  "signals",
  "kernels",
  "numerics",
];
const files = readdirSync(`${ROOT}/src`, { recursive: true }).filter(
  (name) => name.endsWith(".ts") && name !== "index.ts",
);
const source = (file) => readFileSync(`${ROOT}/src/${file}`, "utf8");
const depth = (file) => (file.includes("/") ? LAYERS.indexOf(file.split("/")[0]) : LAYERS.length);

test("imports point only downward", () => {
  const upward = files.flatMap((file) =>
    [...source(file).matchAll(/(?:from |import\()"(\.[^"]+)"/g)]
      .map(([, path]) => join(dirname(file), path))
      .filter((target) => depth(file) < 0 || depth(target) < depth(file))
      .map((target) => `${file} -> ${target}`),
  );
  expect(upward).toEqual([]);
});

test("only the CLI prints or exits", () => {
  expect(
    files.filter((file) => !file.startsWith("cli/") && /console\.|process\.(stdout|stderr|exit\()/.test(source(file))),
  ).toEqual([]);
});

test("only the kernels' wrappers handle addresses", () => {
  const numerical = files.filter((file) => !/^(kernels|io)\//.test(file));
  expect(numerical.filter((file) => /byteOffset|\.kernels\b/.test(source(file)))).toEqual([]);
});
