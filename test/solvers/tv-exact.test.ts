// tv-exact against a linear program, and against the conditions that its answer must meet in noise.

import { normals } from "../../src/base/random.ts";
import { differences, dot, energy, maxAbs, sum } from "../../src/base/vector.ts";
import { apply, applyAdjoint, createMatrix, nmse, randomStream, solve } from "../../src/index.ts";
import { DataProjection } from "../../src/operators/projection.ts";
import { dense, explicit, gaussianRows, largestGap, simulate } from "../support/problems.ts";
import { linearProgram } from "../support/simplex.ts";

const totalVariation = (x) => sum(differences(x).map(Math.abs));
const misfit = (H, x, y) => apply(H, x).map((fitted, j) => fitted - y[j]);

/** The least total variation with H x = y. The unknowns are the first entry and each difference, split by sign. */
function leastByLinearProgram(H, y) {
  const steps = explicit(H).map((row) => row.map((_, i) => sum(row.slice(i))));
  const weights = steps[0].map((_, i) => Number(i > 0));
  const signed = steps.map((row) => [...row, ...row.map((value) => -value)]);
  const parts = linearProgram([...weights, ...weights], signed, Array.from(y));
  let level = 0;
  return Float64Array.from(weights, (_, i) => (level += parts[i] - parts[i + H.cols]));
}

describe.each(["gaussian", "dct", "toeplitz", "bernoulli"])("through %s", (matrix) => {
  test.each([
    ["the signal, when it has few jumps", 0.15, true],
    ["a flatter one, when it has too many", 0.9, false],
  ])("it agrees with a linear program on %s", (_name, kOverM, isRecovered) => {
    for (const seed of [11, 12, 13]) {
      const problem = simulate({ n: 40, m: 20, kOverM, matrix, noise: 0, seed });
      const best = leastByLinearProgram(problem.H, problem.y);
      const { estimate } = solve("tv-exact", problem, { maxIterations: 20_000, tolerance: 1e-22 });
      expect(nmse(best, problem.trueSignal) < 1e-12).toBe(isRecovered);
      expect(totalVariation(estimate) / totalVariation(best)).toBeCloseTo(1, 5);
      expect(maxAbs(misfit(problem.H, estimate, problem.y))).toBeLessThan(1e-5);
    }
  });
});

test("in noise, its misfit is that of the noise, and its dual certifies the least variation", () => {
  const problem = simulate({ n: 120, m: 60, noise: 0.05, seed: 5 });
  const { estimate } = solve("tv-exact", problem, { maxIterations: 20_000, tolerance: 1e-24 });
  const residual = misfit(problem.H, estimate, problem.y);
  expect(energy(residual) / (60 * 0.05 ** 2)).toBeCloseTo(1, 3);
  // H'r = -D'u, where u has its largest size, and the sign of the jump, at every jump.
  let total = 0;
  const dual = applyAdjoint(problem.H, residual).map((value) => (total += value));
  const jumps = Array.from(differences(estimate).entries()).filter(([, jump]) => Math.abs(jump) > 1e-6);
  expect(jumps.length).toBeGreaterThan(4);
  for (const [i, jump] of jumps) expect(dual[i] / maxAbs(dual)).toBeCloseTo(Math.sign(jump), 3);
  expect(total / maxAbs(dual)).toBeCloseTo(0, 3);
});

test("rows of very unequal size, or repeated rows, change nothing", () => {
  const { H, trueSignal } = simulate({ n: 200, m: 100, kOverM: 0.25, seed: 3 });
  const rows = explicit(H);
  const run = (entries) => {
    const A = dense(entries);
    return solve("tv-exact", { H: A, y: apply(A, trueSignal) }, { observe: (x) => nmse(x, trueSignal) < 1e-8 });
  };
  const plain = run(rows);
  expect(plain.status).toBe("target");
  const unequal = rows.map((row, j) => row.map((value) => value * 1000 ** (-j / 100)));
  for (const { status, iterations } of [unequal, [...rows, ...rows.slice(0, 20)]].map(run)) {
    expect(status).toBe("target");
    expect(iterations).toBeLessThan(1.5 * plain.iterations);
  }
});

test("adding a constant to x, or scaling it with the noise, does the same to every iterate", () => {
  const { H, y, model } = simulate({ noise: 1e-3 });
  const ones = apply(H, new Float64Array(H.cols).fill(1));
  const after20 = (scale, offset) => {
    const moved = y.map((value, j) => scale * value + offset * ones[j]);
    const problem = { H, y: moved, model: { noiseVariance: scale ** 2 * model.noiseVariance } };
    return solve("tv-exact", problem, { maxIterations: 20 }).estimate.map((value) => (value - offset) / scale);
  };
  expect(largestGap(after20(1, 100), after20(1, 0))).toBeLessThan(1e-6);
  expect(largestGap(after20(1000, 0), after20(1, 0))).toBeLessThan(1e-6);
});

test.each([
  ["wide", () => dense(gaussianRows(20, 50, randomStream(1)))],
  ["tall", () => dense(gaussianRows(60, 50, randomStream(1)))],
  ["orthogonal", () => createMatrix("dct", 20, 50, randomStream(1))],
])("the projection through a %s matrix lands on the bound, along the normal to it", (_name, create) => {
  const H = create();
  const random = randomStream(2);
  const y = apply(H, normals(50, random));
  const [z, p] = [H.workspace.copy(normals(50, random)), H.workspace.doubles(50)];
  const radius = 0.3 * Math.sqrt(energy(misfit(H, z, y)));
  new DataProjection(H, y, radius).project(z, p);
  expect(Math.sqrt(energy(misfit(H, p, y))) / radius).toBeCloseTo(1, 3);
  const [step, normal] = [z.map((value, i) => value - p[i]), applyAdjoint(H, misfit(H, p, y))];
  expect(dot(step, normal) / Math.sqrt(energy(step) * energy(normal))).toBeCloseTo(1, 9);
  new DataProjection(H, y, 4 * radius).project(z, p);
  expect(p).toEqual(z);
});
