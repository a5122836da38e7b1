// A matrix or a vector as delimited text.

import { InputError, type Note } from "../../base/errors.ts";
import { GrowingArray } from "../growing.ts";
import { LIMITS, requireWithin } from "../limits.ts";
import { findTable, type TextOptions } from "../text/index.ts";
import { type Entries, requireShape } from "./entries.ts";

/** 1+2i as MATLAB and Octave write it, or (1+2j) as NumPy does. */
const COMPLEX_CELL = /\(?([-+]?[\d.]+(?:e[-+]?\d+)?) ?([-+]) ?-?([\d.]+(?:e[-+]?\d+)?)[ij]\b\)?/gi;

function realParts(text: string): { text: string; imaginary: GrowingArray } {
  const imaginary = new GrowingArray();
  if (!/\d[ij]\b/i.test(text.slice(0, 20_000))) return { text, imaginary };
  const real = text.replace(COMPLEX_CELL, (cell, part: string, sign: string, size: string) => {
    imaginary.push((sign === "-" || /\+ ?-/.test(cell) ? -1 : 1) * Number(size));
    return part;
  });
  return { text: real, imaginary };
}

/** A label in the first column of a matrix can look like one of its columns, so the header's ends are shown. */
function describeHeader(names: string[], vector: boolean, note: Note): string {
  const [first, ...rest] = names;
  if (vector || rest.length < 2) return "a header";
  if (!/\d/.test(first) && rest.every((name) => /\d/.test(name)))
    note(
      `warning: the first column, "${first}", is taken as part of the matrix; if it labels the rows, head it "index"`,
    );
  return `a header ("${first}" to "${rest.at(-1)}")`;
}

/** Reads a table of numbers as an array. In a vector, a missing value is NaN. */
export function readDelimited(whole: string, options: TextOptions, note: Note, vector: boolean): Entries {
  const { text, imaginary } = realParts(whole);
  const table = findTable(text, options, note);
  const first = table.sample.map(([cell]) => table.number(cell));
  const counts = first.length > 2 && first.every((value, j) => value === j + (first[0] === 0 ? 0 : 1));
  const named = /^(|index|idx|row|id|unnamed: 0)$/i.test(table.header?.[0] ?? "none");
  const labelled = table.width > 1 && (named || first.every((value) => value === undefined) || (counts && vector));
  // Beside measurements, a named column may hold remarks.
  const remarks = (i: number): boolean =>
    vector &&
    i > 0 &&
    table.header !== undefined &&
    table.sample.every((cells) => table.number(cells[i]) === undefined);
  const all = Array.from({ length: table.width }, (_, i) => i).slice(Number(labelled));
  const taken = all.every(remarks) ? all : all.filter((i) => !remarks(i));
  const names = table.header && taken.map((i) => table.header?.[i] ?? "");
  const skipped = [
    names && describeHeader(names, vector, note),
    labelled && "a first column of row names",
    taken.length < all.length && "the columns of text",
  ].filter(Boolean);
  if (skipped.length > 0) note(`skipped ${skipped.join(" and ")}`);
  if (counts && !labelled && table.width > 1) {
    throw new InputError('its first column counts the rows; remove it, or head it "index" to have it skipped');
  }
  const values = new GrowingArray();
  const cols = taken.length;
  const labels: string[] = [];
  table.forEachRow((cells, line) => {
    if (labelled && vector) labels.push(cells[0]);
    for (const i of taken) {
      const value = table.number(cells[i]);
      if (value === undefined || (Number.isNaN(value) && !vector))
        throw new InputError(`line ${line}, column ${i + 1}: "${cells[i].slice(0, 40)}" is not a finite number`);
      values.push(value);
    }
    if (values.length > LIMITS.entries) requireWithin(Infinity, LIMITS.entries, "the number of entries");
  });
  const rows = values.length / cols;
  requireShape(rows, cols, values.length);
  const numbered = labels.every((label) => Number.isFinite(table.number(label)));
  const places = numbered ? Float64Array.from(labels, (label) => table.number(label) as number) : labels;
  const axis = labels.length > 0 ? { name: table.header?.[0] || "row", places } : undefined;
  if (imaginary.length === 0) return { rows, cols, values: values.values, names, axis, text: true };
  if (imaginary.length !== values.length)
    throw new InputError(`only ${imaginary.length} of its ${values.length} cells are complex; write each as a+bi`);
  return { rows, cols, values: values.values, names, axis, imaginary: { rows, cols, values: imaginary.values } };
}
