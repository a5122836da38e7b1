// ladderamp's denoisers against brute force, and what the ladder and the ramp gain. All signals are simulated.

import { drawProblem } from "../../scripts/audit-problems.js";
import { normals } from "../../src/base/random.ts";
import { median } from "../../src/base/statistics.ts";
import { differences, dot, energy, mean, sum } from "../../src/base/vector.ts";
import { LatticePrior, modelOf } from "../../src/denoisers/lattice.ts";
import { LevelsPrior } from "../../src/denoisers/levels.ts";
import { TailsPrior } from "../../src/denoisers/tails.ts";
import { apply, applyAdjoint, createMatrix, drawSignal, nmse, randomStream, recover, solve } from "../../src/index.ts";
import { sharedWorkspace } from "../../src/kernels/workspace.ts";
import { createResidual } from "../../src/operators/operator.ts";
import { det, inv } from "../support/algebra.ts";
import { cli, rowsOf, succeed } from "../support/files.ts";
import { gaussianRows, largestGap } from "../support/problems.ts";

const rho = Float64Array.of(0.2, -0.4, 1.3, 2.4, 1.9);
const theta = Float64Array.of(0.3, 0.2, 0.5, 0.3, 0.4);
const sequences = (choices, length) =>
  length === 0
    ? [[]]
    : sequences(choices, length - 1).flatMap((rest) => Array.from({ length: choices }, (_, k) => [...rest, k]));

/** `cases` are all the hidden states, each with its joint density, its mean and variance of x, and where it jumps. */
function expectPosterior({ posterior }, cases, tolerance) {
  const total = sum(cases.map(({ weight }) => weight));
  const average = (of) => rho.map((_, i) => sum(cases.map((one) => one.weight * of(one, i))) / total);
  const centre = average((one, i) => one.mean[i]);
  expect(largestGap(posterior.mean, centre)).toBeLessThan(tolerance);
  expect(
    largestGap(
      posterior.variance,
      average((one, i) => (one.variance?.[i] ?? 0) + (one.mean[i] - centre[i]) ** 2),
    ),
  ).toBeLessThan(tolerance);
  expect(
    largestGap(
      posterior.jumpProbability,
      average((one, i) => Number(one.jumps[i])),
    ),
  ).toBeLessThan(tolerance);
  expect(Math.abs(posterior.evidence - Math.log(total))).toBeLessThan(tolerance);
  return average;
}

function paths(levels, move) {
  return sequences(levels.length, rho.length).map((path) => ({
    path,
    mean: path.map((l) => levels[l]),
    jumps: path.map((l, i) => i > 0 && l !== path[i - 1]),
    weight: path.reduce(
      (weight, l, i) =>
        (weight *
          (i > 0 ? move(path[i - 1], l) : 1 / levels.length) *
          Math.exp(-((rho[i] - levels[l]) ** 2) / theta[i] / 2)) /
        Math.sqrt(theta[i]),
      1,
    ),
  }));
}

test("free levels: the posterior and the EM step are those of every path summed", () => {
  const [levels, rates] = [Float64Array.of(0, 1, 2.2), Float64Array.of(0.1, 0.2, 0.05)];
  const prior = new LevelsPrior(sharedWorkspace(), 5, levels, rates);
  prior.denoise(rho, theta);
  const average = expectPosterior(
    prior,
    paths(levels, (k, l) => (k === l ? 0.65 + rates[k] : rates[l])),
    1e-12,
  );
  const atLast = average((one, i) => Number(one.path[i] === 2));
  const weights = atLast.map((p, i) => p / theta[i]);
  expect(prior.levels[2]).toBeCloseTo(dot(weights, rho) / sum(weights), 12);
  expect(prior.rates[2]).toBeCloseTo(
    (sum(average((one, i) => Number(one.path[i] === 2 && one.jumps[i]))) + 0.1) / (6 - sum(atLast)),
    12,
  );
});

test("a lattice: likewise", () => {
  const even = theta.map(() => 0.3);
  const lattice = { origin: 0.1, spacing: 0.9, steps: Float64Array.of(0.02, 0.1, 0.7, 0.15, 0.03) };
  const { levels } = modelOf(lattice, rho, even);
  const saved = theta.slice();
  theta.set(even);
  try {
    const prior = new LatticePrior(sharedWorkspace(), 5, lattice);
    prior.denoise(rho, theta);
    const average = expectPosterior(
      prior,
      paths(levels, (k, l) => lattice.steps[2 + l - k] ?? 0),
      1e-7,
    );
    const [k, squares] = [1, 2].map((power) => average((one, i) => one.path[i] ** power));
    expect(prior.lattice.spacing).toBeCloseTo(
      (dot(k, rho) / 5 - mean(k) * mean(rho)) / (mean(squares) - mean(k) ** 2),
      6,
    );
    expect(prior.lattice.steps[3]).toBeCloseTo(
      (sum(average((one, i) => Number(one.path[i] === one.path[i - 1] + 1))) + 0.01) / 4.05,
      6,
    );
  } finally {
    theta.set(saved);
  }
});

// The filter starts each jump from the moments of its mixture. That is nearly exact for wide jumps, and rough for narrow ones.
test.each([
  [[50, 200, 900], 0.001],
  [[0.05, 0.5, 9], 0.02],
])("heavy tails of variances %j: the filter is within %f of every pattern of jumps summed", (variances, tolerance) => {
  const kinds = [
    { q: 0.1, mean: 0 },
    { q: 0.06, mean: 0.8 },
    { q: 0.03, mean: -0.5 },
  ].map((kind, c) => ({ ...kind, s: variances[c] }));
  const cases = sequences(4, 4).map((pattern) => {
    const steps = [{ q: 1, mean: 0, s: 1e5 }, ...pattern.map((c) => kinds[c] ?? { q: 0.81, mean: 0, s: 0 })];
    const upTo = (key, i) => sum(steps.slice(0, i + 1).map((step) => step[key]));
    const C = steps.map((_, i) => steps.map((_step, j) => upTo("s", Math.min(i, j)) + (i === j ? theta[i] : 0)));
    const [precision, misfit] = [inv(C), rho.map((value, i) => value - upTo("mean", i))];
    const pull = precision.map((row) => dot(row, misfit));
    return {
      pattern,
      mean: rho.map((value, i) => value - theta[i] * pull[i]),
      variance: theta.map((noise, i) => noise - noise ** 2 * precision[i][i]),
      jumps: steps.map(({ s }, i) => i > 0 && s > 0),
      weight: (steps.reduce((product, { q }) => product * q, 1) * Math.exp(-dot(misfit, pull) / 2)) / Math.sqrt(det(C)),
    };
  });
  const prior = new TailsPrior(sharedWorkspace(), 5, kinds, 1e5);
  prior.denoise(rho, theta);
  const average = expectPosterior(prior, cases, tolerance);
  const rate = sum(average((one, i) => Number(one.pattern[i - 1] === 1))) / 5;
  expect(Math.abs(prior.kinds[1].q / rate - 1)).toBeLessThan(2 * tolerance);
});

describe("signals", () => {
  const sizes = (type) =>
    differences(drawSignal(40_000, 0.5, randomStream(1), { type, sigma0: 2 }).x)
      .filter(Boolean)
      .map(Math.abs);

  test("Laplace and Cauchy jumps have their medians and tails", () => {
    const [laplace, cauchy] = ["laplace", "cauchy"].map(sizes);
    expect([median(laplace), energy(laplace) / laplace.length / 4]).toEqual([
      expect.closeTo(Math.SQRT2 * Math.LN2, 1),
      expect.closeTo(1, 1),
    ]);
    expect([median(cauchy) / 2, 10 * mean(cauchy.map((size) => Number(size > 20)))]).toEqual([
      expect.closeTo(1, 1),
      expect.closeTo(0.635, 1),
    ]);
  });

  test("levels are even, and every breakpoint is a change", () => {
    const { x, breakpoints } = drawSignal(500, 0.1, randomStream(1), {
      type: "levels",
      levels: 3,
      sigma0: 2,
      jumps: "exact",
    });
    expect([...new Set(x)].sort((a, b) => a - b)).toEqual([-2, 0, 2]);
    expect([...x.keys()].filter((i) => i > 0 && x[i] !== x[i - 1])).toEqual(breakpoints);
    expect(cli("pt --set signal.levels=3").stderr).toMatch(/goes with type: levels/);
  });
});

function instance(seed, { n = 400, rate = 0.3, kOverM, signal, matrix = "gaussian", noise = 0 }) {
  const random = randomStream(seed);
  const H = createMatrix(matrix, rate * n, n, random);
  const { x } = drawSignal(n, kOverM * rate, random, { ...signal, jumps: "exact" });
  return { H, x, y: apply(H, x).map((value) => value + noise * random.normal()) };
}
const solved = (solver, setting, limit = 1e-8, count = 5) =>
  Array.from({ length: count }, (_, k) => k + 1).filter((seed) => {
    const { x, ...problem } = instance(seed, setting);
    return nmse(solve(solver, problem).estimate, x) < limit;
  }).length;

describe("ladderamp", () => {
  test.each([
    [{ type: "bernoulli" }, 0.44],
    [{ type: "levels", levels: 2 }, 0.44],
  ])("solves %j at K/M = %f, beyond chainamp", (signal, kOverM) => {
    expect(solved("ladderamp", { signal, kOverM, n: 800 })).toBeGreaterThanOrEqual(4);
    expect(solved("chainamp", { signal, kOverM, n: 800 })).toBeLessThanOrEqual(1);
  });

  test("solves more of Cauchy's jumps", () => {
    const setting = { signal: { type: "cauchy" }, kOverM: 0.48 };
    expect(solved("ladderamp", setting, 1e-8, 12)).toBeGreaterThan(solved("chainamp", setting, 1e-8, 12) + 2);
  });

  test("keeps its gain in noise, where no rung solves", () => {
    expect(solved("ladderamp", { signal: { type: "levels" }, kOverM: 0.44, noise: 0.01 }, 1e-4)).toBeGreaterThanOrEqual(
      4,
    );
  });

  test("is chainamp, step for step, on an easy problem with the paper's noise", () => {
    const { x: _x, ...problem } = instance(1, { kOverM: 0.2, noise: 1e-5 });
    const [ladder, chain] = ["ladderamp", "chainamp"].map((solver) => solve(solver, problem));
    expect([ladder.iterations, ladder.estimate]).toEqual([chain.iterations, chain.estimate]);
  });

  test("runs a rung that solves on to full precision", () => {
    expect(solved("ladderamp", { signal: { type: "bernoulli" }, kOverM: 0.44 }, 1e-12)).toBeGreaterThanOrEqual(3);
  });

  test("finds a lattice on a chain longer than its scan", () => {
    const { x, ...problem } = instance(1, {
      n: 4000,
      rate: 0.1,
      kOverM: 0.36,
      signal: { type: "bernoulli" },
      matrix: "dct",
    });
    const { estimate, belief } = solve("ladderamp", problem);
    expect([nmse(estimate, x) < 1e-8, belief.levels.length]).toEqual([true, new Set(x).size]);
  });
});

describe("a ramp", () => {
  test.each(["gaussian", "dct"])("fades the columns of %s, in every product", (type) => {
    const [plain, H] = [0, 40].map((ramp) => createMatrix({ type, ramp }, 8, 32, randomStream(1)));
    const [x, r] = [32, 8].map((length) => normals(length, randomStream(length)));
    const gains = applyAdjoint(H, r).map((value, i) => value / applyAdjoint(plain, r)[i]);
    expect([gains[0] / gains[31], gains[0] / gains[1], energy(gains)]).toEqual(
      [100, 100 ** (1 / 31), 32].map((value) => expect.closeTo(value, 9)),
    );
    expect(dot(apply(H, x), r)).toBeCloseTo(dot(x, applyAdjoint(H, r)), 10);
    const residual = createResidual(H, r);
    residual.update(H.workspace.copy(x), 0, 1);
    expect(
      largestGap(
        residual.back,
        applyAdjoint(
          H,
          apply(H, x).map((value, j) => r[j] - value),
        ),
      ),
    ).toBeLessThan(1e-2);
  });

  test("lets chainamp solve more jumps, down to the weak end", () => {
    expect(solved("chainamp", { kOverM: 0.66, matrix: { type: "dct", ramp: 120 } }, 1e-12)).toBeGreaterThanOrEqual(4);
    expect(solved("chainamp", { kOverM: 0.66, matrix: "dct" })).toBe(0);
  });

  test("has the thresholds that state evolution gave the prototype", () => {
    succeed([
      "se",
      "--solvers",
      "chainamp",
      "--set",
      "matrix=[gaussian, {type: gaussian, ramp: 60}]",
      "--set",
      "mOverN=0.3",
      "--set",
      "cases=[{kOverM: 0.7, mOverN: 0.3}]",
      "--set",
      "noiseVariance=0",
      "--set",
      "chainLength=20000",
      "--trials",
      "0",
      "--no-plots",
      "--out",
      "se",
    ]);
    expect(rowsOf("se/curve.csv").map(({ k_over_m }) => k_over_m)).toEqual(
      [0.54, 0.79].map((value) => expect.closeTo(value, 1)),
    );
    const last = (label) => rowsOf("se/trace.csv").findLast(({ solver }) => solver === label).nmse_db;
    expect([last("chainamp on gaussian") > -60, last("chainamp on gaussian ramp=60") < -150]).toEqual([true, true]);
    expect(cli("se --set matrix.type=gaussian --set matrix.ramp=20 --solvers tvamp-condat").stderr).toMatch(
      /for chainamp alone/,
    );
  });

  test("cannot hide a wrong weak end from successMaxError", () => {
    const reached = (...more) =>
      JSON.parse(
        succeed([
          "nmse",
          "--solvers",
          "chainamp",
          "--set",
          "matrix={type: dct, ramp: 70}",
          "--set",
          "noiseVariance=1e-8",
          "--set",
          "cases=[{kOverM: 0.3, mOverN: 0.5}]",
          ...more,
          "--no-plots",
          "--json",
        ]).stdout,
      ).tables.iterations[0].reached;
    expect([reached() > 7, reached("--set", "successMaxError=0.001")]).toEqual([true, 0]);
  });
});

describe("recover", () => {
  test.each([0, 0.01])("climbs the ladder with noise of %f, and reports the levels", (noise) => {
    const random = randomStream(2);
    const H = gaussianRows(120, 400, random);
    const x = drawSignal(400, 0.13, random, { type: "levels", sigma0: 3, jumps: "exact" }).x.map((value) => value + 7);
    const found = recover(
      H,
      H.map((row) => dot(row, x) + noise * random.normal()),
    );
    expect(found).toMatchObject({
      solver: "ladderamp",
      verdict: "trusted",
      levels: [5.5, 8.5].map((level) => expect.closeTo(level, 2)),
    });
    expect(found.notes.join()).toMatch(/x takes 2 levels: 5\.[45]/);
  });

  test.each([73, 346])("takes no noisy rung on trust from a few rows: problem %i of the audit", (problem) => {
    const { H, y } = drawProblem(randomStream(1003, { problem }));
    expect(recover(H, y).verdict).toBe("failed");
  });

  test("on a steep ramp, runs until the weak end is right", () => {
    const { H, x, y } = instance(3, { n: 625, rate: 0.32, kOverM: 0.6, matrix: { type: "gaussian", ramp: 120 } });
    const { estimate, verdict } = recover(H, y);
    expect([verdict, largestGap(estimate, x) < 1e-4]).toEqual(["trusted", true]);
  });
});
