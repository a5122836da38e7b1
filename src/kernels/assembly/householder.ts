// G = Q T Q' with T tridiagonal, for a symmetric G given by its lower triangle, in rows of `stride` doubles.
// Q is a product of reflections I - u u', and row k of G ends up holding the u that cleared it.
import { both, entry, mad, mul, pair, setEntry, setPair, sub, total } from "./simd";
import { addScaled, dot } from "./vector";

function rowOf(G: usize, stride: i32, k: i32): usize {
  return G + <usize>k * ((<usize>stride) << 3);
}

/** p = G u on the leading k x k block. */
function symmetricProduct(G: usize, stride: i32, k: i32, u: usize, p: usize): void {
  for (let j = 0; j < k; j++) {
    const row = rowOf(G, stride, j);
    const uj = entry(u, j);
    let sum = both(0);
    for (let i = 0; i + 1 < j; i += 2) {
      sum = mad(pair(row, i), pair(u, i), sum);
      setPair(p, i, mad(pair(row, i), both(uj), pair(p, i)));
    }
    let pj = total(sum) + entry(row, j) * uj;
    if (j & 1) {
      pj += entry(row, j - 1) * entry(u, j - 1);
      setEntry(p, j - 1, entry(p, j - 1) + entry(row, j - 1) * uj);
    }
    setEntry(p, j, pj);
  }
}

/** offDiagonal[k] joins k-1 and k. `p` is scratch. */
export function tridiagonalise(G: usize, n: i32, stride: i32, diagonal: usize, offDiagonal: usize, p: usize): void {
  for (let k = n - 1; k > 0; k--) {
    const u = rowOf(G, stride, k);
    const length = copysign<f64>(Math.sqrt(dot(k, u, u)), entry(u, k - 1));
    setEntry(diagonal, k, entry(u, k));
    setEntry(offDiagonal, k, -length);
    if (Math.abs(length) < 1e-150) continue;
    setEntry(u, k - 1, entry(u, k - 1) + length);
    const scale = 1 / Math.sqrt(length * entry(u, k - 1));
    for (let i = 0; i < k; i++) setEntry(u, i, entry(u, i) * scale);
    // G <- G - u p' - p u', with p = G u - (u'G u / 2) u
    symmetricProduct(G, stride, k, u, p);
    addScaled(k, p, -dot(k, u, p) / 2, u, p);
    for (let j = 0; j < k; j++) {
      const row = rowOf(G, stride, j);
      const uj = both(entry(u, j));
      const pj = both(entry(p, j));
      for (let i = 0; i <= j; i += 2) setPair(row, i, sub(pair(row, i), mad(uj, pair(p, i), mul(pj, pair(u, i)))));
    }
  }
  setEntry(diagonal, 0, entry(G, 0));
}

/** x <- Q' x when `inward`, else x <- Q x. */
export function reflect(G: usize, n: i32, stride: i32, x: usize, inward: bool): void {
  for (let step = 1; step < n; step++) {
    const k = inward ? n - step : step;
    const u = rowOf(G, stride, k);
    addScaled(k, x, -dot(k, u, x), u, x);
  }
}
