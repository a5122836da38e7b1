// MATLAB's MAT-files. Level 5 (-v6, -v7) is a list of tagged elements, each perhaps compressed; level 4 is a list of
// plain headers and matrices.
import { constants, inflateSync } from "node:zlib";
import { InputError } from "../../errors.ts";
import { decompress } from "../bytes.ts";
import { LIMITS, requireWithin } from "../limits.ts";
import { COMPLEX } from "../text/index.ts";
import { binaryNumbers, denseFrom, type Entries, requireShape, sparseFrom } from "./entries.ts";

/** A variable, which is decoded only if it is chosen. */
export interface Variable {
  name: string;
  sizes: number[];
  numeric: boolean;
  read(): Entries;
}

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
const [MATRIX, COMPRESSED] = [14, 15];
const [SPARSE_CLASS, LAST_NUMERIC_CLASS] = [5, 15];
const [COMPLEX_FLAG, LOGICAL_FLAG] = [0x800, 0x200];

const damaged = (): InputError => new InputError("the MAT-file is damaged or cut short");
const word = (bytes: Buffer, at: number, little: boolean): number =>
  little ? bytes.readUInt32LE(at) : bytes.readUInt32BE(at);

/** With `whole` off, the last element may be cut short. */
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

function checkedSparse(
  rows: number,
  cols: number,
  rowOf: Float64Array,
  columnOf: Float64Array,
  values: Float64Array,
): Entries {
  requireShape(rows, cols, values.length);
  const within = (places: Float64Array, size: number): boolean =>
    places.every((place) => Number.isInteger(place) && place >= 0 && place < size);
  if (!within(rowOf, rows) || !within(columnOf, cols)) throw damaged();
  return sparseFrom(rows, cols, rowOf, columnOf, values);
}

function readLevel5(body: Buffer, little: boolean, flags: number, sizes: number[]): Entries {
  if (flags & COMPLEX_FLAG) throw new InputError(COMPLEX);
  const [rows, cols] = sizes;
  const [first, starts, stored] = elements(body, little, true, 6).slice(3);
  if (!first) throw damaged();
  if ((flags & 0xff) !== SPARSE_CLASS) {
    requireShape(rows, cols, rows * cols);
    return denseFrom(rows, cols, true, binaryNumbers(first.data, NUMBER_TYPES[first.type], little, rows * cols));
  }
  requireShape(rows, cols, 0);
  const columnStarts = numbers(starts, little, cols + 1);
  if (columnStarts[0] !== 0 || columnStarts.some((start, i) => !Number.isInteger(start) || start < columnStarts[i - 1]))
    throw damaged();
  const count = columnStarts[cols];
  requireShape(rows, cols, count);
  const rowOf = numbers(first, little, count);
  const columnOf = new Float64Array(count);
  for (let i = 0; i < cols; i++) columnOf.fill(i, columnStarts[i], columnStarts[i + 1]);
  // MATLAB tags the bytes of a logical sparse matrix as doubles.
  const bytesAsDoubles = flags & LOGICAL_FLAG && stored && stored.data.length < 8 * count;
  return checkedSparse(
    rows,
    cols,
    rowOf,
    columnOf,
    numbers(bytesAsDoubles ? { ...stored, type: 2 } : stored, little, count),
  );
}

function level5Variable({ type, data }: Element, little: boolean): Variable[] {
  if (type !== MATRIX && type !== COMPRESSED) return [];
  // The start of a compressed variable is enough to learn its name and size.
  const peek: typeof inflateSync = (bytes, options) =>
    inflateSync(bytes, { ...options, finishFlush: constants.Z_SYNC_FLUSH });
  const head = type === COMPRESSED ? decompress(peek, data.subarray(0, 1024), 2 ** 21) : undefined;
  const [flagWords, shape, name] = elements(head?.subarray(8) ?? data, little, false, 3);
  if (!name) return [];
  const [flags] = numbers(flagWords, little, 1);
  const numeric = (flags & 0xff) >= SPARSE_CLASS && (flags & 0xff) <= LAST_NUMERIC_CLASS;
  const sizes = numeric ? [...numbers(shape, little, Math.min(shape.data.length >> 2, 32))] : [];
  const read = (): Entries => {
    if (!head) return readLevel5(data, little, flags, sizes);
    const size = word(head, 4, little);
    requireWithin(size, LIMITS.binaryBytes, "the variable's decompressed size in bytes");
    return readLevel5(decompress(inflateSync, data, size + 16).subarray(8), little, flags, sizes);
  };
  return name.data.length > 0
    ? [{ name: name.data.toString("latin1"), sizes, numeric: numeric && sizes.length === 2, read }]
    : [];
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
    const entry = binaryNumbers(bytes.subarray(start), type, header.little, rows * cols);
    // A sparse matrix is a table of (row, column, value), whose last row holds its size.
    const sparse = code % 10 === 2;
    if (sparse && (rows < 1 || cols < 3)) throw damaged();
    const sizes = sparse ? [entry(rows - 1), entry(2 * rows - 1)] : [rows, cols];
    const read = (): Entries => {
      if (complex || (sparse && cols > 3)) throw new InputError(COMPLEX);
      if (!sparse) return denseFrom(rows, cols, true, entry);
      const column = (c: number, less: number): Float64Array =>
        new Float64Array(rows - 1).map((_, k) => entry(c * rows + k) - less);
      return checkedSparse(sizes[0], sizes[1], column(0, 1), column(1, 1), column(2, 0));
    };
    variables.push({ name: bytes.toString("latin1", at + 20, start - 1), sizes, numeric: code % 10 !== 1, read });
    at = start + rows * cols * Number(type[1]) * (1 + complex);
  }
  return variables;
}

/** The variables of a MAT-file, or undefined for any other kind of file. */
export function matVariables(bytes: Buffer): Variable[] | undefined {
  const title = bytes.toString("latin1", 0, 10);
  if (title === "MATLAB 7.3")
    throw new InputError("it is a v7.3 MAT-file, which is HDF5; save it again with save(file, '-v7')");
  if (title !== "MATLAB 5.0") return level4Header(bytes, 0) && level4Variables(bytes);
  const little = bytes.toString("latin1", 126, 128) === "IM";
  return elements(bytes.subarray(128), little, true).flatMap((element) => level5Variable(element, little));
}
