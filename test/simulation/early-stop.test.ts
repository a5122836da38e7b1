import { stopRuleFor, watchOutcome } from "../../src/simulation/early-stop.ts";
import { runTrial } from "../../src/simulation/trial.ts";
import { resolved } from "../support/resolve.ts";

const signal = { type: "gaussian", sigma0: 1, jumps: "exact" };
const instance = { seed: 4, n: 625, m: 188, kOverM: 0.31, signal, matrix: { type: "gaussian" }, noiseVariance: 1e-10 };
const protocol = { maxIterations: 2000, tolerance: 1e-14, successNmse: 1e-4 };

test.each([
  ["is far under the target", (t) => 20 - t, 25],
  ["has levelled off above it", () => 3, 100],
  ["has levelled off just under it", () => -1, 100],
  ["is still falling toward it", (t) => 20 - t / 100, 2000],
  ["swings about it", (t) => Math.sin(t), 2000],
])("an error that %s ends at the right time", (_name, excessAt, end) => {
  const settled = watchOutcome({ margin: 5, steady: { from: 100, window: 0.5, speedMargin: 2, grace: 0.5 } }, 2000);
  let t = 1;
  while (t < 2000 && !settled(excessAt(t))) t++;
  expect(t).toBe(end);
});

test("near the threshold, trials end sooner with the same outcomes", () => {
  const [whole, early] = [undefined, true].map((earlyStop) =>
    Array.from({ length: 30 }, (_, k) =>
      runTrial({
        instance: { ...instance, trial: k + 1 },
        solver: { name: "tvamp-condat" },
        protocol: { ...protocol, earlyStop },
      }),
    ),
  );
  const outcomes = (trials) => trials.map(({ success }) => success);
  const work = (trials) => trials.reduce((total, { iterations }) => total + iterations, 0);
  expect([outcomes(early), new Set(outcomes(whole)).size]).toEqual([outcomes(whole), 2]);
  expect(work(early)).toBeLessThan(work(whole) / 1.5);
  expect(early.filter(({ status, success }) => status === "target" && !success)).toEqual([]);
});

test("a rule is used only where it was measured", () => {
  const solver = { name: "ssamp-em" };
  expect(stopRuleFor(instance, solver, protocol)).toBeDefined();
  expect([
    stopRuleFor({ ...instance, n: 3600 }, solver, protocol),
    stopRuleFor({ ...instance, noiseVariance: 1e-3 }, solver, protocol),
    stopRuleFor({ ...instance, matrix: { type: "toeplitz" } }, solver, protocol),
    stopRuleFor(instance, { ...solver, beta: 0.5 }, protocol),
    stopRuleFor(instance, solver, { ...protocol, maxIterations: 5000 }),
  ]).toEqual(Array(5).fill(undefined));
});

test.each([
  [["solvers=[ssamp-em, chainamp]"], []],
  [["solvers=[ssamp-em, tv-cp]"], ["tv-cp"]],
  [["n=300", "successMaxError=1"], ["this n and successMaxError"]],
  [["matrix=[gaussian, dct]"], ["this matrix"]],
  [["criterion=recovery"], ["this criterion"]],
])("pt says where it has no rule: %j", async (set, named) => {
  const { notes } = await resolved("pt", undefined, { set: ["earlyStop=true", "criterion=nmse", ...set] });
  expect(notes.all).toEqual(
    named.map((what) => `earlyStop has no measured rule for ${what}, so those trials run to the end`),
  );
});
