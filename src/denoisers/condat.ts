import type { TvProx } from "./tv-prox.ts";

/** Noisy data is scanned about twice. Past this many scans the input is near the quadratic worst case. */
const MAX_SCANS = 16;

/**
 * Condat's direct method. A segment grows while some level keeps the dual z_k = sum_{i<=k} (x_i - v_i) within
 * [-lambda, lambda]. Returns false, unfinished, when it has looked at more than `budget` samples.
 */
export function condatProx(v: Float64Array, lambda: number, x: Float64Array, budget: number): boolean {
  const last = v.length - 1;
  let carry = 0;
  let scanned = 0;
  for (let start = 0; start <= last; ) {
    let total = carry;
    let low = -Infinity;
    let high = Infinity;
    let lowEnd = start;
    let highEnd = start;
    let level: number;
    let end: number;
    for (let k = start; ; k++, scanned++) {
      total += v[k];
      const slack = k < last ? lambda : 0;
      const below = (total - slack) / (k - start + 1);
      const above = (total + slack) / (k - start + 1);
      if (above < low || below > high) {
        const falls = above < low;
        level = falls ? low : high;
        end = falls ? lowEnd : highEnd;
        carry = falls ? lambda : -lambda;
        break;
      }
      if (k === last) {
        level = below;
        end = last;
        break;
      }
      if (below >= low) {
        low = below;
        lowEnd = k;
      }
      if (above <= high) {
        high = above;
        highEnd = k;
      }
    }
    while (start <= end) x[start++] = level;
    if (scanned > budget) return false;
  }
  return true;
}

/**
 * The same prox by dynamic programming (Johnson's method), linear in N on every input. The cost of x_1..x_k has the
 * piecewise-linear derivative f_k(x) = x - v_k + clip(f_{k-1}(x), lambda), kept as a deque of knots.
 */
export function dynamicProx(v: Float64Array, lambda: number, x: Float64Array): void {
  const n = v.length;
  const [knot, slopeStep, offsetStep] = [0, 1, 2].map(() => new Float64Array(2 * n));
  const upper = new Float64Array(n);
  let first = n;
  let end = n;
  for (let k = 0; k < n; k++) {
    const clipped = k === 0 ? 0 : lambda;
    const target = k === n - 1 ? 0 : -lambda;
    let slope = 1;
    let offset = -v[k] - clipped;
    for (; first < end && slope * knot[first] + offset < target; first++) {
      slope += slopeStep[first];
      offset += offsetStep[first];
    }
    x[k] = knot[--first] = (target - offset) / slope;
    slopeStep[first] = slope;
    offsetStep[first] = offset + lambda;

    slope = 1;
    offset = -v[k] + clipped;
    for (; end > first + 1 && slope * knot[end - 1] + offset > lambda; end--) {
      slope -= slopeStep[end - 1];
      offset -= offsetStep[end - 1];
    }
    upper[k] = knot[end] = (lambda - offset) / slope;
    slopeStep[end] = -slope;
    offsetStep[end++] = lambda - offset;
  }
  for (let k = n - 2; k >= 0; k--) x[k] = Math.min(Math.max(x[k + 1], x[k]), upper[k]);
}

export const directProx: TvProx = {
  apply(v, lambda, x) {
    if (!condatProx(v, lambda, x, MAX_SCANS * v.length)) dynamicProx(v, lambda, x);
  },
};
