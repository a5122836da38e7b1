type Values = ArrayLike<number>;

const { abs, max, min } = Math;

/** A loop that has met many kinds of array is several times slower on all of them. */
const doubles = (a: Values): Float64Array => (a instanceof Float64Array ? a : new Float64Array(a));

export function sum(values: Values): number {
  const a = doubles(values);
  let total = 0;
  for (let i = 0; i < a.length; i++) total += a[i];
  return total;
}

export function mean(a: Values): number {
  return sum(a) / a.length;
}

export function dot(left: Values, right: Values): number {
  const a = doubles(left);
  const b = doubles(right);
  let total = 0;
  for (let i = 0; i < a.length; i++) total += a[i] * b[i];
  return total;
}

/** |a|^2 */
export function energy(values: Values): number {
  const a = doubles(values);
  return dot(a, a);
}

/** |a - mean(a)|^2 */
export function variation(values: Values): number {
  const a = doubles(values);
  const level = mean(a);
  let total = 0;
  for (let i = 0; i < a.length; i++) total += (a[i] - level) * (a[i] - level);
  return total;
}

export function maxAbs(values: Values): number {
  const a = doubles(values);
  let largest = 0;
  for (let i = 0; i < a.length; i++) largest = max(largest, abs(a[i]));
  return largest;
}

/** Safe at any scale. */
export function rootMeanSquare(values: Values): number {
  const a = doubles(values);
  const peak = maxAbs(a);
  let total = 0;
  for (let i = 0; i < a.length; i++) total += (a[i] / peak) * (a[i] / peak);
  return peak === 0 ? 0 : peak * Math.sqrt(total / a.length);
}

/**
 * Measures the normalised squared error of an estimate.
 *
 * @param estimate - The estimate of a signal.
 * @param truth - The signal, of the same length.
 * @returns |estimate - truth|^2 / |truth|^2, as a ratio and not in decibels.
 * @example
 * ```js
 * nmse([1, 1], [1, 2]); // 0.2
 * ```
 */
export function nmse(estimate: Values, truth: Values): number {
  let error = 0;
  for (let i = 0; i < truth.length; i++) error += (estimate[i] - truth[i]) ** 2;
  return error / energy(truth);
}

export function clamp(value: number, low: number, high: number): number {
  return min(max(value, low), high);
}

export function decibels(ratio: number): number {
  return 10 * Math.log10(ratio);
}

/** (D x)_i = x_{i+1} - x_i */
export function differences(x: Float64Array): Float64Array {
  return x.subarray(1).map((next, i) => next - x[i]);
}

/** Entry i is the sum of the first i values. */
export function cumulative(values: Float64Array): Float64Array {
  const sums = new Float64Array(values.length + 1);
  for (let i = 0; i < values.length; i++) sums[i + 1] = sums[i] + values[i];
  return sums;
}

export function concatenate(parts: readonly Float64Array[]): Float64Array {
  const whole = new Float64Array(sum(parts.map(({ length }) => length)));
  let filled = 0;
  for (const part of parts) {
    whole.set(part, filled);
    filled += part.length;
  }
  return whole;
}

/** v, less its projection on a direction, which may be zero. */
export function without(v: Float64Array, direction: Float64Array): Float64Array {
  const share = dot(v, direction) / energy(direction) || 0;
  return v.map((value, j) => value - share * direction[j]);
}

/**
 * |D estimate - D truth|^2 / |D truth|^2, or 0 if the truth has no jumps.
 * For an image, `width` is the length of a row, and D takes the differences both across and down.
 */
export function jumpNmse(estimate: Float64Array, truth: Float64Array, width = truth.length): number {
  let error = 0;
  let size = 0;
  const add = (i: number, neighbour: number): void => {
    const jump = truth[i] - truth[neighbour];
    error += (estimate[i] - estimate[neighbour] - jump) ** 2;
    size += jump * jump;
  };
  for (let start = 0; start < truth.length; start += width)
    for (let i = start + 1; i < start + width; i++) add(i, i - 1);
  for (let i = width; i < truth.length; i++) add(i, i - width);
  return size === 0 ? 0 : error / size;
}
