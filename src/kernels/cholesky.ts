// Symmetric band matrices and their Cholesky factors, in a workspace. `assembly/cholesky.ts` describes each kernel.
import type { Workspace } from "./workspace.ts";

/** Entry (j, i) is entries[j stride + i], for i from j - width to j. */
export interface Band {
  entries: Float64Array;
  size: number;
  width: number;
  /** If it is the width, rows lie end to end, and nothing outside the band is stored. */
  stride: number;
}

/** Returns ln det L, or NaN if the matrix is not positive definite. */
export function cholesky({ kernels }: Workspace, { entries, size, width, stride }: Band): number {
  return kernels.cholesky(entries.byteOffset, size, width, stride);
}

/** v <- L^-1 v, for each of the vectors that start every `step` entries. */
export function solveLower({ kernels }: Workspace, L: Band, vectors: Float64Array, step = vectors.length): void {
  const count = Math.ceil(vectors.length / step);
  kernels.solveLower(L.entries.byteOffset, L.size, L.width, L.stride, vectors.byteOffset, count, step);
}

/** v <- L'^-1 v */
export function solveUpper({ entries, size, width, stride }: Band, v: Float64Array): void {
  for (let j = size - 1; j >= 0; j--) {
    v[j] /= entries[j * stride + j];
    for (let i = Math.max(j - width, 0); i < j; i++) v[i] -= entries[j * stride + i] * v[j];
  }
}
