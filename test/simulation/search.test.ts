// The search that chooses the number of jumps, on simulated outcomes whose crossing is known.

import { median } from "../../src/base/statistics.ts";
import { mean } from "../../src/base/vector.ts";
import { randomStream } from "../../src/index.ts";
import { searchByRate } from "../../src/runs/first-search.ts";
import { energyRankOf } from "../../src/simulation/instance.ts";
import { binomialCrossing, fitByCount, searchByCount } from "../../src/simulation/search/by-count.ts";
import { searchFromAbove } from "../../src/simulation/search/from-above.ts";
import { bestGuess, fitThreshold, tally } from "../../src/simulation/search/threshold.ts";
import { cli, rowsOf, succeed } from "../support/files.ts";
import { tables } from "../support/runs.ts";

const N = 625;
const columnOf = (m, jumps = "binomial") => ({ n: N, m, jumps, range: [0.01, 1] });
const logistic = (threshold, width) => (kOverM) => 1 / (1 + Math.exp((kOverM - threshold) / width));
const attemptWith = (chance, random) => async (kOverM) => ({ kOverM, success: random.uniform() < chance(kOverM) });
const halfWidth = ({ low, high }) => (high - low) / 2;

/** The paper's quantity, from the law of K built up one site at a time. */
function crossingOf(chance, m) {
  const rate = (q) => {
    const law = new Float64Array(N).fill(1, 0, 1);
    for (let site = 1; site < N; site++)
      for (let k = site; k >= 0; k--) law[k] = (1 - q) * law[k] + q * (law[k - 1] ?? 0);
    return law.reduce((total, p, k) => total + (k > 0 ? p * chance(k / m) : 0), 0) / (1 - law[0]);
  };
  let [low, high] = [0, 1];
  while (high - low > 1e-5)
    [low, high] = rate((low + high) / 2) > 0.5 ? [(low + high) / 2, high] : [low, (low + high) / 2];
  return (low * N) / m;
}

test.each([
  [31, 0.07, 0.02],
  [63, 0.25, 0.04],
  [563, 0.9, 0.01],
])("the crossing under the binomial law, at M = %i", (m, threshold, width) => {
  expect(binomialCrossing(columnOf(m), threshold, width)).toBeCloseTo(crossingOf(logistic(threshold, width), m), 3);
});

test.each([
  ["typical", 63, logistic(0.25, 0.04)],
  ["sharp", 313, logistic(0.62, 0.008)],
  ["wide", 313, logistic(0.4, 0.06)],
  [
    "a cliff and then a long tail",
    563,
    (kOverM) => 0.55 * logistic(0.78, 0.012)(kOverM) + 0.45 * logistic(0.98, 0.06)(kOverM),
  ],
  ["lopsided", 188, (kOverM) => Math.exp(-Math.exp((kOverM - 0.5) / 0.035))],
  ["short of 90 % however sparse the signal", 438, (kOverM) => 0.85 * logistic(0.55, 0.015)(kOverM)],
])("with the stopping rule on, intervals cover a transition that is %s", async (name, m, chance) => {
  const [random, truth, runs] = [randomStream(1, { name }), crossingOf(chance, m), 100];
  let [covered, bias] = [0, 0];
  for (let run = 0; run < runs; run++) {
    const trials = await searchByCount(columnOf(m), { trials: 300, precision: 0.02 }, attemptWith(chance, random));
    const found = fitByCount(columnOf(m), trials);
    if (trials.length < 300) expect(halfWidth(found)).toBeLessThanOrEqual(0.02);
    covered += Number(found.low <= truth && truth <= found.high);
    bias += (found.value - truth) / runs;
  }
  expect(covered).toBeGreaterThanOrEqual(90);
  expect(Math.abs(bias)).toBeLessThan(0.01);
});

describe("with each signal's energy ranked", () => {
  const m = 500;
  /** Energy is skewed, and moves the midpoint by `pull` for each unit of its logarithm. */
  const attemptOf = (pull, random, ranked = true) => {
    const logEnergy = () => Math.log(random.normal() ** 2 + 0.2 * random.normal() ** 2 + 0.1);
    return async (kOverM) => {
      const own = logEnergy();
      const success = random.uniform() < logistic(0.6 + pull * own, 0.025)(kOverM);
      const energyRank = Array.from({ length: 16 }, logEnergy).filter((rival) => rival < own).length / 16;
      return { kOverM, success, energyRank: ranked ? energyRank : undefined };
    };
  };

  test.each([
    ["matters, intervals cover from far fewer trials", 0.07, 0.7],
    ["does not matter, they cover from as many", 0, 1.05],
  ])("where it %s", async (name, pull, mostTrials) => {
    const [column, random, runs] = [columnOf(m, "exact"), randomStream(1, { name }), 60];
    // The crossing is the median of the K/M up to which a trial succeeds.
    const reaches = Array.from({ length: 40001 }, () => {
      const u = random.uniform();
      return (
        0.6 + pull * Math.log(random.normal() ** 2 + 0.2 * random.normal() ** 2 + 0.1) + 0.025 * Math.log(u / (1 - u))
      );
    });
    const truth = median(reaches);
    const search = (ranked) => searchByCount(column, { trials: 400, precision: 0.02 }, attemptOf(pull, random, ranked));
    let [covered, ranked, plain] = [0, 0, 0];
    for (let run = 0; run < runs; run++) {
      const trials = await search(true);
      const { low, high } = fitByCount(column, trials);
      covered += Number(low <= truth && truth <= high);
      ranked += trials.length / runs;
      if (run % 4 === 0) plain += (4 * (await search(false)).length) / runs;
    }
    expect(covered / runs).toBeGreaterThanOrEqual(0.88);
    expect(ranked / plain).toBeLessThan(mostTrials);
  });

  test("a rank is the share of its law that lies below, and narrows the interval of a real search", () => {
    const signal = { type: "bernoulli", sigma0: 1, jumps: "exact" };
    // One jump of size 1 has an energy that is uniform from 1 to 100.
    const ranks = Array.from({ length: 200 }, (_, trial) =>
      energyRankOf({ seed: 1, n: 101, m: 50, kOverM: 0.02, signal, trial }, 30.5),
    );
    expect(Math.abs(mean(ranks) - 0.3)).toBeLessThan(0.025);
    const line =
      "pt --solvers tvamp-condat --set n=100 --set mOverN=0.8 --set maxIterations=30 --set successNmse=0.003 --trials 120 --no-plots";
    succeed(`${line} --set criterion=nmse --out ranked`);
    const unranked = rowsOf("ranked/trials.csv").map(({ k_over_m, success }) => ({
      kOverM: k_over_m,
      success: success === 1,
    }));
    const plain = fitByCount({ n: 100, m: 80, jumps: "binomial", range: [0.01, 1] }, unranked);
    const [point] = rowsOf("ranked/curve.csv");
    expect(point.ci_high - point.ci_low).toBeLessThan(0.95 * (plain.high - plain.low));
  });
});

test("it is much sharper than a search that lets K scatter", async () => {
  const [m, chance, random] = [313, logistic(0.6, 0.018), randomStream(2)];
  const scattered = (kOverM) =>
    chance(Array.from({ length: N - 1 }).filter(() => random.uniform() < (kOverM * m) / N).length / m);
  const before = fitThreshold(
    tally(await searchByRate([0.01, 1], 200, (all) => bestGuess(all, [0.01, 1]), attemptWith(scattered, random))),
  );
  const now = fitByCount(columnOf(m), await searchByCount(columnOf(m), { trials: 200 }, attemptWith(chance, random)));
  expect(halfWidth(now)).toBeLessThan(halfWidth(before) / 1.5);
});

test("more trials or a finer precision repeat the shorter search", async () => {
  const search = (budget) => searchByCount(columnOf(63), budget, attemptWith(logistic(0.25, 0.04), randomStream(3)));
  const long = await search({ trials: 1000, precision: 0.01 });
  for (const budget of [{ trials: 51 }, { trials: 1000, precision: 0.03 }]) {
    const short = await search(budget);
    expect([short.length < long.length, short]).toEqual([true, long.slice(0, short.length)]);
  }
});

test.each([
  [1, "above-range"],
  [0, "below-range"],
])("a solver whose chance is always %i is soon found to be %s", async (chance, fit) => {
  const column = { ...columnOf(100), range: [0.2, 0.6] };
  const found = await searchByCount(
    column,
    { trials: 1000, precision: 0.02 },
    attemptWith(() => chance, randomStream(4)),
  );
  expect([fitByCount(column, found).fit, found.length < 50]).toEqual([fit, true]);
  expect(found.every(({ kOverM }) => kOverM >= 0.2 && kOverM <= 0.6)).toBe(true);
});

test("precision spends trials where they are needed, says when they ran out, and can be tightened in place", () => {
  const line =
    "pt --solvers ssamp-em --set n=200 --set mOverN=[0.2,0.8] --set maxIterations=200 --no-plots --set precision=";
  succeed(`${line}0.05 --trials 400 --out grown`);
  succeed(`${line}0.03 --trials 400 --out grown`);
  succeed(`${line}0.03 --trials 400 --out direct`);
  expect(tables("grown")).toEqual(tables("direct"));
  const [low, high] = rowsOf("direct/curve.csv");
  expect(low.trials !== high.trials && Math.max(low.trials, high.trials) < 400).toBe(true);
  for (const { ci_low, ci_high } of [low, high]) expect(ci_high - ci_low).toBeLessThan(0.0602);
  for (const { jumps, k_over_m, m } of rowsOf("direct/trials.csv")) expect(jumps).toBeCloseTo(k_over_m * m, 6);
  expect(cli(`${line}0.05 --trials 400 --out grown`).stderr).toMatch(/differs in precision/);
  expect(succeed(`${line}0.01 --trials 25 --out short`).stderr).toMatch(/0.2, 0.8: the trials ran out/);
});

test("a search that sinks to K = 1 finds the crossing above, and one that rightly sinks stays", async () => {
  const column = { n: 625, m: 188, jumps: "exact", range: [0.01, 1] };
  const search = async (succeeds, withLadder) => {
    const found = await searchFromAbove(
      column,
      { trials: 60 },
      async (kOverM, repeat) => ({ kOverM, success: succeeds(kOverM, repeat) }),
      withLadder,
    );
    expect(found.all).toHaveLength(60);
    return fitByCount({ ...column, range: found.range }, found.fitted);
  };
  // It fails with few jumps, and at first with any.
  const humped = (kOverM, repeat) => kOverM > 0.04 && kOverM < 0.16 && repeat > 1;
  expect((await search(humped, false)).fit).toBe("below-range");
  expect(Math.abs((await search(humped, true)).value - 0.15)).toBeLessThan(0.03);
  expect((await search(() => false, true)).fit).toBe("below-range");
});

test.each([
  ["--set noiseVariance=1", /even the fewest jumps fail, since the noise keeps the error near/],
  ["--set maxIterations=2", /cut off after 2 iterations/],
  ["--set kOverM=[0.9,1]", /the threshold lies below the K\/M tried/],
  ["--set noiseVariance=1 --set shape=[12,12]", /fails with the most measurements too, since the noise/],
])("a search that finds no success with %s names the cause", (flags, cause) => {
  const size = flags.includes("shape") ? "" : " --set n=100";
  const line = `pt --solvers ssamp-em --set mOverN=0.5 --trials 10 --no-plots --out hopeless --overwrite ${flags}${size}`;
  expect(succeed(line).stderr).toMatch(cause);
});
