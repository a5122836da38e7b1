// Each export of the library is documented, with an example that runs.
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import * as library from "../src/index.ts";
import { ROOT, scratch } from "./support/files.ts";

const index = readFileSync(`${ROOT}/src/index.ts`, "utf8");

function commentOf(name) {
  const [, file] = RegExp(`[{,]\\s+${name}\\b[^;]*?from "(.*)"`).exec(index);
  const source = readFileSync(`${ROOT}/src/${file}`, "utf8");
  const before = source.slice(0, source.search(RegExp(`^export (async )?(function|const|class) ${name}\\b`, "m")));
  return before.endsWith("*/\n") ? before.slice(before.lastIndexOf("/**")).replace(/^ \* ?/gm, "") : "";
}
const exampleOf = (name) => /@example\n```js\n(.*)```/s.exec(commentOf(name))?.[1] ?? "";

test.each(Object.entries(library))("%s has its arguments, its result and an example", (name, value) => {
  const comment = commentOf(name);
  expect(exampleOf(name)).toContain(name);
  if (typeof value !== "function") return;
  expect(comment.split("@param").length - 1).toBeGreaterThanOrEqual(value.length);
  if (!/^[A-Z]/.test(name)) expect(comment).toContain("@returns");
});

test("the examples run", () => {
  const names = Object.keys(library);
  const script = [
    `import { ${names} } from "${pathToFileURL(`${ROOT}/dist/index.js`)}";`,
    ...names.map((name) => `{${exampleOf(name)}}`),
  ].join("\n");
  const { status, stderr } = spawnSync(process.execPath, ["--input-type=module", "-e", script], {
    cwd: scratch,
    encoding: "utf8",
  });
  expect([status, stderr]).toEqual([0, ""]);
});
