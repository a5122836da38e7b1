// A matrix from a table of numbers.

import { InputError, type Note } from "../../base/errors.ts";
import { groupBy } from "../../base/lists.ts";
import { maxAbs } from "../../base/vector.ts";
import { GrowingArray } from "../growing.ts";
import { LIMITS, requireWithin } from "../limits.ts";
import { isNamed, profile, type Table } from "../table/index.ts";
import { type Entries, requireShape } from "./entries.ts";

/** 1+2i as MATLAB and Octave write it, or (1+2j) as NumPy does. */
const COMPLEX_CELL = /\(?([-+]?[\d.]+(?:e[-+]?\d+)?) ?([-+]) ?-?([\d.]+(?:e[-+]?\d+)?)[ij]\b\)?/gi;

/** Returns the text with each complex number's real part alone, and the imaginary parts, if there are any. */
export function realParts(text: string): { text: string; imaginary?: Float64Array } {
  if (!/\d[ij]\b/i.test(text.slice(0, 20_000))) return { text };
  const imaginary = new GrowingArray();
  const real = text.replace(COMPLEX_CELL, (cell, part: string, sign: string, size: string) => {
    imaginary.push((sign === "-" || /\+ ?-/.test(cell) ? -1 : 1) * Number(size));
    return part;
  });
  return { text: real, imaginary: imaginary.length > 0 ? imaginary.values : undefined };
}

/** Returns the columns that make up the matrix. The first may label the rows, and any other that stands out is refused. */
function matrixColumns(table: Table, note: Note): number[] {
  const { header, width } = table;
  const all = Array.from({ length: width }, (_, i) => i);
  if (width === 1) return all;
  const [first, second] = [profile(table, 0), profile(table, 1)];
  // An axis runs one way by even steps, or through far larger values, and the next column does not.
  const isAxis =
    first.monotone && !second.ordered && (first.even || maxAbs(first.numbers) > 10 * maxAbs(second.numbers));
  if (isAxis && !header)
    throw new InputError(
      'its first column seems to label the rows; head it "index" to have it skipped, or save the matrix as .npy if it is a part of it',
    );
  const [usual] = groupBy(all, (i) => header?.[i].replace(/[-\d.]+/g, "0")).sort((a, b) => b.length - a.length);
  const odd = usual.length > Math.max(width - 4, 2) ? all.filter((i) => !usual.includes(i)) : [];
  const labelled =
    first.numbers.length === 0 || isAxis || (header !== undefined && isNamed(header[0], "index") && !first.fractional);
  const stray = odd.find((i) => i > 0 || !labelled);
  if (stray !== undefined)
    throw new InputError(
      `column ${stray + 1}, "${header?.[stray]}", is not named as the others are; remove it, or rename it if it is a part of the matrix`,
    );
  if (labelled) note(`skipped the first column${header?.[0] ? `, "${header[0]}"` : ""}, which labels the rows`);
  return all.slice(Number(labelled));
}

export function matrixIn(table: Table, imaginary: Float64Array | undefined, note: Note, missing = false): Entries {
  const columns = matrixColumns(table, note);
  const values = new GrowingArray();
  table.forEachRow((cells, line) => {
    if (!cells.some(Boolean)) return;
    for (const i of columns) {
      const value = table.number(cells[i]);
      if (value === undefined || (Number.isNaN(value) && !missing))
        throw new InputError(`line ${line}, column ${i + 1}: "${cells[i].slice(0, 40)}" is not a finite number`);
      values.push(value);
    }
    if (values.length > LIMITS.entries) requireWithin(Infinity, LIMITS.entries, "the number of entries");
  });
  const shape = { rows: values.length / columns.length, cols: columns.length };
  requireShape(shape.rows, shape.cols, values.length);
  if (imaginary && imaginary.length !== values.length)
    throw new InputError(`only ${imaginary.length} of its ${values.length} cells are complex; write each as a+bi`);
  const names = table.header && columns.map((i) => table.header?.[i] ?? "");
  return { ...shape, values: values.values, names, ...(imaginary && { imaginary: { ...shape, values: imaginary } }) };
}
