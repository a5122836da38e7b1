import { select } from "../base/statistics.ts";

/** The number of evenly spread values that give a deviation to about half a percent. */
const ENOUGH = 20_011;

/** The standard deviation of the Gaussian core of some zero-mean values: their rms within 3 robust deviations. */
export function coreDeviation(values: Float64Array): number {
  const count = Math.min(values.length, ENOUGH);
  if (count === 0) return 0;
  const sizes = new Float64Array(count);
  for (let k = 0; k < count; k++) sizes[k] = Math.abs(values[Math.floor((k * values.length) / count)]);
  // Rounded data can have more than half of its differences at zero.
  const robust = select(sizes, count >> 1) / 0.6745 || select(sizes, Math.floor(0.85 * count)) / 1.4395;
  let squares = 0;
  let core = 0;
  for (let k = 0; k < count; k++) {
    if (sizes[k] > 3 * robust) continue;
    squares += sizes[k] * sizes[k];
    core++;
  }
  return Math.sqrt(squares / core) / 0.9866;
}
