// y = k * x, as long as x and centred as NumPy's mode "same" centres it:  y_j = sum_t k_t x[j + floor((L-1)/2) - t].
import { clamp } from "../numerics/vector.ts";
import type { LinearMap } from "./operator.ts";

/** What x is taken to be beyond its ends: zero, its mirror image (c b a | a b c), its end value, or x again. */
export const EDGES = ["zero", "mirror", "nearest", "wrap"] as const;
export type Edge = (typeof EDGES)[number];

/** A matrix whose rows each touch a few columns. */
export interface LocalRows {
  /** The most columns that a row spans, away from the ends. */
  span: number;
  forEachEntry(j: number, visit: (column: number, value: number) => void): void;
}

export function convolution(
  taps: Float64Array,
  n: number,
  edge: Edge,
): LinearMap & { local: LocalRows; row(j: number, out: Float64Array): void } {
  const centre = (taps.length - 1) >> 1;
  const modulo = (i: number, period: number): number => ((i % period) + period) % period;
  const folded = (i: number): number => {
    if (edge === "wrap") return modulo(i, n);
    if (edge === "mirror") return Math.min(modulo(i, 2 * n), 2 * n - 1 - modulo(i, 2 * n));
    return edge === "nearest" ? clamp(i, 0, n - 1) : -1;
  };
  const forEachEntry: LocalRows["forEachEntry"] = (j, visit) => {
    for (let t = 0, i = j + centre; t < taps.length; t++, i--) {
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
