// The one reader for a user's matrix and measurements. A file is known by its contents, not its name.

import { existsSync } from "node:fs";
import type { Note } from "../../errors.ts";
import { InputError } from "../../errors.ts";
import { suggest } from "../../validation.ts";
import { inFile, readBytes } from "../bytes.ts";
import { LIMITS, requireWithin } from "../limits.ts";
import { decodeText, type TextOptions } from "../text/index.ts";
import { isZip } from "../zip.ts";
import { readDelimited } from "./delimited.ts";
import type { Variable } from "./entries.ts";
import { columnsOf, type Entries, toDense } from "./entries.ts";
import { hdf5Variables, isHdf5 } from "./hdf5.ts";
import { matVariables } from "./mat.ts";
import { isMatrixMarket, readMatrixMarket } from "./matrix-market.ts";
import { isNpy, readNpy } from "./npy.ts";
import { npzVariables } from "./npz.ts";
import { isOctaveBinary, isOctaveText, octaveBinaryVariables, octaveTextVariables } from "./octave.ts";

/** The variable named, or the only one of a fitting shape. */
function chooseVariable(
  variables: Variable[],
  wanted: string | undefined,
  fits: (sizes: number[]) => boolean,
  note: Note,
): Variable {
  if (wanted !== undefined) {
    const named = variables.find(
      ({ name }) => name === wanted.replace(/^\//, "").replaceAll("/", ".") || name === wanted,
    );
    if (!named)
      throw new InputError(
        `no variable "${wanted}"; ${suggest(
          wanted,
          variables.map(({ name }) => name),
        )}`,
      );
    const field = variables.find(({ name, numeric }) => numeric && name.startsWith(`${wanted}.`));
    if (!named.numeric)
      throw new InputError(
        `"${wanted}" is not a numeric matrix or vector${field ? `; name one of its fields, as ${field.name}` : ""}`,
      );
    return named;
  }
  const numeric = variables.filter((variable) => variable.numeric);
  if (numeric.length === 0)
    throw new InputError("it holds no numeric matrix or vector; save the arrays themselves, not a cell array");
  const fitting = numeric.length === 1 ? numeric : numeric.filter(({ sizes }) => fits(sizes));
  const listed = numeric
    .slice(0, 20)
    .map(({ name, sizes }) => `${name} (${sizes.join(" x ")})`)
    .join(", ");
  if (fitting.length !== 1)
    throw new InputError(
      `it holds ${listed}; name the variable after the file, as FILE:${(fitting[0] ?? numeric[0]).name}`,
    );
  if (variables.length > 1) note(`took the variable ${fitting[0].name}`);
  return fitting[0];
}

/** With `missing`, NaN is allowed. */
function requireFiniteEntries(array: Entries, missing: boolean): Entries {
  if (array.imaginary) requireFiniteEntries(array.imaginary, missing);
  const k = array.values.findIndex((value) => !Number.isFinite(value) && !(missing && Number.isNaN(value)));
  if (k < 0) return array;
  const [row, column] =
    "columnStarts" in array ? [array.rowIndices[k], columnsOf(array)[k]] : [Math.floor(k / array.cols), k % array.cols];
  throw new InputError(`row ${row + 1}, column ${column + 1}: ${array.values[k]} is not a finite number`);
}

/** `source` is FILE, or FILE:VARIABLE for a file of several. A variable may be a field, as data.A. */
export function splitSource(source: string): { path: string; variable?: string } {
  const [, path, variable] = (!existsSync(source) && /^(.+):(\/?[A-Za-z_][\w./]*)$/.exec(source)) || [source, source];
  return { path, variable };
}

/** The variables of a file that has names for them, or else its one array. */
function openArrays(bytes: Buffer, options: TextOptions, note: Note, vector: boolean): Variable[] | (() => Entries) {
  if (isNpy(bytes)) return () => readNpy(bytes);
  if (isZip(bytes)) return npzVariables(bytes);
  if (isHdf5(bytes)) return hdf5Variables(bytes);
  if (isOctaveBinary(bytes)) return octaveBinaryVariables(bytes);
  const variables = matVariables(bytes);
  if (variables) return variables;
  requireWithin(bytes.length, LIMITS.textBytes, "its size in bytes");
  const text = decodeText(bytes, note, options.encoding);
  if (isOctaveText(text)) return octaveTextVariables(text);
  return () => (isMatrixMarket(text) ? readMatrixMarket(text) : readDelimited(text, options, note, vector));
}

/** A vector may have missing values. Among several variables, its `length` helps to pick one. */
export function readArray(
  source: string,
  options: TextOptions,
  note: Note,
  { vector, length }: { vector: boolean; length?: number },
): Entries {
  const { path, variable } = splitSource(source);
  const fits = (sizes: number[]): boolean =>
    vector ? sizes.includes(1) && (length ? sizes.includes(length) : Math.max(...sizes) > 1) : Math.min(...sizes) > 1;
  return inFile(path, () => {
    const opened = openArrays(readBytes(path, LIMITS.binaryBytes), options, note, vector);
    if (Array.isArray(opened)) return requireFiniteEntries(chooseVariable(opened, variable, fits, note).read(), vector);
    if (variable !== undefined)
      throw new InputError(`it holds one array with no name, so ":${variable}" names nothing`);
    return requireFiniteEntries(opened(), vector);
  });
}

export function readMatrix(source: string, options: TextOptions, note: Note): Entries {
  return readArray(source, options, note, { vector: false });
}

/** A row or a column of real numbers, with none missing. */
export function readVector(source: string, options: TextOptions, note: Note, length?: number): Float64Array {
  const array = readArray(source, options, note, { vector: true, length });
  return inFile(source, () => {
    if (array.rows > 1 && array.cols > 1)
      throw new InputError(`expected one row or one column of numbers, not ${array.rows} x ${array.cols}`);
    if (array.imaginary) throw new InputError("expected real numbers, not complex ones");
    return toDense(requireFiniteEntries(array, false));
  });
}
