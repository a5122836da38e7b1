// Products with a dense matrix, stored by rows. Rows and columns are padded with zeros to multiples of four.
//
// A pass computes  r <- keep r + gain (y - H x)  and  back = H' r  in one read of H: r_j needs only row j,
// so each block of four rows is added into `back` while it is still in cache.
import { add, addToPair, both, entry, mad, mul, pair, setEntry, setPair, total, widened } from "./simd";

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
    addToPair(out, i, add(upper, lower));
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

function pass<T>(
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
    dotRows<T>(H, j, cols, x, product);
    updateResidual(j, product, y, r, keep, gain);
    addRows<T>(H, j, cols, r, back);
  }
}

export function densePass(
  H: usize,
  single: bool,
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
  if (single) pass<f32>(H, rows, cols, x, product, y, r, keep, gain, back);
  else pass<f64>(H, rows, cols, x, product, y, r, keep, gain, back);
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

/** The entries of G = A A' that lie within `width` of the diagonal, on both sides of it. */
export function gramBand(A: usize, rows: i32, cols: i32, width: i32, G: usize): void {
  const step = (<usize>rows) << 3;
  for (let j = 0; j < rows; j++) {
    const first = max(j - width, 0) & ~3;
    for (let k = first; k <= j; k += 4) dotRows<f64>(A, k, cols, A + <usize>j * ((<usize>cols) << 3), G + j * step);
    for (let k = first; k < j; k++) setEntry(G + k * step, j, entry(G + j * step, k));
  }
}
