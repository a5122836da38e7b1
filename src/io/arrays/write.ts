// Arrays of doubles, as NumPy's .npz and as a level 5 MAT-file; and images, as .npy and as TIFF.

import { createRequire } from "node:module";
import type { DenseEntries } from "../../operators/dense.ts";
import { transposed } from "./entries.ts";

export type Arrays = Record<string, Float64Array | DenseEntries>;

const bytesOf = (values: ArrayBufferView): Buffer => Buffer.from(values.buffer, values.byteOffset, values.byteLength);

function npy(array: Arrays[string], type = "f8"): Buffer {
  const [shape, values] =
    "rows" in array ? [`${array.rows}, ${array.cols}`, array.values] : [`${array.length},`, array];
  const header = `${`{'descr': '<${type}', 'fortran_order': False, 'shape': (${shape}), }`.padEnd(117)}\n`;
  return Buffer.concat([
    Buffer.from(`\x93NUMPY\x01\0${String.fromCharCode(header.length)}\0${header}`, "latin1"),
    bytesOf(values),
  ]);
}

export function npyImage(real: DenseEntries, imaginary?: Float64Array): Buffer {
  if (!imaginary) return npy(real);
  const values = new Float64Array(2 * imaginary.length).map((_, k) => (k % 2 ? imaginary : real.values)[k >> 1]);
  return npy({ ...real, values }, "c16");
}

/** Encodes an image as a TIFF of 32-bit floats. */
export async function tiffImage({ rows: height, cols: width, values }: DenseEntries): Promise<Uint8Array> {
  const { writeArrayBuffer } = await import("geotiff");
  // Left alone, the library lays a picture over the whole globe.
  const nowhere = { ModelPixelScale: [1, 1, 0], ProjectedCSTypeGeoKey: 0 };
  return new Uint8Array(
    writeArrayBuffer(Float32Array.from(values), { height, width, PhotometricInterpretation: 1, ...nowhere }),
  );
}

export function npzBytes(arrays: Arrays): Uint8Array {
  const { zipSync } = createRequire(import.meta.url)("fflate") as typeof import("fflate");
  const members = Object.entries(arrays).map(([name, array]) => [`${name}.npy`, npy(array)]);
  return zipSync(Object.fromEntries(members), { level: 0, mtime: "2000-01-01" });
}

const INT8 = 1;
const INT32 = 5;
const UINT32 = 6;
const DOUBLE = 9;
const MATRIX = 14;
const DOUBLE_CLASS = 6;

/** A tag of its type and size, and its data, padded to eight bytes. */
function element(type: number, data: Buffer[]): Buffer[] {
  const size = data.reduce((total, { length }) => total + length, 0);
  return [bytesOf(Uint32Array.of(type, size)), ...data, Buffer.alloc(-size & 7)];
}

/** Vectors are columns. */
export function matPieces(arrays: Arrays): Buffer[] {
  const variables = Object.entries(arrays).flatMap(([name, array]) => {
    const [sizes, byColumns] =
      "rows" in array ? [[array.rows, array.cols], transposed(array).values] : [[array.length, 1], array];
    return element(MATRIX, [
      ...element(UINT32, [bytesOf(Uint32Array.of(DOUBLE_CLASS, 0))]),
      ...element(INT32, [bytesOf(Int32Array.from(sizes))]),
      ...element(INT8, [Buffer.from(name)]),
      ...element(DOUBLE, [bytesOf(byColumns)]),
    ]);
  });
  return [Buffer.from(`${"MATLAB 5.0 MAT-file, written by amp-fd".padEnd(124)}\0\x01IM`, "latin1"), ...variables];
}
