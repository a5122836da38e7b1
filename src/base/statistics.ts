import { mean, sum } from "./vector.ts";

/** The sample standard deviation; NaN for fewer than two values. */
export function standardDeviation(values: ArrayLike<number>): number {
  const centre = mean(values);
  let squares = 0;
  for (let i = 0; i < values.length; i++) squares += (values[i] - centre) ** 2;
  return values.length > 1 ? Math.sqrt(squares / (values.length - 1)) : Number.NaN;
}

export function standardError(values: ArrayLike<number>): number {
  return standardDeviation(values) / Math.sqrt(values.length);
}

/** The quantile of sorted values, by linear interpolation. */
export function sortedQuantile(sorted: ArrayLike<number>, p: number): number {
  const place = p * (sorted.length - 1);
  const below = sorted[Math.floor(place)];
  const above = sorted[Math.ceil(place)];
  return below === above ? below : below + (place % 1) * (above - below);
}

export function median(values: ArrayLike<number>): number {
  return sortedQuantile(Float64Array.from(values).sort(), 0.5);
}

/** The value that would have this index if they were sorted, by Hoare's selection. It reorders them. */
export function select(values: Float64Array, index: number): number {
  for (let low = 0, high = values.length - 1; low < high; ) {
    const pivot = values[(low + high) >>> 1];
    let i = low;
    let j = high;
    while (i <= j) {
      while (values[i] < pivot) i++;
      while (values[j] > pivot) j--;
      if (i > j) break;
      const held = values[i];
      values[i++] = values[j];
      values[j--] = held;
    }
    if (index > j) low = i;
    if (index < i) high = j;
  }
  return values[index];
}

/** Linear interpolation in a table of increasing `xs`, level beyond its ends. */
export function interpolate(xs: readonly number[], ys: readonly number[], x: number): number {
  const above = xs.findIndex((knot) => knot >= x);
  if (above <= 0) return ys[above === 0 ? 0 : ys.length - 1];
  return ys[above - 1] + ((x - xs[above - 1]) / (xs[above] - xs[above - 1])) * (ys[above] - ys[above - 1]);
}

export function normalDensity(z: number): number {
  return Math.exp((-z * z) / 2) / Math.sqrt(2 * Math.PI);
}

/** Phi(-z) for z >= 1, by Laplace's continued fraction. */
export function normalTail(z: number): number {
  let fraction = z;
  for (let k = Math.ceil(20 + 400 / (z * z)); k >= 1; k--) fraction = z + k / fraction;
  return normalDensity(z) / fraction;
}

/** The 97.5 % point of Student's t, by its expansion in 1 / freedom. */
export function studentQuantile(freedom: number): number {
  if (freedom < 3) return freedom < 2 ? 12.706 : 4.303;
  const w = 1 / freedom;
  return 1.959964 + w * (2.372272 + w * (2.822499 + w * (2.55585 + w * 1.589534)));
}

/** A value with its 95 % interval. */
export interface Estimate {
  value: number;
  low: number;
  high: number;
}

export const around = (value: number, margin: number): Estimate => ({
  value,
  low: value - margin,
  high: value + margin,
});

export function meanInterval(values: ArrayLike<number>): Estimate {
  return around(mean(values), studentQuantile(values.length - 1) * standardError(values));
}

/** Returns an interval that stays above zero, for a positive quantity. One that would reach zero is taken on a log scale. */
export function keptPositive({ value, low, high }: Estimate): Estimate {
  if (!(low <= 0 && value > 0)) return { value, low, high };
  const factor = Math.exp((high - value) / value);
  return { value, low: value / factor, high: value * factor };
}

/** Welch and Satterthwaite's degrees of freedom for a sum of these variances, each with its own. */
export const welchFreedom = (variances: number[], freedoms: number[]): number =>
  sum(variances) ** 2 / sum(variances.map((variance, k) => variance ** 2 / freedoms[k]));

/** The mean of a less that of b, for independent samples, by Welch's rule. */
export function welchInterval(a: ArrayLike<number>, b: ArrayLike<number>): Estimate {
  const [u, v] = [a, b].map((values) => standardError(values) ** 2);
  const freedom = welchFreedom([u, v], [a.length - 1, b.length - 1]) || 1;
  return around(mean(a) - mean(b), studentQuantile(freedom) * Math.sqrt(u + v));
}
