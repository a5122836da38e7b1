// How often recover's verdicts are right, on simulated problems of many kinds. Exits 1 if a bound is missed.
// Seeds below 13000 had a part in setting the rules, so judge them on others. One seed is too few for the bounds.
// Usage: node scripts/audit-recover.js [--quick] [--seed FIRST] [--seeds COUNT] [--only models|instruments] [--list] [--ablate]
import { parseArgs } from "node:util";
import { decibels, energy, mean, sum, variation } from "../dist/base/vector.js";
import { randomStream } from "../dist/index.js";
import { CHECKS } from "../dist/recover/signal/checks.js";
import { examine } from "../dist/recover/signal/recover.js";
import { judge } from "../dist/recover/verdict.js";
import { drawImperfect } from "./audit-instruments.js";
import { drawProblem } from "./audit-problems.js";

const { values: flags } = parseArgs({
  options: {
    quick: { type: "boolean" },
    seed: { type: "string", default: "13000" },
    seeds: { type: "string", default: "6" },
    only: { type: "string" },
    list: { type: "boolean" },
    ablate: { type: "boolean" },
  },
});

/** Against the variation of x; for a constant x, against its level. Where H cannot see the level, that is left out. */
function errorOf({ H, x }, estimate) {
  const gap = estimate.map((value, i) => value - x[i]);
  const blind = Array.isArray(H) && energy(H.map(sum)) < 1e-16 * sum(H.map(energy));
  return decibels((blind ? variation(gap) : energy(gap)) / (variation(x) > 1e-20 ? variation(x) : energy(x)));
}

function runAll(draw, perSeed, quick) {
  return Array.from({ length: flags.quick ? quick : perSeed * Number(flags.seeds) }, (_, k) => {
    const problem = draw(randomStream(Number(flags.seed) + Math.floor(k / perSeed), { problem: k % perSeed }));
    const started = performance.now();
    const [{ verdict, checks, solver, estimate }, evidence] = examine(problem.H, problem.y, { sigma: problem.sigma });
    const error = errorOf(problem, estimate);
    const milliseconds = Math.round(performance.now() - started);
    if (flags.list)
      console.log([k, problem.name, solver, verdict, error.toFixed(1), milliseconds, checks.join("; ")].join("\t"));
    return { verdict, error, evidence };
  });
}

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

const isTrusted = ({ verdict }) => verdict === "trusted";
const isWrong = ({ error }) => !(error <= -17);
const isUseless = ({ error }) => !(error <= -3);

function models() {
  const runs = runAll(drawProblem, 600, 100);
  const good = runs.filter(({ error }) => error < -20);
  check("trusted answers worse than -17 dB", runs.filter(isTrusted), isWrong, { most: 0.02 });
  check("answers better than -20 dB that are trusted", good, isTrusted, { least: 2 / 3 });
  check("answers better than -20 dB that failed", good, ({ verdict }) => verdict === "failed", { most: 0.02 });
  const passes = (run) => run.verdict !== "failed" && isUseless(run);
  check("runs that did not fail, with an answer worse than -3 dB", runs, passes, { most: 0.03 });
  return runs;
}

function instruments() {
  const runs = runAll(drawImperfect, 80, 40);
  check("imperfect instruments: answers worse than -17 dB", runs, isWrong, { most: 0.07 });
  check("imperfect instruments: answers that are trusted", runs, isTrusted, { least: 0.75 });
  check("imperfect instruments: trusted answers worse than -17 dB", runs.filter(isTrusted), isWrong, { most: 0.02 });
  return runs;
}

/** What the verdicts would be with each check switched off in turn. */
function ablate(runs) {
  console.log(["without", "verdicts changed", "wrong ones then trusted", "useless ones no longer failed"].join("\t"));
  for (const off of CHECKS) {
    const rest = CHECKS.filter((one) => one !== off);
    const changed = runs.flatMap((run) => {
      const { verdict } = judge(rest, run.evidence);
      return verdict === run.verdict ? [] : [{ ...run, verdict, before: run.verdict }];
    });
    const missed = [(run) => isTrusted(run) && isWrong(run), (run) => run.before === "failed" && isUseless(run)];
    console.log([off.name, changed.length, ...missed.map((test) => changed.filter(test).length)].join("\t"));
  }
}

const runs = [models, instruments].filter(({ name }) => name === (flags.only ?? name)).flatMap((part) => part());
if (flags.ablate) ablate(runs);
