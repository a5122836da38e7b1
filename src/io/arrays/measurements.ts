// The measurements of one signal or of several, from one array.

import { InputError, type Note } from "../../base/errors.ts";
import { suggest } from "../../base/validation.ts";
import { inFile } from "../bytes.ts";
import { LIMITS, requireWithin } from "../limits.ts";
import type { TextOptions } from "../text/index.ts";
import { isAxis } from "./axis.ts";
import { type Axis, type Entries, toDense, transposed } from "./entries.ts";
import { readArray, splitSource } from "./read.ts";

export interface Measurements {
  /** Its column's name, or its number from 1. */
  name: string;
  real: Float64Array;
  imaginary?: Float64Array;
  axis?: Axis;
  /** Whether it was named as FILE:COLUMN. */
  picked?: boolean;
}

function columnsIn(array: Entries, byRows: boolean): Measurements[] {
  const [real, imaginary] = [array, array.imaginary].map((part) => part && toDense(byRows ? part : transposed(part)));
  const [count, length] = byRows ? [array.rows, array.cols] : [array.cols, array.rows];
  return Array.from({ length: count }, (_, k) => ({
    name: (!byRows && array.names?.[k]) || String(k + 1),
    real: (real as Float64Array).slice(k * length, (k + 1) * length),
    imaginary: imaginary?.slice(k * length, (k + 1) * length),
  }));
}

function namedColumn(all: Measurements[], name: string): Measurements {
  const found = all.find((column) => column.name === name) ?? (/^\d+$/.test(name) ? all[Number(name) - 1] : undefined);
  if (found) return found;
  throw new InputError(
    `no column "${name}"; ${suggest(
      name,
      all.map((column) => column.name),
    )}`,
  );
}

/** The columns `wanted`, or else all that were measured, but for those that have another use. Each gets the axis. */
function chooseColumns(
  all: Measurements[],
  labels: Axis | undefined,
  { column: wanted, except = [] }: Choice,
  note: Note,
): Measurements[] {
  const chosen = wanted?.map((name) => namedColumn(all, name));
  const used = except.map((name) => namedColumn(all, name));
  const filled = all.filter((column) => !used.includes(column) && !column.real.every(Number.isNaN));
  const others = filled.filter((column) => !chosen?.includes(column));
  const axes = filled.length > 1 ? others.filter((column) => isAxis(column, all.indexOf(column), filled, !chosen)) : [];
  const measured = others.filter((column) => !axes.includes(column));
  if (!chosen && measured.length === 0 && axes.length > 1) measured.push(axes.pop() as Measurements);
  if (!chosen && filled.length > 0) {
    for (const column of all)
      if (!used.includes(column) && !filled.includes(column)) note(`skipped the empty column "${column.name}"`);
    for (const { name } of axes)
      note(`took the column "${name}" for an axis, as it runs one way; --column names the signals`);
  }
  const axis = axes.length > 0 ? { name: axes[0].name, places: axes[0].real } : labels;
  return (chosen ?? (filled.length > 0 ? measured : all)).map((column) => ({ ...column, axis }));
}

interface Choice {
  column?: string[];
  except?: string[];
}

/** Reads the signals of y. Each is a column, or a row if only that fits `length`, the rows of H. A kernel sets no length. */
export function readMeasurements(
  source: string,
  options: TextOptions & Choice,
  note: Note,
  length?: number,
): Measurements[] {
  const array = readArray(source, options, note, { vector: true, length });
  const { rows, cols, names } = array;
  const byRows =
    rows === 1 ||
    (cols > 1 && !names && !array.axis && rows !== length && (length === undefined ? cols > rows : cols === length));
  requireWithin(byRows ? rows : cols, LIMITS.columns, `${source}: the number of signals`);
  let all = columnsIn(array, byRows);
  let axis = array.axis?.places.length === all[0].real.length ? array.axis : undefined;
  // pandas heads nameless columns 0, 1, ..., and units may be dashes. The count of rows gives those away, or a row with no place on the axis.
  const heads = ({ real }: Measurements, k: number): boolean => (names ? Number.isNaN(real[0]) : real[0] === k);
  const unplaced = (): boolean =>
    axis ? Number.isNaN(axis.places[0]) : cols > 1 && all.some((one, k) => isAxis(one, k, all, false));
  if (array.text && all.every(heads) && (length === undefined ? names && unplaced() : rows - 1 === length)) {
    note(names ? "skipped a row of units" : "skipped a header that numbers the columns");
    all = all.map((column) => ({ ...column, real: column.real.subarray(1) }));
    axis &&= { ...axis, places: axis.places.slice(1) };
  }
  const choice = {
    column: array.column === undefined ? options.column : [array.column],
    except: splitSource(source).variable && !array.column ? [] : options.except,
  };
  const chosen = inFile(source, () => chooseColumns(all, axis, choice, note));
  return array.column === undefined ? chosen : [{ ...chosen[0], picked: true }];
}

/** One row or column of real numbers, which may stand beside its axis. NaN is allowed with `missing`. */
export function readColumn(
  source: string,
  options: TextOptions,
  note: Note,
  { length, missing }: { length?: number; missing?: boolean } = {},
): Measurements {
  const all = readMeasurements(source, { ...options, column: undefined, except: undefined }, note, length);
  return inFile(source, () => {
    const [{ real, imaginary, picked }] = all;
    if (all.length > 1)
      throw new InputError(
        `expected one row or one column of numbers, not ${real.length} x ${all.length}; name a column, as FILE:${all[1].name}`,
      );
    if (imaginary) throw new InputError("expected real numbers, not complex ones");
    if (missing) return all[0];
    // Beside longer columns, a short one ends in blanks.
    const values = real.subarray(0, real.findLastIndex((value) => !Number.isNaN(value)) + 1);
    const row = (picked ? values : real).findIndex(Number.isNaN);
    if (row >= 0) throw new InputError(`row ${row + 1}: a value is missing, or is not a finite number`);
    return { ...all[0], real: values };
  });
}
