import { apply, applyAdjoint, nmse, solve } from "../../src/index.ts";
import { errorOf, simulateImage } from "../support/images.ts";
import { simulate } from "../support/problems.ts";

/** The minimiser, by accelerated descent on the objective with its corners rounded off. */
function smoothedMinimiser({ H, y, shape: [height, width] }, { lambda, isotropic, nonnegative }) {
  const ROUNDING = 1e-3;
  const step = 1 / (60 + (8 * lambda) / ROUNDING);
  let [x, ahead] = [new Float64Array(H.cols), new Float64Array(H.cols)];
  for (let k = 0; k < 3000; k++) {
    const gradient = applyAdjoint(
      H,
      apply(H, ahead).map((value, j) => value - y[j]),
    );
    for (let i = 0; i < x.length; i++) {
      const next = [i + width < height * width ? i + width : i, (i + 1) % width ? i + 1 : i];
      const steps = next.map((j) => ahead[j] - ahead[i]);
      for (const [axis, j] of next.entries()) {
        const pull =
          (lambda * steps[axis]) / Math.max(isotropic ? Math.hypot(...steps) : Math.abs(steps[axis]), ROUNDING);
        gradient[j] += pull;
        gradient[i] -= pull;
      }
    }
    const moved = ahead.map((value, i) => Math.max(value - step * gradient[i], nonnegative ? 0 : -Infinity));
    ahead = moved.map((value, i) => value + (k / (k + 3)) * (value - x[i]));
    x = moved;
  }
  return x;
}

describe.each(["kspace", "gaussian"])("tv-cp through %s", (matrix) => {
  const problem = simulateImage({ shape: [7, 9], image: { type: "cells", cells: 6 }, matrix, rate: 0.7, noise: 0.2 });
  test.each([{}, { isotropic: true }, { nonnegative: true }])("minimises its objective, with %j", (form) => {
    const options = { lambda: 0.15, ...form };
    const { estimate } = solve({ name: "tv-cp", ...options }, problem, { maxIterations: 4000 });
    expect(nmse(estimate, smoothedMinimiser(problem, options))).toBeLessThan(2e-5);
  });
});

test("on one row it finds the minimiser that the paper's form finds", () => {
  const problem = simulate({ n: 101, m: 60, noise: 0.05 });
  const [flat, row] = [undefined, [1, 101]].map(
    (shape) => solve({ name: "tv-cp", lambda: 0.1 }, { ...problem, shape }, { maxIterations: 8000 }).estimate,
  );
  expect(nmse(row, flat)).toBeLessThan(1e-8);
});

test("its steps suit any scale and any offset", () => {
  const problem = simulateImage({ rate: 0.5 });
  for (const [scale, offset] of [
    [1e-20, 0],
    [1e20, 0],
    [1, 1000],
  ]) {
    const x = problem.trueSignal.map((value) => scale * value + offset);
    const { estimate } = solve("tv-cp", { ...problem, y: apply(problem.H, x) }, { maxIterations: 300, tolerance: 0 });
    expect(
      nmse(
        estimate.map((value) => (value - offset) / scale),
        problem.trueSignal,
      ),
    ).toBeLessThan(1e-4);
  }
});

test("x >= 0 and reweighting each need fewer radial lines than plain TV", () => {
  const problem = simulateImage({ shape: [64, 64], matrix: { type: "kspace", lines: 12 } });
  expect(errorOf("tv-cp", problem)).toBeGreaterThan(-20);
  expect(errorOf({ name: "tv-cp", nonnegative: true }, problem)).toBeLessThan(-40);
  expect(errorOf("tv-reweighted", problem)).toBeLessThan(-40);
});

test("the paper's step is refused on an image", () => {
  expect(() => solve({ name: "tv-cp", stepIgnoresD: true }, simulateImage())).toThrow(
    /stepIgnoresD is for the paper's form/,
  );
});
