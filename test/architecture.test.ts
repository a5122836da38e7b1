import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { ROOT } from "./support/files.ts";

/** From the top down. "library" is the two files that the package exports, and the other loose files lie below all. */
const LAYERS = `cli library paper jobs report experiments trials runner plugins io recover segment
  solvers denoisers operators signals kernels base`.split(/\s+/);

const files = readdirSync(`${ROOT}/src`, { recursive: true }).filter(
  (name) => name.endsWith(".ts") && !name.includes("assembly/"),
);
const source = (file) => readFileSync(`${ROOT}/src/${file}`, "utf8");
const importsOf = (file) =>
  [...source(file).matchAll(/(?:from |import\()"(\.[^"]+)"/g)].map(([, path]) => join(dirname(file), path));
const edges = files.flatMap((file) => importsOf(file).map((target) => [file, target]));

function depth(file) {
  if (file.includes("/")) return LAYERS.indexOf(file.split("/")[0]);
  return LAYERS.indexOf(["index.ts", "run.ts"].includes(file) ? "library" : "base");
}

test("imports point only downward", () => {
  expect(edges.length).toBeGreaterThan(files.length);
  expect(edges.filter(([file, target]) => depth(file) < 0 || depth(target) < depth(file))).toEqual([]);
});

test("imports form no circle, not even of types", () => {
  const cleared = new Set();
  const visit = (file, trail) => {
    if (trail.includes(file)) return [[...trail.slice(trail.indexOf(file)), file].join(" -> ")];
    if (cleared.has(file)) return [];
    cleared.add(file);
    return importsOf(file).flatMap((target) => visit(target, [...trail, file]));
  };
  expect(files.flatMap((file) => visit(file, []))).toEqual([]);
});

test("each reader of io/ has one way in", () => {
  const sideDoor = ([file, target]) =>
    /^io\/\w+\//.test(target) && dirname(file) !== dirname(target) && !target.endsWith("/index.ts");
  expect(edges.filter(sideDoor)).toEqual([]);
});

test("each command has a folder of experiments/, and shares only what is in common/", () => {
  const commands = importsOf("experiments/registry.ts").map(dirname);
  const folders = files.filter((file) => /^experiments\/\w+\//.test(file)).map(dirname);
  expect(new Set(folders)).toEqual(new Set(commands));
  const crosses = ([file, target]) =>
    [file, target].every((one) => commands.includes(dirname(one))) &&
    ![dirname(file), "experiments/common"].includes(dirname(target));
  expect(edges.filter(crosses)).toEqual([]);
});

test("only the CLI prints or exits", () => {
  expect(
    files.filter(
      (file) =>
        !/^(cli\/|plugins\/printing)/.test(file) && /console\.|process\.(stdout|stderr|exit\()/.test(source(file)),
    ),
  ).toEqual([]);
});

test("only the migration names a release", () => {
  expect(files.filter((file) => /\b0\.\d+\.0\b/.test(source(file)))).toEqual(["runner/migrate.ts"]);
});

test("only the kernels' wrappers handle addresses", () => {
  const numerical = files.filter((file) => !/^(kernels|io|plugins\/foreign)\//.test(file));
  expect(numerical.filter((file) => /byteOffset|\.kernels\b/.test(source(file)))).toEqual([]);
});
