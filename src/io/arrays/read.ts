// The one reader for a user's matrix and measurements. A file is known by its contents, not its name.
import { existsSync } from "node:fs";
import type { Note } from "../../errors.ts";
import { InputError } from "../../errors.ts";
import { suggest } from "../../validation.ts";
import { inFile, readBytes } from "../bytes.ts";
import { GrowingArray } from "../growing.ts";
import { LIMITS, requireWithin } from "../limits.ts";
import { decodeText, findTable, type TextOptions } from "../text/index.ts";
import { columnsOf, type Entries, requireShape } from "./entries.ts";
import { matVariables, type Variable } from "./mat.ts";
import { isMatrixMarket, readMatrixMarket } from "./matrix-market.ts";
import { isNpy, readNpy } from "./npy.ts";

function readDelimited(text: string, options: TextOptions, note: Note, vector: boolean): Entries {
  const types = text.match(/^# type: .*/gm) ?? [];
  if (types.length > 1 || types.some((type) => /sparse|diagonal|range|permutation/.test(type))) {
    throw new InputError(
      "it is in Octave's own text format; save it with save -v7, or one full matrix with save -ascii",
    );
  }
  const table = findTable(text, options, note);
  const first = table.sample.map(([cell]) => table.number(cell));
  const counts = first.length > 2 && first.every((value, j) => value === j + (first[0] === 0 ? 0 : 1));
  const named = /^(|index|idx|row|id|unnamed: 0)$/i.test(table.header?.[0] ?? "none");
  const labelled = table.width > 1 && (named || first.every((value) => value === undefined) || (counts && vector));
  const skipped = [table.header && "a header", labelled && "a first column of row names"].filter(Boolean);
  if (skipped.length > 0) note(`skipped ${skipped.join(" and ")}`);
  if (counts && !labelled && table.width > 1) {
    throw new InputError('its first column counts the rows; remove it, or head it "index" to have it skipped');
  }
  const values = new GrowingArray();
  const cols = table.width - Number(labelled);
  table.forEachRow((cells, line) => {
    for (let i = Number(labelled); i < cells.length; i++) {
      const value = table.number(cells[i]) ?? Number.NaN;
      if (Number.isNaN(value))
        throw new InputError(`line ${line}, column ${i + 1}: "${cells[i].slice(0, 40)}" is not a finite number`);
      values.push(value);
    }
    if (values.length > LIMITS.entries) requireWithin(Infinity, LIMITS.entries, "the number of entries");
  });
  requireShape(values.length / cols, cols, values.length);
  return { rows: values.length / cols, cols, values: values.values };
}

/** The variable named, or the only one of a fitting shape. */
function chooseVariable(
  variables: Variable[],
  wanted: string | undefined,
  fits: (sizes: number[]) => boolean,
  note: Note,
): Variable {
  if (wanted !== undefined) {
    const named = variables.find(({ name }) => name === wanted);
    if (!named)
      throw new InputError(
        `no variable "${wanted}"; ${suggest(
          wanted,
          variables.map(({ name }) => name),
        )}`,
      );
    if (!named.numeric) throw new InputError(`"${wanted}" is not a numeric matrix or vector`);
    return named;
  }
  const numeric = variables.filter((variable) => variable.numeric);
  if (numeric.length === 0)
    throw new InputError("it holds no numeric matrix or vector; save the arrays themselves, not a struct or cell");
  const fitting = numeric.length === 1 ? numeric : numeric.filter(({ sizes }) => fits(sizes));
  const listed = numeric
    .slice(0, 20)
    .map(({ name, sizes }) => `${name} (${sizes.join(" x ")})`)
    .join(", ");
  if (fitting.length !== 1)
    throw new InputError(
      `it holds ${listed}; name the variable after the file, as FILE:${(fitting[0] ?? numeric[0]).name}`,
    );
  note(`took the variable ${fitting[0].name}`);
  return fitting[0];
}

function requireFiniteEntries(array: Entries): Entries {
  const k = array.values.findIndex((value) => !Number.isFinite(value));
  if (k < 0) return array;
  const [row, column] =
    "columnStarts" in array ? [array.rowIndices[k], columnsOf(array)[k]] : [Math.floor(k / array.cols), k % array.cols];
  throw new InputError(`row ${row + 1}, column ${column + 1}: ${array.values[k]} is not a finite number`);
}

/** `source` is FILE, or FILE:VARIABLE for a MAT-file. */
export function splitSource(source: string): { path: string; variable?: string } {
  const [, path, variable] = (!existsSync(source) && /^(.+):([A-Za-z]\w*)$/.exec(source)) || [source, source];
  return { path, variable };
}

/** `length` is given for a vector, as a hint. */
function readArray(source: string, options: TextOptions, note: Note, length?: number): Entries {
  const { path, variable: wanted } = splitSource(source);
  return inFile(path, () => {
    const bytes = readBytes(path, LIMITS.binaryBytes);
    const variables = matVariables(bytes);
    const fits = (sizes: number[]): boolean =>
      length === undefined ? Math.min(...sizes) > 1 : sizes.includes(1) && sizes.includes(length);
    if (variables) return requireFiniteEntries(chooseVariable(variables, wanted, fits, note).read());
    if (wanted !== undefined) throw new InputError(`only a MAT-file has variables, so ":${wanted}" names nothing`);
    if (isNpy(bytes)) return requireFiniteEntries(readNpy(bytes));
    requireWithin(bytes.length, LIMITS.textBytes, "its size in bytes");
    const text = decodeText(bytes, note, options.encoding);
    return isMatrixMarket(text) ? readMatrixMarket(text) : readDelimited(text, options, note, length !== undefined);
  });
}

export function readMatrix(source: string, options: TextOptions, note: Note): Entries {
  return readArray(source, options, note);
}

/** A row or a column. In a MAT-file with several vectors, `length` picks one. */
export function readVector(source: string, options: TextOptions, note: Note, length: number): Float64Array {
  const array = readArray(source, options, note, length);
  const { rows, cols, values } = array;
  if (rows > 1 && cols > 1)
    throw new InputError(`${source}: expected one row or one column of measurements, not ${rows} x ${cols}`);
  if (!("columnStarts" in array)) return values;
  const dense = new Float64Array(rows * cols);
  columnsOf(array).forEach((column, k) => {
    dense[array.rowIndices[k] + column] += values[k];
  });
  return dense;
}
