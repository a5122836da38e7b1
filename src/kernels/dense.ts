// Products with a stored matrix, on arrays of a workspace. `assembly/dense.ts` describes each.
import type { Workspace } from "./workspace.ts";

/** The kernels take rows and columns four at a time. */
export function padded(count: number): number {
  return 4 * Math.ceil(count / 4);
}

/** Entries row after row, with both sides padded. */
export interface StoredRows {
  entries: Float32Array | Float64Array;
  height: number;
  stride: number;
}

export interface ResidualVectors {
  readonly y: Float64Array;
  /** H x, for the x of the last update. */
  readonly product: Float64Array;
  readonly r: Float64Array;
  /** H' r */
  readonly back: Float64Array;
}

const isSingle = (entries: StoredRows["entries"]): boolean => entries.BYTES_PER_ELEMENT === 4;

export function denseEnergy({ kernels }: Workspace, { entries, height, stride }: StoredRows): number {
  return kernels.denseEnergy(entries.byteOffset, isSingle(entries), height, stride);
}

export function denseForward(
  { kernels }: Workspace,
  { entries, height, stride }: StoredRows,
  x: Float64Array,
  out: Float64Array,
): void {
  kernels.denseForward(entries.byteOffset, isSingle(entries), height, stride, x.byteOffset, out.byteOffset);
}

export function denseAdjoint(
  { kernels }: Workspace,
  { entries, height, stride }: StoredRows,
  r: Float64Array,
  out: Float64Array,
): void {
  kernels.denseAdjoint(entries.byteOffset, isSingle(entries), height, stride, r.byteOffset, out.byteOffset);
}

/** The lower triangle of G = A A', for a matrix of doubles. */
export function gram({ kernels }: Workspace, { entries, height, stride }: StoredRows, G: Float64Array): void {
  kernels.gram(entries.byteOffset, height, stride, G.byteOffset);
}

/** The entries of G = A A' that lie within `width` of the diagonal. */
export function gramBand(
  { kernels }: Workspace,
  { entries, height, stride }: StoredRows,
  width: number,
  G: Float64Array,
): void {
  kernels.gramBand(entries.byteOffset, height, stride, width, G.byteOffset);
}

/** r <- keep r + gain (y - H x), then back = H' r, in one read of H. */
export function densePass(
  { kernels }: Workspace,
  { entries, height, stride }: StoredRows,
  { y, product, r, back }: ResidualVectors,
  x: Float64Array,
  keep: number,
  gain: number,
): void {
  kernels.densePass(
    entries.byteOffset,
    isSingle(entries),
    height,
    stride,
    x.byteOffset,
    product.byteOffset,
    y.byteOffset,
    r.byteOffset,
    keep,
    gain,
    back.byteOffset,
  );
}
