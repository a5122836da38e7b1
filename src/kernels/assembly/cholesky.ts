// Cholesky's factor of a symmetric band matrix. Entry (j, i) is at j stride + i, for i from j - width to j.
import { entry, setEntry } from "./simd";
import { dot } from "./vector";

/** L L' = C, in place. Returns ln det L, or NaN if C is not positive definite. */
export function cholesky(L: usize, n: i32, width: i32, stride: i32): f64 {
  let logDeterminant: f64 = 0;
  for (let j = 0; j < n; j++) {
    const first = max(j - width, 0);
    const row = L + 8 * <usize>j * <usize>stride;
    for (let i = first; i < j; i++) {
      const above = L + 8 * <usize>i * <usize>stride;
      setEntry(row, i, (entry(row, i) - dot(i - first, row + 8 * first, above + 8 * first)) / entry(above, i));
    }
    const pivot = entry(row, j) - dot(j - first, row + 8 * first, row + 8 * first);
    if (!(pivot > 0)) return NaN;
    setEntry(row, j, Math.sqrt(pivot));
    logDeterminant += Math.log(pivot) / 2;
  }
  return logDeterminant;
}

/** v <- L^-1 v, for `count` vectors that lie `step` doubles apart. Taken together, none waits for its own last entry. */
export function solveLower(L: usize, n: i32, width: i32, stride: i32, vectors: usize, count: i32, step: i32): void {
  for (let block = 0; block < count; block += 8) {
    for (let j = 0; j < n; j++) {
      const first = max(j - width, 0);
      const row = L + 8 * <usize>j * <usize>stride;
      const inverse = 1 / entry(row, j);
      for (let k = block; k < min(block + 8, count); k++) {
        const v = vectors + 8 * <usize>k * <usize>step;
        setEntry(v, j, (entry(v, j) - dot(j - first, row + 8 * first, v + 8 * first)) * inverse);
      }
    }
  }
}
