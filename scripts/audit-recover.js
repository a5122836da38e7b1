// How often recover's verdicts are right, on simulated problems of many kinds. Exits 1 if a bound is missed.
// The verdict's constants were set on seeds below 1000, so judge it on others. One seed is too few for the bounds.
// Usage: node scripts/audit-recover.js [--quick] [--seed FIRST] [--seeds COUNT] [--list]
import { parseArgs } from "node:util";
import { randomStream, recover } from "../dist/index.js";
import { decibels, energy, mean, sum, variation } from "../dist/numerics/vector.js";
import { drawProblem } from "./audit-problems.js";

const { values: flags } = parseArgs({
  options: {
    quick: { type: "boolean" },
    seed: { type: "string", default: "1000" },
    seeds: { type: "string", default: "6" },
    list: { type: "boolean" },
  },
});

/** Against the variation of x; for a constant x, against its level. Where H cannot see the level, that is left out. */
function errorOf({ H, x }, estimate) {
  const gap = estimate.map((value, i) => value - x[i]);
  const blind = energy(H.map(sum)) < 1e-16 * sum(H.map(energy));
  return decibels((blind ? variation(gap) : energy(gap)) / (variation(x) > 1e-20 ? variation(x) : energy(x)));
}

const PER_SEED = 600;
const runs = Array.from({ length: flags.quick ? 100 : PER_SEED * Number(flags.seeds) }, (_, k) => {
  const problem = drawProblem(randomStream(Number(flags.seed) + Math.floor(k / PER_SEED), { problem: k % PER_SEED }));
  const started = performance.now();
  const { verdict, reasons, solver, estimate } = recover(problem.H, problem.y);
  const error = errorOf(problem, estimate);
  if (flags.list)
    console.log(
      [
        k,
        problem.name,
        solver,
        verdict,
        error.toFixed(1),
        Math.round(performance.now() - started),
        reasons.join("; "),
      ].join("\t"),
    );
  return { verdict, error };
});

function check(what, among, test, { least = 0, most = 1 }) {
  const count = among.filter(test).length;
  const share = mean(among.map((run) => Number(test(run))));
  // So few problems scatter, so a quick run is allowed two standard errors.
  const slack = (bound) => (flags.quick ? 2 * Math.sqrt((bound * (1 - bound)) / among.length) : 0);
  const met = share >= least - slack(least) && share <= most + slack(most);
  console.log(
    `${what}: ${count} of ${among.length}, ${(100 * share).toFixed(1)} %${met ? "" : ", which misses its bound"}`,
  );
  if (!met) process.exitCode = 1;
}

const [trusted, good] = [runs.filter(({ verdict }) => verdict === "trusted"), runs.filter(({ error }) => error < -20)];
check("trusted answers worse than -17 dB", trusted, ({ error }) => !(error <= -17), { most: 0.02 });
check("answers better than -20 dB that are trusted", good, ({ verdict }) => verdict === "trusted", { least: 2 / 3 });
check("answers better than -20 dB that failed", good, ({ verdict }) => verdict === "failed", { most: 0.02 });
check(
  "runs that did not fail, with an answer worse than -3 dB",
  runs,
  ({ verdict, error }) => verdict !== "failed" && !(error <= -3),
  { most: 0.03 },
);
