// The inner loops of the Gibbs sampler: updates of its fit, and the weights of its moves. `solvers/gibbs/` has the model.
// The fit is one matrix W, in rows of `stride` doubles of which `width`, a multiple of four, are in use.
import { add, both, div, entry, exp2, greater, mad, mul, pair, setEntry, setPair, square, sub, total } from "./simd";
import { addScaled } from "./vector";

/** The widest window of a pair move, and room for three of its rows. */
const WINDOW: i32 = 32;
const SCRATCH: usize = memory.data(3 * 8 * (WINDOW + 2), 16);

function rowOf(W: usize, stride: i32, k: i32): usize {
  return W + 8 * <usize>k * <usize>stride;
}

/** out += scale sum_k W[k][column] W[k][from..from+width), over K rows. */
function addRows(W: usize, stride: i32, K: i32, column: i32, scale: f64, from: i32, width: i32, out: usize): void {
  const step: usize = 8 * stride;
  let k = 0;
  for (; k + 3 < K; k += 4) {
    const row = rowOf(W, stride, k);
    const a = both(scale * entry(row, column));
    const b = both(scale * entry(row + step, column));
    const c = both(scale * entry(row + 2 * step, column));
    const d = both(scale * entry(row + 3 * step, column));
    for (let i = 0, at = row + 8 * from; i < width; i += 2, at += 16) {
      const upper = mad(v128.load(at), a, mul(v128.load(at + step), b));
      const lower = mad(v128.load(at + 2 * step), c, mul(v128.load(at + 3 * step), d));
      setPair(out, i, add(pair(out, i), add(upper, lower)));
    }
  }
  for (; k < K; k++)
    addScaled(width, out, scale * entry(rowOf(W, stride, k), column), rowOf(W, stride, k) + 8 * from, out);
}

/** With r the first n entries of a row and zeta the next: S += sign r^2 and Q += sign zeta r. */
function account(n: i32, row: usize, sign: f64, S: usize, Q: usize): void {
  const zeta = both(sign * entry(row, n));
  for (let i = 0; i < n; i += 2) {
    setPair(S, i, mad(both(sign), square(pair(row, i)), pair(S, i)));
    setPair(Q, i, mad(zeta, pair(row, i), pair(Q, i)));
  }
}

/** Row K holds [G_j | b_j | e]. It becomes (that - p'W) / sqrt(d), where p is column j of the rows above. */
export function appendJump(
  W: usize,
  stride: i32,
  width: i32,
  K: i32,
  n: i32,
  site: i32,
  d: f64,
  S: usize,
  Q: usize,
): void {
  const row = rowOf(W, stride, K);
  addRows(W, stride, K, site, -1, 0, width, row);
  const scale = both(1 / Math.sqrt(d));
  for (let i = 0; i < width; i += 2) setPair(row, i, mul(pair(row, i), scale));
  account(n, row, -1, S, Q);
}

/** Reflects the K rows so that only the last has an entry in `column`, and gives that row back to S and Q. */
export function dropJump(W: usize, stride: i32, width: i32, K: i32, n: i32, column: i32, S: usize, Q: usize): void {
  let squares: f64 = 0;
  for (let k = 0; k < K; k++) squares += entry(rowOf(W, stride, k), column) * entry(rowOf(W, stride, k), column);
  const last = rowOf(W, stride, K - 1);
  const corner = entry(last, column);
  const length = copysign<f64>(Math.sqrt(squares), corner);
  // With e the column, and its last entry moved out by `length`: image = 2 e'W / |e|^2. The spare row K holds it.
  const image = rowOf(W, stride, K);
  const scale = 1 / (length * (length + corner));
  memory.fill(image, 0, 8 * width);
  addRows(W, stride, K, column, scale, 0, width, image);
  addScaled(width, image, scale * length, last, image);
  for (let k = 0; k < K - 1; k++) {
    const row = rowOf(W, stride, k);
    addScaled(width, row, -entry(row, column), image, row);
    setEntry(row, column, 0);
  }
  addScaled(width, last, -(corner + length), image, last);
  account(n, last, 1, S, Q);
}

/**
 * The Bayes factor of one more jump of ridge t at each site, times a factor that all share, as amplitude 2^power:
 *   sqrt(t / d) exp(Q^2 / (2 noise d)),   d = max(S, 0) + t
 * Writes an even number of choices, with an amplitude of zero past `count`.
 */
export function scoreSites(
  count: i32,
  S: usize,
  Q: usize,
  t: f64,
  noise: f64,
  amplitude: f64,
  power: f64,
  amplitudes: usize,
  powers: usize,
): void {
  for (let i = 0; i < count; i += 2) {
    const inverse = div(both(1), add(f64x2.pmax(both(0), pair(S, i)), both(t)));
    setPair(amplitudes, i, mul(both(amplitude * Math.sqrt(t)), f64x2.sqrt(inverse)));
    setPair(powers, i, mad(mul(square(pair(Q, i)), inverse), both(Math.LOG2E / (2 * noise)), both(power)));
  }
  if (count & 1) {
    setEntry(amplitudes, count, 0);
    setEntry(powers, count, 0);
  }
}

/**
 * The choices of a window of sites with no jump in it, in rows of even length: one jump with t1; one with t2; then for
 * each i, a jump there with t1 and another with t2. T = G - V'V is what the fit leaves of the window's step responses.
 */
export function scoreWindow(
  W: usize,
  stride: i32,
  K: i32,
  G: usize,
  gramStride: i32,
  start: i32,
  count: i32,
  S: usize,
  Q: usize,
  t1: f64,
  t2: f64,
  noise: f64,
  odds: f64,
  amplitudes: usize,
  powers: usize,
): void {
  const even = (count + 1) & ~1;
  const s = S + 8 * start;
  const q = Q + 8 * start;
  const T = SCRATCH;
  const sGiven = SCRATCH + 8 * (WINDOW + 2);
  const qGiven = SCRATCH + 16 * (WINDOW + 2);
  scoreSites(count, s, q, t1, noise, odds, 0, amplitudes, powers);
  scoreSites(count, s, q, t2, noise, odds, 0, amplitudes + 8 * even, powers + 8 * even);
  for (let i = 0; i < count; i++) {
    for (let j = 0; j < even; j += 2) setPair(T, j, pair(rowOf(G, gramStride, start + i), start + j));
    addRows(W, stride, K, start + i, -1, start, even, T);
    const inverse = both(1 / (max(entry(s, i), 0) + t1));
    for (let j = 0; j < even; j += 2) {
      const f = mul(pair(T, j), inverse);
      setPair(sGiven, j, sub(pair(s, j), mul(f, pair(T, j))));
      setPair(qGiven, j, sub(pair(q, j), mul(f, both(entry(q, i)))));
    }
    const row = 8 * even * (i + 2);
    scoreSites(
      count,
      sGiven,
      qGiven,
      t2,
      noise,
      odds * entry(amplitudes, i),
      entry(powers, i),
      amplitudes + row,
      powers + row,
    );
    setEntry(amplitudes + row, i, 0);
    setEntry(powers + row, i, 0);
  }
}

/** Draws one of an even number of choices by its weight, or -1 by the weight `none`. The amplitudes become the weights. */
export function drawChoice(count: i32, amplitudes: usize, powers: usize, none: f64, uniform: f64): i32 {
  let highest = both(0);
  for (let i = 0; i < count; i += 2) highest = f64x2.pmax(highest, pair(powers, i));
  const peak = both(greater(highest));
  let sums = both(0);
  for (let i = 0; i < count; i += 2) {
    const weights = mul(pair(amplitudes, i), exp2(sub(pair(powers, i), peak)));
    setPair(amplitudes, i, weights);
    sums = add(sums, weights);
  }
  const nothing = none * f64x2.extract_lane(exp2(f64x2.neg(peak)), 0);
  let rest = uniform * (nothing + total(sums)) - nothing;
  for (let i = 0; i < count && rest >= 0; i++) {
    rest -= entry(amplitudes, i);
    if (rest < 0) return i;
  }
  return -1;
}
