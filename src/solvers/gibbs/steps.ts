// y = H x + noise, as a regression on the jumps of x. Site j is the difference x[j+1] - x[j], and its column is the step
// response a_j = H (0 up to j, 1 after). The level of x has a flat prior, so h = H 1 is projected out of every a_j and y:
//   w_j = h'a_j / |h|^2      c = h'y / |h|^2      a_j <- a_j - w_j h      y <- y - c h      G = A'A      b = A'y

import { InputError } from "../../errors.ts";
import { gram, padded } from "../../kernels/dense.ts";
import type { Workspace } from "../../kernels/workspace.ts";
import { energy, maxAbs } from "../../numerics/vector.ts";
import type { Shape } from "../../operators/definition.ts";
import type { Operator } from "../../operators/operator.ts";

/** G takes N^2 doubles, and M N^2 / 2 multiplications. */
export const GIBBS_LIMITS = { cols: 4096, entries: 2 ** 25, work: 4e10 };

export const fitsGibbs = ({ rows, cols }: Shape): boolean =>
  cols <= GIBBS_LIMITS.cols && rows * cols <= GIBBS_LIMITS.entries && rows * cols * cols <= GIBBS_LIMITS.work;

/** Throws for a size that the sampler cannot take. */
export function gibbsBytes(shape: Shape): number {
  const { rows, cols } = shape;
  if (fitsGibbs(shape)) return 8 * (cols + 600) * (rows + cols + 600);
  throw new InputError(
    `gibbs needs N <= ${GIBBS_LIMITS.cols}, M N <= 2^25 and M N^2 <= 4e10, and H is ${rows} x ${cols}`,
  );
}

/** A matrix that gives its rows, directly or as products. */
export type RowSource = Shape & (Required<Pick<Operator, "row">> | Pick<Operator, "row" | "adjoint">);

export function readRow(H: RowSource, j: number, out: Float64Array): void {
  if (H.row) H.row(j, out);
  else if ("adjoint" in H) H.adjoint(new Float64Array(H.rows).fill(1, j, j + 1), out);
}

export class StepProblem {
  /** The number of sites, and the measurements that are left for them. */
  readonly n: number;
  readonly m: number;
  readonly seesLevel: boolean;
  /** x = level + unit (sum of the jumps before a place, less w'jumps), in the caller's units. */
  readonly level: number;
  readonly unit: number;
  /** The size of 1 in this y, in the caller's units. y is scaled so that |y|^2 = m. */
  readonly measurementUnit: number;
  /** 1 / |h|^2, or 0 if the level is unseen. */
  readonly levelVariance: number;
  readonly w: Float64Array;
  readonly y: Float64Array;
  readonly b: Float64Array;
  readonly G: Float64Array;
  readonly stride: number;
  readonly diagonal: Float64Array;
  /** a_j, for each site. */
  readonly responses: Float64Array[];

  /** With `offset`, a constant added to y has a flat prior too. */
  constructor(
    readonly workspace: Workspace,
    H: RowSource,
    measurements: Float64Array,
    offset = false,
  ) {
    const { rows, cols } = H;
    gibbsBytes(H);
    const n = cols - 1;
    const length = padded(rows);
    this.n = n;
    this.stride = padded(n);
    const A = workspace.doubles(this.stride * length);
    const h = workspace.doubles(rows);
    this.responses = Array.from({ length: n }, (_, j) => A.subarray(j * length, j * length + rows));

    const row = new Float64Array(cols);
    const sizes = new Float64Array(rows);
    for (let i = 0; i < rows; i++) {
      readRow(H, i, row);
      sizes[i] = maxAbs(row);
      for (let j = n - 1, tail = 0; j >= 0; j--) A[j * length + i] = tail += row[j + 1];
      h[i] = A[i] + row[0];
    }
    // Scaling keeps the squares in range.
    const [hScale, yScale] = [maxAbs(sizes) || 1, maxAbs(measurements) || 1];
    const y = workspace.copy(measurements.map((value) => value / yScale));
    for (let k = 0; k < A.length; k++) A[k] /= hScale;
    for (let i = 0; i < rows; i++) h[i] /= hScale;
    const ones = workspace.doubles(rows).fill(1);
    if (offset) for (const v of [h, y, ...this.responses]) workspace.addScaled(v, -workspace.sum(v) / rows, ones, v);

    const hEnergy = workspace.dot(h, h);
    this.seesLevel = hEnergy > 1e-10 * energy(sizes.map((size) => size / hScale));
    this.levelVariance = this.seesLevel ? 1 / hEnergy : 0;
    const project = (v: Float64Array): number => {
      const share = workspace.dot(h, v) * this.levelVariance;
      workspace.addScaled(v, -share, h, v);
      return share;
    };
    // An unseen level is taken to make the mean of x zero.
    this.w = Float64Array.from(this.responses, (a, j) => (this.seesLevel ? project(a) : (n - j) / cols));
    this.level = (project(y) * yScale) / hScale;
    this.m = rows - Number(this.seesLevel) - Number(offset);

    const size = Math.sqrt(workspace.dot(y, y) / this.m);
    const flat = !(size > 1e-13 && this.m > 0);
    for (let i = 0; i < rows; i++) y[i] = flat ? 0 : y[i] / size;
    this.y = y;
    this.measurementUnit = flat ? 0 : size * yScale;
    this.unit = this.measurementUnit / hScale;
    this.b = Float64Array.from(this.responses, (a) => workspace.dot(a, y));

    const { stride } = this;
    const G = workspace.doubles(stride * stride);
    gram(workspace, { entries: A, height: stride, stride: length }, G);
    for (let block = 0; block < n; block += 16) {
      for (let j = block; j < n; j++)
        for (let k = block; k < Math.min(block + 16, j); k++) G[k * stride + j] = G[j * stride + k];
    }
    this.G = G;
    this.diagonal = this.b.map((_, j) => G[j * stride + j]);
  }
}
