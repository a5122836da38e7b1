// MATLAB's MAT-files. Level 5 (-v6, -v7) is a list of tagged elements, each perhaps compressed; level 4 is a list of
// plain headers and matrices.

import { constants, inflateSync } from "node:zlib";
import { InputError } from "../../base/errors.ts";
import { decompress } from "../bytes.ts";
import { LIMITS, requireWithin } from "../limits.ts";
import {
  asMatrix,
  binaryNumbers,
  checkedSparse,
  denseFrom,
  type Entries,
  ownersOf,
  requireMatrix,
  requireShape,
  type Variable,
  withParts,
} from "./entries.ts";

interface Element {
  type: number;
  data: Buffer;
}

const NUMBER_TYPES: Record<number, string> = {
  1: "i1",
  2: "u1",
  3: "i2",
  4: "u2",
  5: "i4",
  6: "u4",
  7: "f4",
  9: "f8",
  12: "i8",
  13: "u8",
};
const LEVEL_4_TYPES = ["f8", "f4", "i4", "i2", "u2", "u1"];
const MATRIX = 14;
const COMPRESSED = 15;
const STRUCT_CLASS = 2;
const SPARSE_CLASS = 5;
const LAST_NUMERIC_CLASS = 15;
const OPAQUE_CLASS = 17;
const KINDS: Record<number, string> = {
  1: "a cell array",
  2: "a struct",
  3: "an object",
  4: "text",
  16: "a function handle",
  17: "an object, such as a table or a string",
};
const DEEPEST_FIELD = 8;
const COMPLEX_FLAG = 0x800;
const LOGICAL_FLAG = 0x200;

const damaged = (): InputError => new InputError("the MAT-file is damaged or cut short");
const word = (bytes: Buffer, at: number, little: boolean): number =>
  little ? bytes.readUInt32LE(at) : bytes.readUInt32BE(at);

/** Splits bytes into a MAT-file's data elements. With `whole` off, the last may be cut short. */
function elements(bytes: Buffer, little: boolean, whole: boolean, most = Infinity): Element[] {
  const found: Element[] = [];
  for (let at = 0; at + 8 <= bytes.length && found.length < most; ) {
    const tag = word(bytes, at, little);
    const small = tag >>> 16 !== 0; // up to four bytes share their eight with the tag
    const [type, size, start] = small ? [tag & 0xffff, tag >>> 16, at + 4] : [tag, word(bytes, at + 4, little), at + 8];
    if (type === 0 || (whole && start + size > bytes.length)) throw damaged();
    found.push({ type, data: bytes.subarray(start, start + size) });
    at = small ? at + 8 : start + (type === COMPRESSED ? size : 8 * Math.ceil(size / 8));
  }
  return found;
}

function numbers(element: Element | undefined, little: boolean, count: number): Float64Array {
  if (!element) throw damaged();
  const entry = binaryNumbers(element.data, NUMBER_TYPES[element.type], little, count);
  return new Float64Array(count).map((_, k) => entry(k));
}

function readLevel5(body: Buffer, little: boolean, flags: number, sizes: number[]): Entries {
  const [rows, cols] = requireMatrix(sizes);
  const stored = elements(body, little, true, 7).slice(3);
  const sparse = (flags & 0xff) === SPARSE_CLASS;
  const parts = stored.slice(sparse ? 2 : 0).slice(0, flags & COMPLEX_FLAG ? 2 : 1);
  if (parts.length < (flags & COMPLEX_FLAG ? 2 : 1)) throw damaged();
  if (!sparse)
    return withParts(parts, ({ data, type }) =>
      denseFrom(rows, cols, true, binaryNumbers(data, NUMBER_TYPES[type], little, rows * cols)),
    );
  const starts = numbers(stored[1], little, cols + 1);
  const count = starts[cols];
  if (!Number.isInteger(count) || count < 0) throw damaged();
  requireShape(rows, cols, count);
  const rowOf = numbers(stored[0], little, count);
  const columnOf = ownersOf(starts, count);
  return withParts(parts, (part) => {
    // MATLAB tags the bytes of a logical sparse matrix as doubles.
    const bytesAsDoubles = flags & LOGICAL_FLAG && part.data.length < 8 * count;
    return checkedSparse(
      rows,
      cols,
      rowOf,
      columnOf,
      numbers(bytesAsDoubles ? { ...part, type: 2 } : part, little, count),
    );
  });
}

/** Reads the fields of a struct. After its header come the length of a field's name, those names, and a variable for each. */
function fieldsOf(body: Buffer, little: boolean, name: string): Variable[] {
  const [length, names, ...fields] = elements(body, little, true).slice(3);
  const [size] = numbers(length, little, 1);
  if (!names || name.split(".").length > DEEPEST_FIELD) return [];
  const fieldName = (k: number): string => names.data.toString("latin1", k * size, (k + 1) * size).split("\0")[0];
  return fields.flatMap((field, k) => level5Variable(field, little, `${name}.${fieldName(k)}`));
}

/** A field of a struct has no name of its own, and is given one. */
function level5Variable({ type, data }: Element, little: boolean, given?: string): Variable[] {
  if (type !== MATRIX && type !== COMPRESSED) return [];
  // The start of a compressed variable is enough to learn its name and size.
  const peek: typeof inflateSync = (bytes, options) =>
    inflateSync(bytes, { ...options, finishFlush: constants.Z_SYNC_FLUSH });
  const head = type === COMPRESSED ? decompress(peek, data.subarray(0, 1024), 2 ** 21) : undefined;
  const [flagWords, shape, own] = elements(head?.subarray(8) ?? data, little, false, 3);
  // An object has no sizes, so its name comes sooner.
  const opaque = flagWords !== undefined && (numbers(flagWords, little, 1)[0] & 0xff) === OPAQUE_CLASS;
  const name = given ?? (opaque ? shape : own)?.data.toString("latin1");
  if (!own || !name) return [];
  const [flags] = numbers(flagWords, little, 1);
  const numeric = (flags & 0xff) >= SPARSE_CLASS && (flags & 0xff) <= LAST_NUMERIC_CLASS;
  const struct = (flags & 0xff) === STRUCT_CLASS;
  const sizes = numeric || struct ? asMatrix([...numbers(shape, little, Math.min(shape.data.length >> 2, 32))]) : [];
  const body = (): Buffer => {
    if (!head) return data;
    const size = word(head, 4, little);
    requireWithin(size, LIMITS.binaryBytes, "the variable's decompressed size in bytes");
    return decompress(inflateSync, data, size + 16).subarray(8);
  };
  const kind = struct && sizes.some((size) => size > 1) ? "an array of structs" : KINDS[flags & 0xff];
  const variable = { name, sizes, numeric, kind, read: () => readLevel5(body(), little, flags, sizes) };
  return struct && sizes.every((size) => size === 1) ? [variable, ...fieldsOf(body(), little, name)] : [variable];
}

/** A level 4 header opens with a number whose decimal digits are the byte order, 0, the precision and the kind. */
function level4Header(bytes: Buffer, at: number): { little: boolean; fields: number[] } | undefined {
  if (at + 20 > bytes.length) return undefined;
  const little = word(bytes, at, true) < 1000;
  const fields = [0, 4, 8, 12, 16].map((offset) => word(bytes, at + offset, little));
  const code = fields[0] - (little ? 0 : 1000);
  return code >= 0 && code < 60 && code % 10 <= 2 && fields[3] <= 1 && fields[4] > 0 && fields[4] < 256
    ? { little, fields }
    : undefined;
}

function level4Variables(bytes: Buffer): Variable[] {
  const variables: Variable[] = [];
  for (let at = 0; at < bytes.length; ) {
    const header = level4Header(bytes, at);
    if (!header) throw damaged();
    const [code, rows, cols, complex, nameLength] = header.fields;
    const type = LEVEL_4_TYPES[Math.floor(code / 10) % 10];
    const start = at + 20 + nameLength;
    const entry = binaryNumbers(bytes.subarray(start), type, header.little, rows * cols * (1 + complex));
    // A sparse matrix is a table of (row, column, value), whose last row holds its size.
    const sparse = code % 10 === 2;
    if (sparse && (rows < 1 || cols < 3)) throw damaged();
    const sizes = sparse ? [entry(rows - 1), entry(2 * rows - 1)] : [rows, cols];
    const read = (): Entries => {
      if (!sparse)
        return withParts(complex ? [0, rows * cols] : [0], (first) =>
          denseFrom(rows, cols, true, (k) => entry(first + k)),
        );
      const column = (c: number, less: number): Float64Array =>
        new Float64Array(rows - 1).map((_, k) => entry(c * rows + k) - less);
      return withParts(cols > 3 ? [2, 3] : [2], (part) =>
        checkedSparse(sizes[0], sizes[1], column(0, 1), column(1, 1), column(part, 0)),
      );
    };
    variables.push({ name: bytes.toString("latin1", at + 20, start - 1), sizes, numeric: code % 10 !== 1, read });
    at = start + rows * cols * Number(type[1]) * (1 + complex);
  }
  return variables;
}

/** The variables of a MAT-file, or undefined for any other kind of file. */
export function matVariables(bytes: Buffer): Variable[] | undefined {
  if (bytes.toString("latin1", 0, 7) !== "MATLAB ") return level4Header(bytes, 0) && level4Variables(bytes);
  const order = bytes.toString("latin1", 126, 128);
  if (order !== "IM" && order !== "MI") return undefined;
  const little = order === "IM";
  // The title does not tell the version. Version 2 is HDF5, which would have been read as that.
  if (bytes[little ? 125 : 124] !== 1) throw damaged();
  return elements(bytes.subarray(128), little, true).flatMap((element) => level5Variable(element, little));
}
