import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import * as lines from "../src/commands/flags.ts";
import * as commands from "../src/commands/registry.ts";
import { solvers } from "../src/solvers/registry.ts";
import { ROOT } from "./support/files.ts";

/** From the bottom up. A file imports only from its own tier and those below. */
const TIERS = [
  ["base", "kernels"],
  ["operators", "signals", "denoisers", "solvers", "recover", "segment"],
  ["io", "plugins", "report", "runs"],
  ["simulation", "commands", "paper"],
  ["cli", "index.ts", "library.ts"],
];

const files = readdirSync(`${ROOT}/src`, { recursive: true }).filter(
  (name) => name.endsWith(".ts") && !name.includes("assembly/"),
);
const source = (file) => readFileSync(`${ROOT}/src/${file}`, "utf8");
const importsOf = (file) =>
  [...source(file).matchAll(/(?:from |import\()"(\.[^"]+)"/g)].map(([, path]) => join(dirname(file), path));
const edges = files.flatMap((file) => importsOf(file).map((target) => [file, target]));

const tierOf = (file) => TIERS.findIndex((folders) => folders.includes(file.split("/")[0]));

test("imports point only downward", () => {
  expect(edges.length).toBeGreaterThan(files.length);
  expect(edges.filter(([file, target]) => tierOf(file) < 0 || tierOf(target) > tierOf(file))).toEqual([]);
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

test("the numerical tier touches no file and starts no process", () => {
  const numerical = files.filter((file) => tierOf(file) === 1);
  expect(numerical.filter((file) => /"node:(fs|child_process|worker_threads)/.test(source(file)))).toEqual([]);
});

test("the tier that runs commands names no command and no solver, except in the migration", () => {
  const names = [...Object.keys(commands), ...Object.keys(solvers)];
  const naming = files.filter((file) => tierOf(file) === 2 && names.some((name) => source(file).includes(`"${name}"`)));
  expect(naming).toEqual(["runs/migrate.ts"]);
});

test("each command has its flags, and imports no other command", () => {
  expect(Object.keys(lines)).toEqual(Object.keys(commands));
  const crosses = ([file, target]) =>
    [file, target].every((one) => /^commands\/\w+\//.test(one)) && file.split("/")[1] !== target.split("/")[1];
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
  expect(files.filter((file) => /\b0\.\d+\.0\b/.test(source(file)))).toEqual(["runs/migrate.ts"]);
});

test("only the kernels' wrappers handle addresses", () => {
  const numerical = files.filter((file) => !/^(kernels|io|plugins\/foreign)\//.test(file));
  expect(numerical.filter((file) => /byteOffset|\.kernels\b/.test(source(file)))).toEqual([]);
});
