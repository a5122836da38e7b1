// The one reader for a user's matrix and measurements. A file is known by its contents, not its name.

import { existsSync } from "node:fs";
import { InputError, type Note } from "../../base/errors.ts";
import { suggest } from "../../base/validation.ts";
import { inFile, readBytes } from "../bytes.ts";
import { LIMITS } from "../limits.ts";
import { findTable, isWorkbook, openText, type Table, type TableOptions } from "../table/index.ts";
import { isZip } from "../zip.ts";
import { columnsOf, type Entries, type Variable } from "./entries.ts";
import { hdf5Variables, isHdf5 } from "./hdf5.ts";
import { matVariables } from "./mat.ts";
import { isMatrixMarket, readMatrixMarket } from "./matrix-market.ts";
import { isNpy, readNpy } from "./npy.ts";
import { npzVariables } from "./npz.ts";
import { isOctaveBinary, isOctaveText, octaveBinaryVariables, octaveTextVariables } from "./octave.ts";
import { matrixIn, realParts } from "./text-matrix.ts";

function namedVariable(variables: Variable[], wanted: string): Variable {
  const path = `/${wanted.replace(/^\//, "")}`;
  const named =
    variables.find((variable) => variable.path === path) ??
    variables.find(({ name }) => name === wanted || name === path.slice(1).replaceAll("/", "."));
  if (!named)
    throw new InputError(
      `no variable "${wanted}"; ${suggest(
        wanted,
        variables.map(({ name }) => name),
      )}`,
    );
  if (named.numeric) return named;
  const field = variables.find(({ name, numeric }) => numeric && name.startsWith(`${wanted}.`));
  throw new InputError(
    `"${wanted}" is not a numeric matrix or vector${named.kind ? `, but ${named.kind}` : ""}${field ? `; name one of its fields, as ${field.name}` : ""}`,
  );
}

/** The variable named, or the only one of a fitting shape. */
function chooseVariable(
  stored: Variable[],
  wanted: string | undefined,
  fits: (sizes: number[]) => boolean,
  note: Note,
): Variable {
  // Of two that were saved under one name, loading keeps the later.
  const variables = [...new Map(stored.map((variable) => [variable.path ?? variable.name, variable])).values()];
  if (wanted !== undefined) return namedVariable(variables, wanted);
  const numeric = variables.filter((variable) => variable.numeric && !variable.isAxis);
  if (numeric.length === 0) {
    const other = variables.find(({ kind }) => kind);
    throw new InputError(
      `it holds no numeric matrix or vector${other ? `: "${other.name}" is ${other.kind}` : ""}; save the arrays themselves`,
    );
  }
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

/** Returns the array, or throws if an entry is not finite. With `missing`, such an entry is a missing value. */
export function requireFiniteEntries(array: Entries, missing = false): Entries {
  if (missing) return array;
  if (array.imaginary) requireFiniteEntries(array.imaginary);
  const k = array.values.findIndex((value) => !Number.isFinite(value));
  if (k < 0) return array;
  const [row, column] =
    "columnStarts" in array ? [array.rowIndices[k], columnsOf(array)[k]] : [Math.floor(k / array.cols), k % array.cols];
  throw new InputError(`row ${row + 1}, column ${column + 1}: ${array.values[k]} is not a finite number`);
}

/** `source` is FILE, or FILE:NAME for one of its variables or columns. A variable may be a field, as data.A, or a path. */
export function splitSource(source: string): { path: string; variable?: string } {
  if (existsSync(source)) return { path: source };
  // Either part may hold colons, so the file is the longest start that exists.
  const colons = [...source.matchAll(/(?<=.):(?=.)/g)].map(({ index }) => index);
  const at = colons.findLast((k) => existsSync(source.slice(0, k))) ?? colons.findLast((k) => source[k + 1] !== "\\");
  return at === undefined ? { path: source } : { path: source.slice(0, at), variable: source.slice(at + 1) };
}

/** The variables of a binary file that has names for them. */
function binaryVariables(bytes: Buffer, note: Note): Variable[] | undefined {
  if (isWorkbook(bytes)) return undefined;
  if (isZip(bytes)) return npzVariables(bytes);
  if (isHdf5(bytes)) return hdf5Variables(bytes, note);
  return isOctaveBinary(bytes) ? octaveBinaryVariables(bytes) : matVariables(bytes);
}

/** `column` is the name after the colon, if that named no variable or sheet. */
type Opened = ({ array: Entries; table?: undefined } | { table: Table; array?: undefined }) & { column?: string };

/** Opens a file as an array or, if it is a table of real numbers, as that. A vector may have missing values, and its `length` helps to pick a variable. */
export function openArray(
  source: string,
  given: TableOptions,
  note: Note,
  { vector, length, missing = vector }: { vector: boolean; length?: number; missing?: boolean },
): Opened {
  const { path, variable } = splitSource(source);
  const fits = (sizes: number[]): boolean =>
    vector ? sizes.includes(1) && (length ? sizes.includes(length) : Math.max(...sizes) > 1) : Math.min(...sizes) > 1;
  const chosen = (variables: Variable[]): Opened => ({
    array: requireFiniteEntries(chooseVariable(variables, variable, fits, note).read(), missing),
  });
  return inFile(path, () => {
    const bytes = readBytes(path, LIMITS.binaryBytes);
    if (isNpy(bytes)) return { array: requireFiniteEntries(readNpy(bytes), missing), column: variable };
    const variables = binaryVariables(bytes, note);
    if (variables) return chosen(variables);
    const { text: whole, options, name: column } = openText(bytes, given, note, variable);
    if (isOctaveText(whole)) return chosen(octaveTextVariables(whole));
    if (isMatrixMarket(whole)) return { array: requireFiniteEntries(readMatrixMarket(whole), missing), column };
    const { text, imaginary } = realParts(whole);
    const table = findTable(text, options, note);
    return imaginary ? { array: matrixIn(table, imaginary, note), column } : { table, column };
  });
}

export function readMatrix(source: string, options: TableOptions & { missing?: boolean }, note: Note): Entries {
  const { table, array, column } = openArray(source, options, note, { vector: false, missing: options.missing });
  return inFile(splitSource(source).path, () => {
    if (column !== undefined) throw new InputError(`it has no variable or sheet, so ":${column}" names nothing`);
    return array ?? matrixIn(table, undefined, note, options.missing);
  });
}
