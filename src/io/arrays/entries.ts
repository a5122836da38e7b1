// What the array readers have in common.
import { InputError } from "../../base/errors.ts";
import type { SparseEntries } from "../../operators/compressed.ts";
import type { DenseEntries } from "../../operators/dense.ts";
import { LIMITS, requireWithin } from "../limits.ts";
import { type Clock, isNamed } from "../table/index.ts";

export type Entries = (DenseEntries | SparseEntries) & {
  /** The imaginary parts, if the array is complex. The other entries are then the real parts. */
  imaginary?: DenseEntries | SparseEntries;
  /** The names of its columns, if it had a header. */
  names?: string[];
  /** The labels of its rows, if the file has them. */
  axis?: Axis;
};

/** The time or the place at which each measurement was taken. */
export interface Axis {
  name: string;
  /** As they are shown. */
  places: Float64Array | string[];
  /** As numbers, if they measure a distance along the signal. */
  values?: Float64Array;
  clock?: Clock;
  isTime?: boolean;
}

export const axisOf = (name: string, values: Float64Array): Axis => ({
  name,
  places: values,
  values,
  isTime: isNamed(name, "time"),
});

/** A variable, which is decoded only if it is chosen. */
export interface Variable {
  name: string;
  /** In an HDF5 file, where names may hold dots. */
  path?: string;
  sizes: number[];
  numeric: boolean;
  /** What it is, if it is not numeric. */
  kind?: string;
  /** Whether it is the axis of another. */
  isAxis?: boolean;
  read(): Entries;
}

/** Builds the real part, and the imaginary one if there is one. */
export function withParts<Part>([real, imaginary]: (Part | undefined)[], build: (part: Part) => Entries): Entries {
  return { ...build(real as Part), ...(imaginary === undefined ? {} : { imaginary: build(imaginary) }) };
}

/** Sizes with no more than two if they can be, and no fewer. */
export function asMatrix(sizes: number[]): number[] {
  const [rows = 1, cols = 1, ...rest] = sizes.length > 2 ? sizes.filter((size) => size !== 1) : sizes;
  return [rows, cols, ...rest];
}

export function requireMatrix(sizes: number[]): [rows: number, cols: number] {
  const [rows, ...rest] = sizes;
  const cols = rest.reduce((a, b) => a * b, 1);
  if (rest.length > 1)
    throw new InputError(
      `the array is ${sizes.length}-D, ${sizes.join(" x ")}; if each of its ${rows} slices is one mask, reshape it to ${rows} x ${cols}, in the order that x runs through a mask. Several coils, colours or slices of an image are not taken together`,
    );
  requireShape(rows, cols, 0);
  return [rows, cols];
}

export function requireShape(rows: number, cols: number, stored: number): void {
  if (![rows, cols].every((size) => Number.isInteger(size) && size > 0))
    throw new InputError(`the array is empty or has no valid shape (${rows} x ${cols})`);
  requireWithin(Math.max(rows, cols), LIMITS.length, "the array's longer side");
  requireWithin(stored, LIMITS.entries, `the number of entries of a ${rows} x ${cols} array`);
}

/** Builds a matrix from `entry(k)`, the k-th value in storage order. */
export function denseFrom(rows: number, cols: number, byColumns: boolean, entry: (k: number) => number): DenseEntries {
  requireShape(rows, cols, rows * cols);
  const values = new Float64Array(rows * cols);
  for (let k = 0; k < values.length; k++) values[byColumns ? (k % rows) * cols + Math.floor(k / rows) : k] = entry(k);
  return { rows, cols, values };
}

/** Compresses (row, column, value) triples, counted from 0. */
export function sparseFrom(
  rows: number,
  cols: number,
  rowOf: ArrayLike<number>,
  columnOf: ArrayLike<number>,
  entries: ArrayLike<number>,
): SparseEntries {
  const columnStarts = new Int32Array(cols + 1);
  for (let k = 0; k < entries.length; k++) columnStarts[columnOf[k] + 1]++;
  for (let i = 0; i < cols; i++) columnStarts[i + 1] += columnStarts[i];
  const next = columnStarts.slice();
  const rowIndices = new Int32Array(entries.length);
  const values = new Float64Array(entries.length);
  for (let k = 0; k < entries.length; k++) {
    const place = next[columnOf[k]]++;
    rowIndices[place] = rowOf[k];
    values[place] = entries[k];
  }
  return { rows, cols, columnStarts, rowIndices, values };
}

const damagedSparse = (): InputError => new InputError("its sparse matrix is damaged: an index lies outside it");

export function checkedSparse(
  rows: number,
  cols: number,
  rowOf: Float64Array,
  columnOf: Float64Array,
  values: Float64Array,
): Entries {
  requireShape(rows, cols, values.length);
  const within = (places: Float64Array, size: number): boolean =>
    places.length === values.length && places.every((place) => Number.isInteger(place) && place >= 0 && place < size);
  if (!within(rowOf, rows) || !within(columnOf, cols)) throw damagedSparse();
  return sparseFrom(rows, cols, rowOf, columnOf, values);
}

/** Returns the stretch that each of `count` entries lies in, given where each stretch starts and the last one ends. */
export function ownersOf(starts: Float64Array, count: number): Float64Array {
  if (
    starts[0] !== 0 ||
    starts.at(-1) !== count ||
    starts.some((start, i) => !Number.isInteger(start) || start < starts[i - 1])
  )
    throw damagedSparse();
  const owners = new Float64Array(count);
  for (let i = 0; i + 1 < starts.length; i++) owners.fill(i, starts[i], starts[i + 1]);
  return owners;
}

/** Every entry, row after row. */
export function toDense(matrix: Entries): Float64Array {
  const { rows, cols, values } = matrix;
  if (!("columnStarts" in matrix)) return values;
  requireShape(rows, cols, rows * cols);
  const dense = new Float64Array(rows * cols);
  columnsOf(matrix).forEach((column, k) => {
    dense[matrix.rowIndices[k] * cols + column] += values[k];
  });
  return dense;
}

/** The column of each stored entry. */
export function columnsOf({ cols, columnStarts, values }: SparseEntries): Int32Array {
  const columns = new Int32Array(values.length);
  for (let i = 0; i < cols; i++) columns.fill(i, columnStarts[i], columnStarts[i + 1]);
  return columns;
}

/** The plain transpose, not the conjugate one. */
export function transposed(matrix: Entries): Entries {
  return withParts<DenseEntries | SparseEntries>([matrix, matrix.imaginary], (part) => {
    const { rows, cols, values } = part;
    return "columnStarts" in part
      ? sparseFrom(cols, rows, columnsOf(part), part.rowIndices, values)
      : denseFrom(cols, rows, true, (k) => values[k]);
  });
}

function halfFloat(bits: number): number {
  const exponent = (bits >> 10) & 31;
  const fraction = (bits & 1023) / 1024;
  const size =
    exponent === 31
      ? fraction > 0
        ? Number.NaN
        : Infinity
      : exponent === 0
        ? fraction * 2 ** -14
        : (1 + fraction) * 2 ** (exponent - 15);
  return bits >> 15 ? -size : size;
}

/** The x87 long double, padded to 16 bytes. */
function longDouble(view: DataView, at: number, little: boolean): number {
  const top = view.getUint16(at + (little ? 8 : 6), little);
  const mantissa = Number(view.getBigUint64(at + (little ? 0 : 8), little)) / 2 ** 63;
  // NumPy gives the same name to the 128-bit float of ARM, whose exponent lies in the padding, and which has no leading 1.
  const padding = view.getUint16(at + (little ? 14 : 0), little) & 32767;
  if (mantissa < 1 && (mantissa > 0 || (top & 32767) > 0 || Math.abs(padding - 16383) < 64))
    throw new InputError("its long doubles are not those of x86; save the array as float64");
  const size = mantissa * 2 ** ((top & 32767) - 16383);
  return top >> 15 ? -size : size;
}

/** Keyed as NumPy names them: the kind, then the size in bytes. */
const READERS: Record<string, (view: DataView, at: number, little: boolean) => number> = {
  b1: (view, at) => view.getUint8(at),
  i1: (view, at) => view.getInt8(at),
  u1: (view, at) => view.getUint8(at),
  i2: (view, at, little) => view.getInt16(at, little),
  u2: (view, at, little) => view.getUint16(at, little),
  i4: (view, at, little) => view.getInt32(at, little),
  u4: (view, at, little) => view.getUint32(at, little),
  i8: (view, at, little) => Number(view.getBigInt64(at, little)),
  u8: (view, at, little) => Number(view.getBigUint64(at, little)),
  f2: (view, at, little) => halfFloat(view.getUint16(at, little)),
  f4: (view, at, little) => view.getFloat32(at, little),
  f8: (view, at, little) => view.getFloat64(at, little),
  f16: longDouble,
};

/** A reader of the first `count` numbers in `bytes`, once it is sure that they are all there. */
export function binaryNumbers(
  bytes: Buffer,
  type: string | undefined,
  little: boolean,
  count: number,
): (k: number) => number {
  if (type === undefined || !Object.hasOwn(READERS, type))
    throw new InputError("its entries are not numbers; save a plain numeric array");
  const size = Number(type.slice(1));
  if (bytes.length < count * size)
    throw new InputError(`it is cut short: ${count} entries need ${count * size} bytes, and ${bytes.length} are there`);
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const read = READERS[type];
  return (k) => read(view, k * size, little);
}
