import { energy, sum } from "../../src/base/vector.ts";
import { PottsDenoiser } from "../../src/denoisers/potts.ts";
import { apply, DenseMatrix, drawImage, nmse, randomStream, solve, Workspace } from "../../src/index.ts";
import { nodeMoments } from "../../src/kernels/chain.ts";
import { errorOf, simulateImage } from "../support/images.ts";
import { explicit, simulate } from "../support/problems.ts";

describe("ssAMP-BGFD on the grid", () => {
  test("a node's moments with four neighbours are those of quadrature", () => {
    const workspace = new Workspace();
    const [theta, q, s, rho] = [0.3, 0.2, 2, 0.4];
    const heard = [
      [1.5, 0.1],
      [-0.2, 0.05],
      [0.6, 0.4],
      [-2, 0.2],
    ];
    const gaussian = ([mean, variance]) => ({ mean: workspace.copy([mean]), variance: workspace.copy([variance]) });
    const out = gaussian([0, 0]);
    nodeMoments(workspace, { rho: workspace.copy([rho]), theta, q, s }, heard.map(gaussian), workspace.words(8), out);
    const bell = (d, v) => Math.exp((-d * d) / (2 * v)) / Math.sqrt(v);
    const density = (x) =>
      heard.reduce((p, [m, v]) => p * ((1 - q) * bell(x - m, v) + q * bell(x - m, v + s)), bell(x - rho, theta));
    const places = Array.from({ length: 2001 }, (_, k) => k / 100 - 10);
    const [mass, first, second] = [0, 1, 2].map((power) => sum(places.map((x) => x ** power * density(x))));
    expect(out.mean[0]).toBeCloseTo(first / mass, 10);
    expect(out.variance[0]).toBeCloseTo(second / mass - (first / mass) ** 2, 10);
  });

  test.each([[[1, 301]], [[301, 1]]])("is the paper's solver on a shape of %j", (shape) => {
    const problem = simulate({ matrix: "dct" });
    for (const maxIterations of [1, 4, 15]) {
      const [chain, grid] = [undefined, shape].map(
        (one) => solve("ssamp-em", { ...problem, shape: one }, { maxIterations }).estimate,
      );
      expect(nmse(grid, chain)).toBeLessThan(1e-16);
    }
  });
});

test("SNIPE on one row is SNIPE on a chain", () => {
  const [problem, spec] = [simulate({ matrix: "dct" }), { name: "grampa-snipe", omega: 2, beta: 0.7, dampVp: true }];
  const [chain, row] = [undefined, [1, 301]].map(
    (shape) => solve(spec, { ...problem, shape }, { maxIterations: 25 }).estimate,
  );
  expect(nmse(row, chain)).toBeLessThan(1e-16);
});

test.each(["ssamp-em", "grampa-snipe", { name: "grampa-snipe", diagonals: true }])(
  "%j favours no direction",
  (solver) => {
    const problem = simulateImage({ shape: [9, 12], image: { type: "cells", cells: 4 }, rate: 0.6, noise: 0.01 });
    const turned = (values) => Float64Array.from(values, (_, k) => values[(k % 9) * 12 + 11 - Math.floor(k / 9)]);
    const [plain, other] = [
      [(row) => row, [9, 12]],
      [turned, [12, 9]],
    ].map(([lay, shape]) => {
      const rows = explicit(problem.H);
      const H = new DenseMatrix(new Workspace(), rows.length, 108, "f64", (j, row) => row.set(lay(rows[j])));
      return solve(solver, { ...problem, H, shape }, { maxIterations: 12 }).estimate;
    });
    expect(nmse(other, turned(plain))).toBeLessThan(1e-8);
    expect(nmse(plain, problem.trueSignal)).toBeLessThan(0.5);
  },
);

describe("with fewer measurements than TV needs", () => {
  const at = (rate, more) => simulateImage({ shape: [64, 64], rate, seed: 7, ...more });
  test("TV fails", () => expect(errorOf("tv-cp", at(0.175))).toBeGreaterThan(-30));
  test.each([
    ["ssamp-em", 0.175, 200],
    ["grampa-snipe", 0.175, 1500],
    ["pottsvamp", 0.125, 100],
  ])("%s succeeds", (name, rate, steps) => expect(errorOf(name, at(rate), steps)).toBeLessThan(-40));
});

describe("pottsvamp", () => {
  test("its denoiser has the error and the slope of the prototype's", () => {
    const [shape, random, workspace] = [[128, 128], randomStream(1), new Workspace()];
    const { x } = drawImage(shape, random);
    const denoiser = new PottsDenoiser(workspace, shape, random);
    const alpha = denoiser.denoise(
      x.map((value) => value + 0.2 * random.normal()),
      0.04,
      0.02,
    );
    const error = energy(denoiser.mean.map((value, i) => value - x[i])) / x.length / 0.04;
    expect(Math.abs(error - 0.0205)).toBeLessThan(0.005);
    expect(Math.abs(alpha - 0.0245)).toBeLessThan(0.003);
  });

  test.each([
    ["gaussian", 0.3, 1, 0],
    ["wht", 1, 1e-9, 0],
    ["dct", 0.35, 1, 100],
  ])("is exact through %s at M/N = %d, scaled by %d and raised by %d", (matrix, rate, scale, offset) => {
    const problem = simulateImage({ matrix, rate });
    const y = apply(
      problem.H,
      problem.trueSignal.map((value) => scale * value + offset),
    );
    const { estimate, status } = solve("pottsvamp", { ...problem, y });
    expect(status).toBe("converged");
    expect(
      nmse(
        estimate.map((value) => (value - offset) / scale),
        problem.trueSignal,
      ),
    ).toBeLessThan(1e-6);
  });

  test("stalls in noise, well under TV's error, and repeats with its seed", () => {
    const problem = simulateImage({ rate: 0.5, noise: 0.01 });
    const [first, again, other] = [1, 1, 2].map((seed) => solve("pottsvamp", { ...problem, seed }));
    expect(first.status).toBe("stalled");
    expect(10 * Math.log10(nmse(first.estimate, problem.trueSignal))).toBeLessThan(errorOf("tv-cp", problem) - 5);
    expect(again.estimate).toEqual(first.estimate);
    expect(other.estimate).not.toEqual(first.estimate);
  });
});

test.each(["kspace", "radon", "blur", "subsample", { type: "wht", columnSigns: false }, { type: "dct", ramp: 10 }])(
  "message passing refuses %j",
  (matrix) => {
    for (const name of ["pottsvamp", "ssamp-em", "grampa-snipe"])
      expect(() => solve(name, simulateImage({ shape: [8, 8], matrix }))).toThrow(
        /mixes the pixels at random.*; tv-cp, tv-reweighted, steertv can/,
      );
  },
);
