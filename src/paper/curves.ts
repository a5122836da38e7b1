// Gaps between phase transitions. Each search places its own trials, so crossings are taken as independent.

import { mean, sum } from "../base/vector.ts";
import type { SavedRun } from "../runs/folder/saved-run.ts";
import { CURVE, type CurveRow } from "../simulation/curve.ts";
import { type Measured, meanSquare, minus, Z } from "./evidence.ts";
import { labelIn, rowsOf } from "./readings.ts";

/** The crossing at each M/N. */
export type Curve = Map<number, Measured>;

/** A crossing that is only bounded is taken to lie anywhere on its side of the bound. */
function crossing(row: CurveRow): Measured {
  const low = row.fit === "below-range" ? 0 : row.ci_low;
  const high = row.fit === "above-range" ? 1 : row.ci_high;
  return { value: row.fit === "ok" ? row.k_over_m : (low + high) / 2, error: (high - low) / (2 * Z) };
}

/** The curve of a solver or of a matrix, for M/N above `from` and up to `to`. */
export function curveOf(run: SavedRun, name: string, [from, to] = [0, 1]): Curve {
  const label = labelIn(run, name);
  const rows = rowsOf(run, CURVE).filter(
    (row) => (row.solver === label || row.matrix === name) && row.fit !== "no-fit",
  );
  return new Map(
    rows.filter((row) => row.m_over_n > from && row.m_over_n <= to).map((row) => [row.m_over_n, crossing(row)]),
  );
}

/** The crossings of these curves at each M/N that they all have. */
function columns(...curves: Curve[]): Measured[][] {
  return [...curves[0].keys()]
    .map((rate) => curves.flatMap((curve) => curve.get(rate) ?? []))
    .filter(({ length }) => length === curves.length);
}

/** How far `a` lies above `b` at each M/N. */
export const gaps = (a: Curve, b: Curve): Measured[] => columns(a, b).map(([own, other]) => minus(own, other));

/** The rms gap of `far` from `target`, less that of `near`. The error of `target` is in both. */
export function furtherFrom(target: Curve, far: Curve, near: Curve): Measured {
  const all = columns(target, far, near);
  const [outer, inner] = [1, 2].map((k) => Math.sqrt(meanSquare(all.map((column) => minus(column[k], column[0])))));
  // The variance of (f - t)^2 - (n - t)^2, for independent normal t, f and n.
  const variances = all.map(([t, f, n]) => {
    const first = sum(
      [
        [f, t, f],
        [n, t, n],
        [f, n, t],
      ].map(([a, b, c]) => (2 * (a.value - b.value) * c.error) ** 2),
    );
    return first + 2 * (f.error ** 4 + n.error ** 4) + 4 * t.error ** 2 * (f.error ** 2 + n.error ** 2);
  });
  return { value: outer - inner, error: Math.sqrt(mean(variances) / all.length) / (outer + inner) };
}
