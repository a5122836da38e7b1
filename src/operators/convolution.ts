// y = k * x, as long as x:  y_j = sum_t k_t x[j + origin - t]. NumPy's mode "same" has the origin floor((L-1)/2).
import { clamp, cumulative, differences } from "../base/vector.ts";
import type { LinearMap } from "./operator.ts";

/** What x is taken to be beyond its ends: zero, its mirror image (c b a | a b c), its end value, x again, or unknown. */
export const EDGES = ["zero", "mirror", "nearest", "wrap", "open"] as const;
export type Edge = (typeof EDGES)[number];

export interface Taps {
  taps: Float64Array;
  /** The tap that weighs x_j in y_j. */
  origin: number;
}

export const centreOf = (taps: ArrayLike<number>): number => (taps.length - 1) >> 1;

/** A matrix whose rows each touch a few columns. */
export interface LocalRows {
  /** The most columns that a row spans, away from the ends. */
  span: number;
  forEachEntry(j: number, visit: (column: number, value: number) => void): void;
}

/** A matrix has no unknown entries, so here an open end is its end value. */
export function convolution(
  taps: Float64Array,
  n: number,
  edge: Edge,
  origin = centreOf(taps),
): LinearMap & { local: LocalRows; row(j: number, out: Float64Array): void } {
  const modulo = (i: number, period: number): number => ((i % period) + period) % period;
  const folded = (i: number): number => {
    if (edge === "wrap") return modulo(i, n);
    if (edge === "mirror") return Math.min(modulo(i, 2 * n), 2 * n - 1 - modulo(i, 2 * n));
    return edge === "zero" ? -1 : clamp(i, 0, n - 1);
  };
  const forEachEntry: LocalRows["forEachEntry"] = (j, visit) => {
    for (let t = 0, i = j + origin; t < taps.length; t++, i--) {
      const column = i >= 0 && i < n ? i : folded(i);
      if (column >= 0) visit(column, taps[t]);
    }
  };
  return {
    rows: n,
    cols: n,
    local: { span: taps.length, forEachEntry },
    row(j, out) {
      out.fill(0);
      forEachEntry(j, (i, tap) => {
        out[i] += tap;
      });
    },
    forward(x, out) {
      let total = 0;
      const gather = (i: number, tap: number): void => {
        total += tap * x[i];
      };
      for (let j = 0; j < n; j++, total = 0) {
        forEachEntry(j, gather);
        out[j] = total;
      }
    },
    adjoint(r, out) {
      let j = 0;
      const scatter = (i: number, tap: number): void => {
        out[i] += tap * r[j];
      };
      for (out.fill(0); j < n; j++) forEachEntry(j, scatter);
    },
  };
}

/** The Catmull-Rom cubic through the values, which stay constant beyond their ends. */
function cubic(values: Float64Array, at: number): number {
  const j = Math.floor(at);
  const f = at - j;
  const value = (i: number): number => values[clamp(j + i, 0, values.length - 1)];
  const a = value(-1);
  const b = value(0);
  const c = value(1);
  const d = value(2);
  return b + (f * (c - a + f * (2 * a - 5 * b + 4 * c - d + f * (3 * (b - c) + d - a)))) / 2;
}

/** The kernel made `factor` times as wide about its origin. Its running sum is what is stretched, so its sum stays. */
export function stretched(kernel: Taps, factor: number): Taps {
  if (factor === 1) return kernel;
  const { taps, origin } = kernel;
  const sums = cumulative(taps);
  const [before, after] = [origin, taps.length - 1 - origin].map((side) => Math.ceil((side + 1.5) * factor - 0.5));
  const wider = new Float64Array(before + after + 2).map((_, t) =>
    cubic(sums, (t - before - 0.5) / factor + origin + 0.5),
  );
  return { taps: differences(wider), origin: before };
}
