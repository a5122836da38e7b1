// Run folders that release 0.1.0 wrote, opened by this one.
import { cpSync, existsSync } from "node:fs";
import { at, cli, ROOT, scratch, succeed, text, write } from "./support/files.ts";
import { tables } from "./support/runs.ts";

cpSync(`${ROOT}/test/fixtures/runs/inputs`, scratch, { recursive: true });
cpSync(`${ROOT}/test/fixtures/runs/0.1.0`, scratch, { recursive: true });
const COMMANDS = JSON.parse(text("commands.json"));
const NAMES = Object.keys(COMMANDS);

let copies = 0;
function copy(folder, name = `copy-${++copies}`) {
  cpSync(at(folder), at(name), { recursive: true });
  return name;
}

test.each(NAMES)("a finished %s run reports", (name) => {
  const folder = copy(`finished/${name}`);
  succeed(`report ${folder}`);
  expect(existsSync(at(folder, "index.html"))).toBe(true);
  expect(tables(folder)).toEqual(tables(`finished/${name}`));
});

test.each(NAMES)("the same seeds give the tables of the stored %s run", (name) => {
  succeed(`${COMMANDS[name].line} --out fresh-${name} --no-plots`);
  expect(tables(`fresh-${name}`)).toEqual(tables(`finished/${name}`));
});

test("a folder of a later format is refused", () => {
  const folder = copy("finished/grid");
  write(`${folder}/run.json`, text(folder, "run.json").replace('"formatVersion": 1', '"formatVersion": 99'));
  expect(cli(`report ${folder}`).stderr).toMatch(/newer amp-fd/);
});
