// The measurements of one signal or of several, from a table or an array.

import { InputError, type Note } from "../../base/errors.ts";
import { inFile } from "../bytes.ts";
import {
  formatPosition,
  isNamed,
  oriented,
  type Reading,
  readSeries,
  type SeriesOptions,
  type Table,
  type TableOptions,
  tableOfRows,
} from "../table/index.ts";
import { type Axis, type Entries, toDense, transposed } from "./entries.ts";
import { openArray, splitSource } from "./read.ts";

export interface Measurements {
  /** Its column's name, or that column's number from 1, after the labels of its series if several are stacked. */
  name: string;
  real: Float64Array;
  imaginary?: Float64Array;
  axis?: Axis;
  /** Its rows, counted among those of all the file's series. */
  rows: number[];
}

type Options = TableOptions & Pick<SeriesOptions, "column" | "except" | "complete"> & { transpose?: boolean };

/** Returns an array as a table, on its side if only its rows can be the signals. */
function asTable(stored: Entries, length: number | undefined): Table {
  const array =
    stored.rows !== length && stored.cols > (stored.rows > 1 ? 10 * stored.rows : 1) ? transposed(stored) : stored;
  const { rows, cols } = array;
  const values = toDense(array);
  const row = (j: number): string[] =>
    Array.from(values.subarray(j * cols, (j + 1) * cols), (value) => (Object.is(value, -0) ? "-0" : String(value)));
  return tableOfRows(rows, row, {
    header: array === stored ? array.names : undefined,
    number: (cell) => (Number.isFinite(Number(cell || Number.NaN)) ? Number(cell) : Number.NaN),
  });
}

/** A first row of 0, 1 and so on may be pandas's header, or data. The `length` of a signal settles that. */
function withLength(table: Table, length: number): Table {
  const numbers = (row: string[] | undefined): row is string[] => row?.every((cell, i) => cell === String(i)) ?? false;
  const { header, sample, number } = table;
  if (!numbers(header ?? sample[0])) return table;
  const rows = header ? [header] : [];
  table.forEachRow((cells) => rows.push(cells));
  const extra = rows.length - length;
  return extra === 0 || extra === 1
    ? tableOfRows(length, (k) => rows[k + extra], { header: undefined, number })
    : table;
}

function axisOf(
  { roles, texts, positions, places, clock }: Reading,
  rows: number[],
  table: Table,
  name: (i: number) => string,
): Axis | undefined {
  const pick = (all: Float64Array): Float64Array => Float64Array.from(rows, (row) => all[row]);
  const { pos, index } = roles;
  if (pos !== undefined) {
    const shown = clock
      ? rows.map((row) => (Number.isNaN(positions[row]) ? "" : String(formatPosition(positions[row], clock))))
      : pick(positions);
    return {
      name: name(pos),
      places: shown,
      values: pick(places),
      clock,
      isTime: clock !== undefined || isNamed(name(pos), "time"),
    };
  }
  if (index === undefined) return undefined;
  const labels = rows.map((row) => texts[index][row]);
  const values = Float64Array.from(labels, (label) => table.number(label) ?? Number.NaN);
  const rises = values.every((value, k) => value > (values[k - 1] ?? -Infinity));
  return {
    name: table.header?.[index] || "row",
    places: values.every(Number.isFinite) ? values : labels,
    values: rises ? values : undefined,
  };
}

function signalsIn(stored: Table, options: Options, note: Note, length: number | undefined): Measurements[] {
  const table = oriented(length === undefined ? stored : withLength(stored, length), { ...options, length }, note);
  const reading = readSeries(table, { ...options, weightColumn: "none" }, note);
  const { roles, numbers, places, series } = reading;
  const name = (i: number): string => (table.header || i >= table.width ? roles.names[i] : "") || String(i + 1);
  const all = series.flatMap(({ rows }) => rows).sort((a, b) => a - b);
  const isPlaced = (row: number): boolean =>
    roles.pos === undefined
      ? roles.index === undefined || reading.texts[roles.index][row] !== ""
      : !Number.isNaN(places[row]);
  const isFilled = (row: number): boolean => roles.signals.some((i) => !Number.isNaN(numbers[i][row]));
  // A row with neither a place nor a value is nothing, unless the matrix has a row for it.
  const kept =
    [all, all.filter(isFilled)].find((rows) => rows.length === length) ??
    all.filter((row) => isFilled(row) || isPlaced(row));
  const numberOf = new Map(kept.map((row, k) => [row, k]));
  const parts = kept.length === length || options.complete ? [{ labels: [], chrom: "", rows: kept }] : series;
  return parts.flatMap(({ labels, chrom, rows: own }) => {
    const rows = own.filter((row) => numberOf.has(row));
    const axis = axisOf(reading, rows, table, name);
    const prefix = parts.length === 1 ? [] : roles.chrom === undefined ? labels : [...labels, chrom];
    return roles.signals
      .filter((i) => rows.some((row) => !Number.isNaN(numbers[i][row])))
      .map((i) => ({
        name: [...prefix, name(i)].join(" "),
        real: Float64Array.from(rows, (row) => numbers[i][row]),
        axis,
        rows: rows.map((row) => numberOf.get(row) ?? 0),
      }));
  });
}

/** Reads the signals of y. `length` is the number of H's rows; a kernel sets none. */
export function readMeasurements(source: string, given: Options, note: Note, length?: number): Measurements[] {
  const { path, variable } = splitSource(source);
  const { table, array, column } = openArray(source, given, note, { vector: true, length });
  const options = {
    ...given,
    column: column === undefined ? given.column : [column],
    except: variable ? [] : given.except,
  };
  return inFile(path, () => {
    if (table) return signalsIn(table, options, note, length);
    if (!array.imaginary)
      return signalsIn(asTable(array, length), options, note, length).map((signal) =>
        array.axis?.places.length === signal.real.length ? { ...signal, axis: array.axis } : signal,
      );
    // A complex array has no axis, so each of its columns is a signal.
    const [real, imaginary] = [array, { ...array.imaginary, names: array.names }].map((part) => {
      const upright = oriented(asTable(part, length), { ...options, length }, note);
      const every = Array.from({ length: upright.width }, (_, i) => String(i + 1));
      return signalsIn(
        upright,
        { column: options.column ?? every, complete: true, transpose: false },
        () => {},
        undefined,
      );
    });
    return real.map((signal, k) => ({ ...signal, axis: undefined, imaginary: imaginary[k].real }));
  });
}

/** One row or column of real numbers, which may stand beside its axis. NaN is allowed with `missing`. */
export function readColumn(
  source: string,
  options: TableOptions,
  note: Note,
  { length, missing }: { length?: number; missing?: boolean } = {},
): Measurements {
  const all = readMeasurements(
    source,
    { ...options, column: undefined, except: undefined, transpose: undefined, complete: true },
    note,
    length,
  );
  return inFile(source, () => {
    const [{ real, imaginary }] = all;
    if (all.length > 1)
      throw new InputError(
        `expected one row or one column of numbers, not ${real.length} x ${all.length}; name a column, as FILE:${all[1].name}`,
      );
    if (imaginary) throw new InputError("expected real numbers, not complex ones");
    if (missing) return all[0];
    // Beside longer columns, a short one ends in blanks.
    const values = splitSource(source).variable ? real.subarray(0, real.findLastIndex(Number.isFinite) + 1) : real;
    const row = values.findIndex(Number.isNaN);
    if (row >= 0) throw new InputError(`row ${row + 1}: a value is missing, or is not a finite number`);
    return { ...all[0], real: values };
  });
}

/** The rows and columns of a file that could hold a picture: one of numbers with no names, and no axis. */
export function pictureSides(source: string, options: TableOptions): number[] | undefined {
  const { table, array, column } = openArray(source, options, () => {}, { vector: true });
  if (column !== undefined || table?.header) return undefined;
  const sides = table ? [table.sample.length, table.width] : [array.rows, array.cols];
  const hasAxis =
    Math.min(...sides) === 2 &&
    readMeasurements(source, { ...options, column: undefined, complete: true }, () => {}).length === 1;
  return hasAxis ? undefined : sides;
}
