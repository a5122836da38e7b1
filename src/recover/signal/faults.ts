// Measurements that no model of the instrument explains: clipped ones, and outliers.

import { indices } from "../../base/random.ts";
import { median } from "../../base/statistics.ts";
import { differences } from "../../base/vector.ts";
import { apply } from "../../operators/operator.ts";
import type { Data } from "./answer.ts";

/** Rows that tie for the largest (side 1) or the least (side -1) value of y. */
export interface Ties {
  rows: number[];
  side: 1 | -1;
}

/** The number of values that are looked at to see how y is rounded. */
const SAMPLE = 1e5;

/** The least step between two values of y. */
export function resolutionOf(y: Float64Array): number {
  const values = Float64Array.from(new Set(y.subarray(0, SAMPLE))).sort();
  return values.length > 1 ? differences(values).reduce((a, b) => Math.min(a, b)) : 0;
}

/** The ties at the ends of y's range that are far more than other values have. A count of zero is no floor. */
export function tiesAtEnds(y: Float64Array): Ties[] {
  const sample = y.subarray(0, SAMPLE);
  const usual = sample.length / new Set(sample).size;
  const least = y.reduce((a, b) => Math.min(a, b));
  const most = y.reduce((a, b) => Math.max(a, b));
  const counts = least === 0 && y.every(Number.isInteger);
  return (counts ? ([1] as const) : ([-1, 1] as const))
    .map((side) => ({ side, rows: Array.from(indices(y.length).filter((j) => y[j] === (side > 0 ? most : least))) }))
    .filter(({ rows }) => rows.length > 2.5 * usual);
}

/** Whether a flat stretch of x would make these ties: they are zeros, or most of their rows weigh a constant alike. */
export function isPlateau({ H, raw, weights }: Data, { rows }: Ties): boolean {
  const h = apply(H, new Float64Array(H.cols).fill(1));
  const gains = rows.map((k) => h[k] / weights[k]);
  const usual = median(gains);
  return raw[rows[0]] === 0 || median(gains.map((gain) => Math.abs(gain - usual))) <= 1e-9 * Math.abs(usual);
}

/** Outliers swell the learnt noise, yet still stand this far out of it. A crowded fit leaves far less than that in every row. */
const LEAST_OUTLIER = 2;

/** The rows whose residual lies so far out that noise like the others' would not put it there. Both are in deviations. */
export function outlyingRows(residual: Float64Array, rounding: Float64Array): number[] {
  const centre = median(residual);
  const sizes = residual.map((value) => Math.abs(value - centre));
  const limit = Math.max(5, 1 + Math.sqrt(2 * Math.log(1000 * sizes.length)));
  const typical = 1.4826 * median(sizes);
  const isOutlier = (j: number): boolean => sizes[j] > Math.max(limit * Math.max(typical, rounding[j]), LEAST_OUTLIER);
  return Array.from(indices(sizes.length)).filter(isOutlier);
}
