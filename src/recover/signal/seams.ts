// Two tiles disagree a little on the level of a segment that they share. The correction c that is added to the estimate
// undoes each such mismatch m_i, stays small, and otherwise changes only where the estimate does, by d_i:
//   minimise  sum c_i^2 / (reach v)  +  sum (c_i - c_(i-1) + m_i)^2 / d_i^2,      v the mean posterior variance
// So a seam leaves no step, and a shared segment gets the mean of its levels. This is a Kalman smoother.

import { rootMeanSquare } from "../../base/vector.ts";

/** `mismatches` has, for the first entry of each tile, how far that tile puts the entry before above where its own tile does. */
export function withoutSeams(
  estimate: Float64Array,
  std: Float64Array,
  mismatches: Map<number, number>,
  reach: number,
): Float64Array {
  const n = estimate.length;
  const unit = Math.sqrt(reach) * rootMeanSquare(std);
  if (!(unit > 0)) return estimate;
  const mismatch = (i: number): number => mismatches.get(i) ?? 0;
  const slack = (i: number): number => ((estimate[i] - estimate[i - 1] - mismatch(i)) / unit) ** 2;
  const c = new Float64Array(n);
  const variance = new Float64Array(n).fill(1, 0, 1);
  for (let i = 1; i < n; i++) {
    const predicted = variance[i - 1] + slack(i);
    variance[i] = predicted / (1 + predicted);
    c[i] = (c[i - 1] - mismatch(i)) / (1 + predicted);
  }
  for (let i = n - 1; i > 0; i--)
    c[i - 1] += (variance[i - 1] / (variance[i - 1] + slack(i))) * (c[i] - c[i - 1] + mismatch(i));
  return c.map((correction, i) => estimate[i] + correction);
}
