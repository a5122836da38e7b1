// The measurements of one signal or of several, from one array.

import type { Note } from "../../errors.ts";
import { InputError } from "../../errors.ts";
import { suggest } from "../../validation.ts";
import { inFile } from "../bytes.ts";
import { LIMITS, requireWithin } from "../limits.ts";
import type { TextOptions } from "../text/index.ts";
import type { Entries } from "./entries.ts";
import { toDense, transposed } from "./entries.ts";
import { readArray } from "./read.ts";

export interface Measurements {
  /** Its column's name, or its number from 1. */
  name: string;
  real: Float64Array;
  imaginary?: Float64Array;
}

/** A column that says when or where each measurement was taken. */
const COORDINATE = /^(t|time|times|timestamp|date|x|pos|position|sample|frame|freq|frequency|wavelength)\b/i;

function columnsIn(array: Entries, byRows: boolean): Measurements[] {
  const [real, imaginary] = [array, array.imaginary].map((part) => part && toDense(byRows ? part : transposed(part)));
  const [count, length] = byRows ? [array.rows, array.cols] : [array.cols, array.rows];
  return Array.from({ length: count }, (_, k) => ({
    name: (!byRows && array.names?.[k]) || String(k + 1),
    real: (real as Float64Array).slice(k * length, (k + 1) * length),
    imaginary: imaginary?.slice(k * length, (k + 1) * length),
  }));
}

function chooseColumns(all: Measurements[], wanted: string[] | undefined, note: Note): Measurements[] {
  if (wanted) {
    return wanted.map((name) => {
      const found =
        all.find((column) => column.name === name) ?? (/^\d+$/.test(name) ? all[Number(name) - 1] : undefined);
      if (found) return found;
      throw new InputError(
        `no column "${name}"; ${suggest(
          name,
          all.map((column) => column.name),
        )}`,
      );
    });
  }
  const filled = all.filter(({ real }) => !real.every(Number.isNaN));
  if (filled.length === 0) return all;
  for (const { name } of all.filter((column) => !filled.includes(column))) note(`skipped the empty column "${name}"`);
  const [first, ...rest] = filled;
  const rises = first.real
    .filter((value) => !Number.isNaN(value))
    .every((value, j, known) => j === 0 || value > known[j - 1]);
  if (rest.length === 0 || !COORDINATE.test(first.name) || !rises) return filled;
  note(`skipped the column "${first.name}", which only rises; --column names the ones to take`);
  return rest;
}

/** Each signal is a column, or a row if only that fits `length`, the rows of H. A kernel sets no length. */
export function readMeasurements(
  source: string,
  options: TextOptions & { column?: string[] },
  note: Note,
  length?: number,
): Measurements[] {
  const array = readArray(source, options, note, { vector: true, length });
  const { rows, cols, names } = array;
  const byRows =
    rows === 1 || (cols > 1 && !names && rows !== length && (length === undefined ? cols > rows : cols === length));
  requireWithin(byRows ? rows : cols, LIMITS.columns, `${source}: the number of signals`);
  let all = columnsIn(array, byRows);
  // pandas heads nameless columns 0, 1, ..., and units may be dashes. Only the count of rows gives those away.
  const heads = ({ real }: Measurements, k: number): boolean => (names ? Number.isNaN(real[0]) : real[0] === k);
  if (array.text && rows - 1 === length && all.every(heads)) {
    note(names ? "skipped a row of units" : "skipped a header that numbers the columns");
    all = all.map((column) => ({ ...column, real: column.real.subarray(1) }));
  }
  return inFile(source, () => chooseColumns(all, options.column, note));
}
