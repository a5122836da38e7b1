// The fast Fourier transform of n = 2^k >= 8 points, in Stockham's form, which needs no reordering.
// A complex vector is its n real parts, then its n imaginary parts.
// `roots` holds w^j, w^2j and w^3j for j < n/4 and w = exp(-2 pi i / n), as three such vectors.
import { add, entry, mad, mul, pair, setPair, sub, twice } from "./simd";

function realPart(aRe: v128, aIm: v128, bRe: v128, bIm: v128): v128 {
  return sub(mul(aRe, bRe), mul(aIm, bIm));
}
function imaginaryPart(aRe: v128, aIm: v128, bRe: v128, bIm: v128): v128 {
  return mad(aRe, bIm, mul(aIm, bRe));
}

/** The two lanes belong to neighbours in the output, or in the first stage to entries four apart. */
function put(y: usize, at: i32, value: v128, first: bool): void {
  if (first) {
    v128.store64_lane(y + (at << 3), value, 0);
    v128.store64_lane(y + (at << 3), value, 1, 32);
  } else setPair(y, at, value);
}

function putTurned(n: i32, y: usize, at: i32, re: v128, im: v128, roots: usize, j: i32, first: bool): void {
  const cos = first ? pair(roots, j) : twice(roots, j);
  const sin = first ? pair(roots, j + (n >> 2)) : twice(roots, j + (n >> 2));
  put(y, at, realPart(re, im, cos, sin), first);
  put(y, n + at, imaginaryPart(re, im, cos, sin), first);
}

/** y[k + m (4j + p)] = w^(p j m) sum_q (-i)^(p q) x[k + m j + q n/4], for k < m. */
function quarter(n: i32, m: i32, x: usize, y: usize, roots: usize, first: bool): void {
  const q = n >> 2;
  const xIm = x + (n << 3);
  for (let i = 0; i < q; i += 2) {
    const j = i & -m;
    const at = i + 3 * j;
    const evenRe = add(pair(x, i), pair(x, i + 2 * q));
    const evenIm = add(pair(xIm, i), pair(xIm, i + 2 * q));
    const oddRe = add(pair(x, i + q), pair(x, i + 3 * q));
    const oddIm = add(pair(xIm, i + q), pair(xIm, i + 3 * q));
    const aRe = sub(pair(x, i), pair(x, i + 2 * q));
    const aIm = sub(pair(xIm, i), pair(xIm, i + 2 * q));
    const bRe = sub(pair(x, i + q), pair(x, i + 3 * q));
    const bIm = sub(pair(xIm, i + q), pair(xIm, i + 3 * q));
    put(y, at, add(evenRe, oddRe), first);
    put(y, n + at, add(evenIm, oddIm), first);
    putTurned(n, y, at + m, add(aRe, bIm), sub(aIm, bRe), roots, j, first);
    putTurned(n, y, at + 2 * m, sub(evenRe, oddRe), sub(evenIm, oddIm), roots, j + 2 * q, first);
    putTurned(n, y, at + 3 * m, sub(aRe, bIm), add(aIm, bRe), roots, j + 4 * q, first);
  }
}

/** Transforms x in place. y is scratch. */
export function fft(n: i32, x: usize, y: usize, roots: usize): void {
  quarter(n, 1, x, y, roots, true);
  let from = y;
  let m = 4;
  for (; 4 * m <= n; m <<= 2, from ^= x ^ y) quarter(n, m, from, from ^ x ^ y, roots, false);
  if (m < n) {
    for (let part = 0; part <= n; part += n) {
      for (let i = part; i < part + m; i += 2) {
        const a = pair(from, i);
        const b = pair(from, i + m);
        setPair(x, i, add(a, b));
        setPair(x, i + m, sub(a, b));
      }
    }
  } else if (from !== x) for (let i = 0; i < 2 * n; i += 2) setPair(x, i, pair(from, i));
}

/**
 * Convolves 2n real numbers in place, as the n complex ones z_j = v_2j + i v_(2j+1):  Z_k <- A_k Z_k + B_k conj(Z_(n-k)).
 * `filter` holds A and B, over n. z and y are scratch.
 */
export function convolveReal(n: i32, v: usize, filter: usize, z: usize, y: usize, roots: usize): void {
  for (let j = 0; j < n; j += 2) {
    setPair(z, j, v128.shuffle<f64>(pair(v, 2 * j), pair(v, 2 * j + 2), 0, 2));
    setPair(z, n + j, v128.shuffle<f64>(pair(v, 2 * j), pair(v, 2 * j + 2), 1, 3));
  }
  fft(n, z, y, roots);
  // The parts trade places here and at the end. A transform between two such swaps is n times the inverse.
  for (let k = 0; k < n; k += 2) {
    const mirror = (n - k) & (n - 1);
    const re = f64x2(entry(z, mirror), entry(z, n - k - 1));
    const im = f64x2.neg(f64x2(entry(z, n + mirror), entry(z, 2 * n - k - 1)));
    const aRe = pair(filter, k);
    const aIm = pair(filter, n + k);
    const bRe = pair(filter, 2 * n + k);
    const bIm = pair(filter, 3 * n + k);
    setPair(y, n + k, add(realPart(pair(z, k), pair(z, n + k), aRe, aIm), realPart(re, im, bRe, bIm)));
    setPair(y, k, add(imaginaryPart(pair(z, k), pair(z, n + k), aRe, aIm), imaginaryPart(re, im, bRe, bIm)));
  }
  fft(n, y, z, roots);
  for (let j = 0; j < n; j += 2) {
    setPair(v, 2 * j, v128.shuffle<f64>(pair(y, n + j), pair(y, j), 0, 2));
    setPair(v, 2 * j + 2, v128.shuffle<f64>(pair(y, n + j), pair(y, j), 1, 3));
  }
}
