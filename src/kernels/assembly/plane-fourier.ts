// The Fourier transform of an image's columns, four at a time and of any length, in Stockham's form.
// A point is four real parts and then four imaginary ones. `roots` holds the parts of w^j for j < n, with w = exp(-2 pi i / n).
import { four, fourOf, minus, plus, quad, setQuad, setTransposed, times, timesPlus } from "./quads";

const POINT: i32 = 8;
/** Columns are fetched a cache line at a time. */
const STRIP: i32 = 16;

function putTurned(y: usize, at: i32, re: v128, im: v128, roots: usize, j: i32): void {
  const cos = fourOf(roots, 2 * j);
  const sin = fourOf(roots, 2 * j + 1);
  setQuad(y, at, minus(times(re, cos), times(im, sin)));
  setQuad(y, at + 4, timesPlus(re, sin, times(im, cos)));
}

function put(y: usize, at: i32, re: v128, im: v128): void {
  setQuad(y, at, re);
  setQuad(y, at + 4, im);
}

/** A stage of radix p is  y[k + p j + m r] = w^(r j) sum_s exp(-2 pi i r s / p) x[k + j + s n/p],  for k < m, and j a multiple of m. */
function radixFour(n: i32, m: i32, x: usize, y: usize, roots: usize, turned: bool): void {
  const q = (n >> 2) * POINT;
  const step = m * POINT;
  for (let j = 0; j < n >> 2; j += m) {
    for (let i = j * POINT, at = 4 * i; i < j * POINT + step; i += POINT, at += POINT) {
      const evenRe = plus(quad(x, i), quad(x, i + 2 * q));
      const evenIm = plus(quad(x, i + 4), quad(x, i + 2 * q + 4));
      const aRe = minus(quad(x, i), quad(x, i + 2 * q));
      const aIm = minus(quad(x, i + 4), quad(x, i + 2 * q + 4));
      const oddRe = plus(quad(x, i + q), quad(x, i + 3 * q));
      const oddIm = plus(quad(x, i + q + 4), quad(x, i + 3 * q + 4));
      const bRe = minus(quad(x, i + q), quad(x, i + 3 * q));
      const bIm = minus(quad(x, i + q + 4), quad(x, i + 3 * q + 4));
      put(y, at, plus(evenRe, oddRe), plus(evenIm, oddIm));
      if (turned) {
        putTurned(y, at + step, plus(aRe, bIm), minus(aIm, bRe), roots, j);
        putTurned(y, at + 2 * step, minus(evenRe, oddRe), minus(evenIm, oddIm), roots, 2 * j);
        putTurned(y, at + 3 * step, minus(aRe, bIm), plus(aIm, bRe), roots, 3 * j);
      } else {
        put(y, at + step, plus(aRe, bIm), minus(aIm, bRe));
        put(y, at + 2 * step, minus(evenRe, oddRe), minus(evenIm, oddIm));
        put(y, at + 3 * step, minus(aRe, bIm), plus(aIm, bRe));
      }
    }
  }
}

/** One radix-2 pass. It comes last, where j = 0. */
function radixTwo(n: i32, x: usize, y: usize): void {
  const q = (n >> 1) * POINT;
  for (let i = 0; i < q; i += 4) {
    setQuad(y, i, plus(quad(x, i), quad(x, i + q)));
    setQuad(y, i + q, minus(quad(x, i), quad(x, i + q)));
  }
}

/** Outputs r and p - r share their sums of cosines and of sines. */
function radixOdd(n: i32, p: i32, m: i32, x: usize, y: usize, roots: usize): void {
  const part = n / p;
  const q = part * POINT;
  const step = m * POINT;
  for (let j = 0; j < part; j += m) {
    for (let i = j * POINT, at = p * i; i < j * POINT + step; i += POINT, at += POINT) {
      let re = quad(x, i);
      let im = quad(x, i + 4);
      for (let s = 1; s < p; s++) {
        re = plus(re, quad(x, i + s * q));
        im = plus(im, quad(x, i + s * q + 4));
      }
      put(y, at, re, im);
      for (let r = 1; 2 * r < p; r++) {
        re = quad(x, i);
        im = quad(x, i + 4);
        let sineRe = four(0);
        let sineIm = sineRe;
        for (let a = i + q, b = i + (p - 1) * q, turn = r * part; a < b; a += q, b -= q) {
          re = timesPlus(fourOf(roots, 2 * turn), plus(quad(x, a), quad(x, b)), re);
          im = timesPlus(fourOf(roots, 2 * turn), plus(quad(x, a + 4), quad(x, b + 4)), im);
          sineRe = timesPlus(fourOf(roots, 2 * turn + 1), minus(quad(x, a), quad(x, b)), sineRe);
          sineIm = timesPlus(fourOf(roots, 2 * turn + 1), minus(quad(x, a + 4), quad(x, b + 4)), sineIm);
          turn += r * part;
          turn -= turn < n ? 0 : n;
        }
        putTurned(y, at + r * step, minus(re, sineIm), plus(im, sineRe), roots, r * j);
        putTurned(y, at + (p - r) * step, plus(re, sineIm), minus(im, sineRe), roots, (p - r) * j);
      }
    }
  }
}

/** Returns whichever of x and y holds the transform of x. */
function transform(n: i32, x: usize, y: usize, roots: usize): usize {
  const either = x ^ y;
  let m = 1;
  for (let p = 3, odd = n >> ctz(n); odd > 1; p += 2) {
    for (; odd % p === 0; odd /= p, m *= p, x ^= either) radixOdd(n, p, m, x, x ^ either, roots);
  }
  for (; 4 * m < n; m <<= 2, x ^= either) radixFour(n, m, x, x ^ either, roots, true);
  if (m === n) return x;
  if (4 * m === n) radixFour(n, m, x, x ^ either, roots, false);
  else radixTwo(n, x, x ^ either);
  return x ^ either;
}

/**
 * Transforms each column of n points, and writes it as a row of `out`, whose rows and columns are padded to whole vectors.
 * Doing this twice transforms an image. `scratch` has room for 5 (n + 4) points.
 */
export function transformColumns(
  n: i32,
  columns: i32,
  re: usize,
  im: usize,
  stride: i32,
  outRe: usize,
  outIm: usize,
  outStride: i32,
  roots: usize,
  scratch: usize,
): void {
  const length = (n + 4) * POINT;
  for (let strip = 0; strip < columns; strip += STRIP) {
    for (let i = 0, from = strip; i < n * POINT; i += POINT, from += stride) {
      put(scratch, i, quad(re, from), quad(im, from));
      put(scratch, i + length, quad(re, from + 4), quad(im, from + 4));
      put(scratch, i + 2 * length, quad(re, from + 8), quad(im, from + 8));
      put(scratch, i + 3 * length, quad(re, from + 12), quad(im, from + 12));
    }
    for (let column = strip; column < min(strip + STRIP, columns); column += 4) {
      const z = transform(n, scratch + (column - strip) * length, scratch + 16 * length, roots);
      for (let k = 0, i = 0; k < n; k += 4, i += 4 * POINT) {
        const at = column * outStride + k;
        setTransposed(outRe, at, outStride, quad(z, i), quad(z, i + 8), quad(z, i + 16), quad(z, i + 24));
        setTransposed(outIm, at, outStride, quad(z, i + 4), quad(z, i + 12), quad(z, i + 20), quad(z, i + 28));
      }
    }
  }
}

/** z <- z times the filter, or with a sign of -1 times its conjugate. */
export function filterSpectrum(n: i32, re: usize, im: usize, filterRe: usize, filterIm: usize, sign: f32): void {
  for (let i = 0; i < n; i += 4) {
    const a = quad(re, i);
    const b = times(four(sign), quad(filterIm, i));
    setQuad(re, i, minus(times(a, quad(filterRe, i)), times(quad(im, i), b)));
    setQuad(im, i, timesPlus(a, b, times(quad(im, i), quad(filterRe, i))));
  }
}
