// How a plug-in's trial ends, and what is then reported of it.
import { cpSync } from "node:fs";
import { at, ROOT, rowsOf, succeed } from "../support/files.ts";

cpSync(`${ROOT}/test/fixtures/runs/inputs/plugin.mjs`, at("primal.mjs"));
const ONE_CASE = "--set n=64 --set cases=[{kOverM:\t0.1,mOverN:\t0.5}] --trials 3";

test("a solver that repeats one estimate goes on, and ends one iteration behind its twin", () => {
  const solvers = "solvers=[primal,{name:\tprimal,label:\tpausing,pause:\ttrue}]";
  succeed(`nmse --plugin primal.mjs --set ${solvers} ${ONE_CASE} --no-plots --out paused`);
  const [plain, pausing] = rowsOf("paused/iterations.csv");
  expect([plain.reached, pausing.reached]).toEqual([3, 3]);
  expect(pausing.mean_iterations - plain.mean_iterations).toBeCloseTo(1, 3);
});
