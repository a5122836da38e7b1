// A sinogram as it comes, to one with a view in each row, and angles in radians.
import { InputError } from "../../base/errors.ts";
import { variation } from "../../base/vector.ts";
import type { DenseEntries } from "../../operators/dense.ts";
import { marginals, painted, transposedPixels } from "./acquisition.ts";

/** No scan of use spans fewer degrees than a turn has radians. */
const TURN = 2 * Math.PI * 1.001;

export function inRadians(angles: number[], notes: string[]): number[] {
  const span = angles.reduce((a, b) => Math.max(a, b)) - angles.reduce((a, b) => Math.min(a, b));
  if (span === 0) throw new InputError("angles: a scan needs at least two that differ");
  if (span > TURN) return angles.map((degrees) => (degrees * Math.PI) / 180);
  notes.push(`the angles span only ${Number(span.toPrecision(3))}, so they were taken as radians`);
  return angles;
}

/** Where either way fits, the views are the lines whose sums are alike, as each sees the same mass. */
export function withViewsInRows(sinogram: DenseEntries, views: number, notes: string[]): DenseEntries {
  const { rows, cols } = sinogram;
  if (rows !== views && cols !== views)
    throw new InputError(`the sinogram is ${rows} x ${cols}, and there are ${views} angles; it needs a row for each`);
  const [ofRows, ofColumns] = marginals({ rows, cols, values: sinogram.values.map((value) => value || 0) }).map(
    variation,
  );
  if (rows === views && (cols !== views || ofRows <= ofColumns)) return sinogram;
  notes.push("the sinogram has a view in each column, and was transposed");
  return transposedPixels(sinogram);
}

/** A table may have the angles in its first column. */
export function withoutAngles(sinogram: DenseEntries, angles: ArrayLike<number>, notes: string[]): DenseEntries {
  const { rows, cols, values } = sinogram;
  if (cols < 2 || Array.from(angles).some((angle, view) => !(Math.abs(values[view * cols] - angle) <= 0.01)))
    return sinogram;
  notes.push("the sinogram's first bin holds the angles, and was left out");
  return painted(rows, cols - 1, (view, bin) => values[view * cols + bin + 1]);
}
