// Products with a dense matrix, stored by rows. Rows and columns are padded with zeros to multiples of four.
//
// A pass computes  r <- keep r + gain (y - H x)  and  back = H' r  in one read of H: r_j needs only row j,
// so each block of four rows is added into `back` while it is still in cache.
import { add, both, entry, mad, mul, pair, setEntry, setPair, total } from "./simd";

/** Entries i and i + 1 of a row of floats or doubles, as doubles. */
function widened<T>(row: usize, i: i32): v128 {
  return sizeof<T>() === 4 ? f64x2.promote_low_f32x4(v128.load64_zero(row + (i << 2))) : pair(row, i);
}

/** out[j..j+3] = rows j..j+3 times x */
function dotRows<T>(H: usize, j: i32, cols: i32, x: usize, out: usize): void {
  const step = <usize>cols * sizeof<T>();
  const row = H + <usize>j * step;
  let a = both(0);
  let b = a;
  let c = a;
  let d = a;
  for (let i = 0; i < cols; i += 2) {
    const xi = pair(x, i);
    a = mad(widened<T>(row, i), xi, a);
    b = mad(widened<T>(row + step, i), xi, b);
    c = mad(widened<T>(row + 2 * step, i), xi, c);
    d = mad(widened<T>(row + 3 * step, i), xi, d);
  }
  setPair(out, j, f64x2(total(a), total(b)));
  setPair(out, j + 2, f64x2(total(c), total(d)));
}

/** out += rows j..j+3, weighted by r[j..j+3] */
function addRows<T>(H: usize, j: i32, cols: i32, r: usize, out: usize): void {
  const step = <usize>cols * sizeof<T>();
  const row = H + <usize>j * step;
  const a = both(entry(r, j));
  const b = both(entry(r, j + 1));
  const c = both(entry(r, j + 2));
  const d = both(entry(r, j + 3));
  for (let i = 0; i < cols; i += 2) {
    const upper = mad(widened<T>(row, i), a, mul(widened<T>(row + step, i), b));
    const lower = mad(widened<T>(row + 2 * step, i), c, mul(widened<T>(row + 3 * step, i), d));
    setPair(out, i, add(pair(out, i), add(upper, lower)));
  }
}

function updateResidual(j: i32, product: usize, y: usize, r: usize, keep: f64, gain: f64): void {
  for (let k = j; k < j + 4; k++) setEntry(r, k, keep * entry(r, k) + gain * (entry(y, k) - entry(product, k)));
}

/** out = H x, in double precision. */
export function denseForward(H: usize, single: bool, rows: i32, cols: i32, x: usize, out: usize): void {
  for (let j = 0; j < rows; j += 4) {
    if (single) dotRows<f32>(H, j, cols, x, out);
    else dotRows<f64>(H, j, cols, x, out);
  }
}

/** out = H' r, in double precision. */
export function denseAdjoint(H: usize, single: bool, rows: i32, cols: i32, r: usize, out: usize): void {
  memory.fill(out, 0, cols << 3);
  for (let j = 0; j < rows; j += 4) {
    if (single) addRows<f32>(H, j, cols, r, out);
    else addRows<f64>(H, j, cols, r, out);
  }
}

/** One pass over a matrix of doubles. */
export function doublePass(
  H: usize,
  rows: i32,
  cols: i32,
  x: usize,
  product: usize,
  y: usize,
  r: usize,
  keep: f64,
  gain: f64,
  back: usize,
): void {
  memory.fill(back, 0, cols << 3);
  for (let j = 0; j < rows; j += 4) {
    dotRows<f64>(H, j, cols, x, product);
    updateResidual(j, product, y, r, keep, gain);
    addRows<f64>(H, j, cols, r, back);
  }
}

function madFloats(a: v128, b: v128, c: v128): v128 {
  return f32x4.add(f32x4.mul(a, b), c);
}

function totalFloats(a: v128): f64 {
  return total(add(f64x2.promote_low_f32x4(a), f64x2.promote_low_f32x4(v128.shuffle<f64>(a, a, 1, 0))));
}

/** change = (x - previous) / unit as floats, then previous = x. Entries that would be denormal become zero. */
export function narrowChange(cols: i32, x: usize, previous: usize, unit: f64, change: usize): void {
  const scale = both(1 / unit);
  for (let i = 0; i < cols; i += 2) {
    const d = mul(f64x2.sub(pair(x, i), pair(previous, i)), scale);
    const kept = v128.and(d, f64x2.gt(f64x2.abs(d), both(1e-20)));
    v128.store64_lane(change + (i << 2), f32x4.demote_f64x2_zero(kept), 0);
    setPair(previous, i, pair(x, i));
  }
}

/**
 * One pass over a matrix of floats: product += unit H change, then r and back as above. `sum` is scratch for
 * back / rUnit in floats. Each sweep dots one block while it adds in the block before, so that the reads from
 * main memory never pause.
 */
export function singlePass(
  H: usize,
  rows: i32,
  cols: i32,
  change: usize,
  unit: f64,
  product: usize,
  y: usize,
  r: usize,
  keep: f64,
  gain: f64,
  rUnit: f64,
  sum: usize,
  back: usize,
): void {
  const step = (<usize>cols) << 2;
  memory.fill(sum, 0, step);
  let r0 = f32x4.splat(0);
  let r1 = r0;
  let r2 = r0;
  let r3 = r0;
  let behind = H;
  for (let j = 0; j <= rows; j += 4) {
    const ahead = j < rows ? H + <usize>j * step : behind;
    let a = f32x4.splat(0);
    let b = a;
    let c = a;
    let d = a;
    for (let i: usize = 0; i < step; i += 16) {
      const dx = v128.load(change + i);
      const next = ahead + i;
      a = madFloats(v128.load(next), dx, a);
      b = madFloats(v128.load(next + step), dx, b);
      c = madFloats(v128.load(next + 2 * step), dx, c);
      d = madFloats(v128.load(next + 3 * step), dx, d);
      const last = behind + i;
      const upper = madFloats(v128.load(last), r0, f32x4.mul(v128.load(last + step), r1));
      const lower = madFloats(v128.load(last + 2 * step), r2, f32x4.mul(v128.load(last + 3 * step), r3));
      v128.store(sum + i, f32x4.add(v128.load(sum + i), f32x4.add(upper, lower)));
    }
    if (j === rows) break;
    setPair(product, j, mad(f64x2(totalFloats(a), totalFloats(b)), both(unit), pair(product, j)));
    setPair(product, j + 2, mad(f64x2(totalFloats(c), totalFloats(d)), both(unit), pair(product, j + 2)));
    updateResidual(j, product, y, r, keep, gain);
    r0 = f32x4.splat(<f32>(entry(r, j) / rUnit));
    r1 = f32x4.splat(<f32>(entry(r, j + 1) / rUnit));
    r2 = f32x4.splat(<f32>(entry(r, j + 2) / rUnit));
    r3 = f32x4.splat(<f32>(entry(r, j + 3) / rUnit));
    behind = ahead;
  }
  for (let i = 0; i < cols; i += 2) setPair(back, i, mul(widened<f32>(sum, i), both(rUnit)));
}

/** The sum of the squared entries of H. */
export function denseEnergy(H: usize, single: bool, rows: i32, cols: i32): f64 {
  let even = both(0);
  let odd = even;
  for (let j = 0; j < rows; j++) {
    const row = H + <usize>j * <usize>cols * (single ? 4 : 8);
    for (let i = 0; i < cols; i += 4) {
      const a = single ? widened<f32>(row, i) : pair(row, i);
      const b = single ? widened<f32>(row, i + 2) : pair(row, i + 2);
      even = mad(a, a, even);
      odd = mad(b, b, odd);
    }
  }
  return total(add(even, odd));
}

/** The lower triangle of G = A A' (rows x rows), for a matrix of doubles. */
export function gram(A: usize, rows: i32, cols: i32, G: usize): void {
  for (let block = 0; block < rows; block += 16) {
    for (let j = block; j < rows; j++) {
      const row = A + <usize>j * ((<usize>cols) << 3);
      for (let k = block; k < block + 16 && k <= j; k += 4) {
        dotRows<f64>(A, k, cols, row, G + <usize>j * ((<usize>rows) << 3));
      }
    }
  }
}
