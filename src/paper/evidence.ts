// Measured quantities, how they combine, and their 95 % intervals. NaN stands for what was not measured.

import { around, type Estimate, standardError, studentQuantile, welchFreedom } from "../base/statistics.ts";
import { energy, mean, sum } from "../base/vector.ts";

const { exp, max, sqrt } = Math;
export const Z = studentQuantile(Infinity);

/** A value with its standard error. */
export interface Measured {
  value: number;
  error: number;
  /** The degrees of freedom of that error, when it comes from few trials. */
  freedom?: number;
}

export const sampleMean = (values: number[]): Measured => ({
  value: mean(values),
  error: standardError(values),
  freedom: values.length - 1,
});

/** A weighted sum of independent parts. */
export function combine(parts: Measured[], weights: number[]): Measured {
  const variances = parts.map(({ error }, k) => (error * weights[k]) ** 2);
  const freedoms = parts.map(({ freedom = Infinity }) => freedom);
  return {
    value: parts.length > 0 ? sum(parts.map(({ value }, k) => value * weights[k])) : Number.NaN,
    error: sqrt(sum(variances)),
    freedom: welchFreedom(variances, freedoms) || Infinity,
  };
}

export const minus = (a: Measured, b: Measured): Measured => combine([a, b], [1, -1]);
export const average = (parts: Measured[]): Measured =>
  combine(
    parts,
    parts.map(() => 1 / parts.length),
  );

/** One trial has no standard error, and its interval is the whole line. */
export function interval({ value, error, freedom = Infinity }: Measured): Estimate {
  return around(value, Number.isNaN(error) ? Infinity : studentQuantile(freedom) * error);
}

/** The ratio whose logarithm was measured. */
export function ratio(logarithm: Measured): Estimate {
  const { value, low, high } = interval(logarithm);
  return { value: exp(value), low: exp(low), high: exp(high) };
}

/** Wilson's interval. */
export function share(count: number, trials: number): Estimate {
  const middle = (count + Z ** 2 / 2) / (trials + Z ** 2);
  const reach = (Z * sqrt((count * (trials - count)) / trials + Z ** 2 / 4)) / (trials + Z ** 2);
  return { value: count / trials, low: max(middle - reach, 0), high: Math.min(middle + reach, 1) };
}

/** The mean square of the true values. That of the measured ones is too high by their variance. */
export const meanSquare = (parts: Measured[]): number =>
  max(mean(parts.map(({ value, error }) => value ** 2 - error ** 2)), 0);

/** The root mean square of the true values. An estimate of their mean square D has the variance a D + b. */
export function trueRms(parts: Measured[]): Estimate {
  const found = meanSquare(parts);
  const typical = energy(parts.map(({ value, error }) => value * error)) / energy(parts.map(({ value }) => value)) || 0;
  const a = (4 * typical) / parts.length;
  const b = (2 * energy(parts.map(({ error }) => error ** 2))) / parts.length ** 2;
  // The two roots of (found - D)^2 = Z^2 (a D + b).
  const middle = found + (Z ** 2 * a) / 2;
  const reach = Z * sqrt(a * found + b + (Z * a) ** 2 / 4);
  return { value: sqrt(found), low: sqrt(max(middle - reach, 0)), high: sqrt(middle + reach) };
}
