// Expressions in configs, against the answers of GNU Octave that test/fixtures/expressions.m recorded.
import { readFileSync } from "node:fs";
import { evaluateExpression } from "../../src/io/config/expressions.ts";
import { ROOT, write } from "../support/files.ts";
import { resolved } from "../support/resolve.ts";

const OCTAVE = JSON.parse(readFileSync(`${ROOT}/test/fixtures/expressions.json`, "utf8"));
const LINES = readFileSync(`${ROOT}/test/fixtures/expressions.txt`, "utf8").trim().split("\n");

function ours(text) {
  try {
    return evaluateExpression(text);
  } catch {
    return undefined;
  }
}
const agrees = (text) =>
  ours(text)?.length === OCTAVE[text].length &&
  ours(text).every((value, k) => Math.abs(value - OCTAVE[text][k]) <= 1e-12 * Math.max(1, Math.abs(value)));

test("everyday expressions have Octave's value", () => {
  const everyday = LINES.slice(0, LINES.indexOf("[1 2]/[3 4]"));
  expect(everyday.length).toBeGreaterThan(50);
  expect(everyday.filter((text) => !agrees(text))).toEqual([]);
});

test("any other has Octave's value or is refused", () => {
  expect(LINES.filter((text) => OCTAVE[text] && ours(text) && !agrees(text))).toEqual([]);
});

test.each([
  ['"10 .^ [-4 -3 -2]"', [1e-4, 1e-3, 1e-2]],
  ["[1 -2]", [1, -2]],
  ["[0.1 0.2, 1 - 0.5]", [0.1, 0.2, 0.5]],
  ['"10^(-2:-1)"', [0.01, 0.1]], // an error in MATLAB, but stored configs have it
])("%s in a config", async (text, values) => {
  const config = write("list.yaml", `solvers:\n  - name: grampa-snipe\n    omega: ${text}`);
  expect((await resolved("pt", config)).config.solvers[0].omega).toEqual(values);
});
