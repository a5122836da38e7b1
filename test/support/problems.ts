import { normals } from "../../src/base/random.ts";
import { dot } from "../../src/base/vector.ts";
import { apply, createMatrix, DenseMatrix, drawSignal, randomStream, Workspace } from "../../src/index.ts";

export function dense(rows) {
  return new DenseMatrix(new Workspace(), rows.length, rows[0].length, "f64", (j, row) => row.set(rows[j]));
}

/** The entries of an operator, by rows, from its products with unit vectors. */
export function explicit(H) {
  const columns = Array.from({ length: H.cols }, (_, i) => apply(H, new Float64Array(H.cols).fill(1, i, i + 1)));
  return Array.from({ length: H.rows }, (_, j) => columns.map((column) => column[j]));
}

export function simulate({ n = 301, m = 150, kOverM = 0.1, matrix = "gaussian", noise = 1e-5, seed = 1 } = {}) {
  const random = randomStream(seed);
  const H = createMatrix(matrix, m, n, random);
  const q = (kOverM * m) / n;
  const { x } = drawSignal(n, q, random, { jumps: "exact" });
  const y = apply(H, x).map((value) => value + noise * random.normal());
  return { H, y, trueSignal: x, model: { q, sigma0: 1, noiseVariance: noise ** 2 } };
}

export const gaussianRows = (m, n, random) => Array.from({ length: m }, () => normals(n, random));

/** H x, for an H given as its rows. */
export const times = (H, x) => Float64Array.from(H, (row) => dot(row, x));

export function largestGap(a, b) {
  const [x, y] = [a, b].map((values) =>
    Array.from(values, (one) => (typeof one === "number" ? one : Array.from(one))).flat(),
  );
  return x.length === y.length ? x.reduce((most, value, i) => Math.max(most, Math.abs(value - y[i])), 0) : Infinity;
}

export const SEEDED = { seed: 20150101, numRuns: 200 };
