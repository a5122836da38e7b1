import { readFileSync } from "node:fs";
import { sum } from "../../src/base/vector.ts";
import { apply, nmse, solve } from "../../src/index.ts";
import { inFloats } from "../../src/operators/images/image-map.ts";
import { PRIORS, SteerFit } from "../../src/solvers/steer/fit.ts";
import { poseImage } from "../../src/solvers/steer/pose.ts";
import { errorOf, simulateImage } from "../support/images.ts";
import { dense, largestGap } from "../support/problems.ts";

const golden = JSON.parse(readFileSync(new URL("../golden/steertv.json", import.meta.url), "utf8"));
const A = inFloats(dense(golden.signs.map((row) => [...row].map((sign) => (sign === "+" ? 1 : -1) / 8))), [7, 9]);
const path = (fit) => [...[1, 2, 3].map((k) => fit.rung(k)), fit.polish(3)];

test.each(golden.fits)(
  "the $prior fit, with x >= 0 $nonnegative, follows the golden one",
  ({ prior, nonnegative, images }) => {
    const fit = new SteerFit({
      A,
      y: golden.y,
      used: golden.used,
      prior: PRIORS[prior],
      nonnegative,
      levels: [0.5],
      gain: 0.6,
    });
    expect(largestGap(path(fit), images)).toBeLessThan(2e-3);
  },
);

test.each(golden.fits.filter(({ nonnegative }) => !nonnegative))(
  "a constant phase changes nothing in the $prior fit",
  ({ prior, images }) => {
    const { grid, rows } = A;
    const turn = (values) => [0.6, -0.8].flatMap((part) => values.map((value) => part * value));
    const eachPart = (product, fromPitch, toPitch, fromLength, toLength) => (from, to) => {
      for (const k of [0, 1])
        product(
          from.subarray(k * fromPitch, k * fromPitch + fromLength),
          to.subarray(k * toPitch, k * toPitch + toLength),
        );
    };
    const complex = {
      grid,
      parts: 2,
      rows: 2 * rows,
      forward: eachPart(A.forward, grid.pitch, rows, grid.pixels, rows),
      adjoint: eachPart(A.adjoint, rows, grid.pitch, rows, grid.pixels),
    };
    const used = [...golden.used, ...golden.used];
    const fit = new SteerFit({
      A: complex,
      y: turn(golden.y),
      used,
      prior: PRIORS[prior],
      levels: turn([0.5]),
      gain: 0.6,
    });
    expect(largestGap(path(fit), images.map(turn))).toBeLessThan(2e-3);
  },
);

describe("rows are held out", () => {
  const pose = (options) => {
    const { H, y, shape } = simulateImage(options);
    return poseImage(inFloats(H, shape), y);
  };

  test("by whole views, in disjoint folds", () => {
    const { A: map, folds } = pose({ matrix: { type: "radon", views: 10 } });
    const held = folds.map((used) => [...new Set(map.groups.filter((_, j) => !used[j]))]);
    expect(new Set(held.flat()).size).toBe(3);
    for (const [k, used] of folds.entries())
      expect(used.every((kept, j) => kept === Number(map.groups[j] !== held[k][0]))).toBe(true);
  });

  test("but never the centre of k-space, and in one fold where that is large", () => {
    const spec = { type: "kspace", mask: "density" };
    const [small, large] = [
      [32, 32],
      [128, 128],
    ].map((shape) => pose({ matrix: spec, shape }).folds);
    expect([small.length, large.length]).toEqual([3, 1]);
    for (const used of [...small, ...large]) {
      expect(used.slice(0, 5).every(Boolean)).toBe(true);
      expect(1 - sum(used) / used.length).toBeCloseTo(0.1, 2);
    }
  });
});

test("the phantom is exact from 9 radial lines", () => {
  expect(errorOf("steertv", simulateImage({ shape: [128, 128], matrix: { type: "kspace", lines: 9 } }))).toBeLessThan(
    -90,
  );
});

test.each([
  { type: "kspace", lines: 16 },
  { type: "radon", views: 12 },
])("on real edges in noise, through %j, it beats the best TV", (matrix) => {
  const problem = simulateImage({
    shape: [64, 64],
    image: { type: "cells", cells: 40, oversample: 4 },
    matrix,
    noise: 0.03,
  });
  const rivals = [0.01, 0.02, 0.05, 0.1, 0.2].flatMap((lambda) =>
    [false, true].map((isotropic) => errorOf({ name: "tv-cp", lambda, isotropic }, problem, 400)),
  );
  expect(errorOf("steertv", problem)).toBeLessThan(Math.min(...rivals));
});

test("a constant image, or too few rows to hold any out, gives the best constant", () => {
  const { H, shape } = simulateImage({ shape: [8, 8], matrix: "kspace" });
  const flat = new Float64Array(64).fill(3);
  expect(nmse(solve("steertv", { H, shape, y: apply(H, flat) }).estimate, flat)).toBeLessThan(1e-12);
  expect(new Set(solve("steertv", simulateImage({ shape: [8, 8], rate: 0.04 })).estimate).size).toBe(1);
});
