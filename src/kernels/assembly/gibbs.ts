// The inner loops of the Gibbs sampler: updates of its fit, and the weights of its moves. `solvers/gibbs/` has the model.
// The fit is one matrix W, in rows of `stride` doubles of which `width`, a multiple of four, are in use.
import {
  add,
  addToPair,
  both,
  div,
  entry,
  exp2,
  greater,
  mad,
  mul,
  pair,
  setEntry,
  setPair,
  square,
  sub,
  total,
} from "./simd";
import { addScaled } from "./vector";

/** The widest window of a pair move, and room for three of its rows. */
const WINDOW: i32 = 64;
const SCRATCH: usize = memory.data(3 * 8 * (WINDOW + 2), 16);

function rowOf(W: usize, stride: i32, k: i32): usize {
  return W + 8 * <usize>k * <usize>stride;
}

/** A row's value at a place that may lie between two of its entries. */
function between(row: usize, place: f64): f64 {
  const i = <i32>place;
  return place > i ? entry(row, i) + (place - i) * (entry(row, i + 1) - entry(row, i)) : entry(row, i);
}

/** out += scale sum_k W[k][column] W[k][from..from+width), over K rows. */
function addRows(W: usize, stride: i32, K: i32, column: f64, scale: f64, from: i32, width: i32, out: usize): void {
  const step: usize = 8 * stride;
  let k = 0;
  for (; k + 3 < K; k += 4) {
    const row = rowOf(W, stride, k);
    const a = both(scale * between(row, column));
    const b = both(scale * between(row + step, column));
    const c = both(scale * between(row + 2 * step, column));
    const d = both(scale * between(row + 3 * step, column));
    for (let i = 0, at = row + 8 * from; i < width; i += 2, at += 16) {
      const upper = mad(v128.load(at), a, mul(v128.load(at + step), b));
      const lower = mad(v128.load(at + 2 * step), c, mul(v128.load(at + 3 * step), d));
      addToPair(out, i, add(upper, lower));
    }
  }
  for (; k < K; k++)
    addScaled(width, out, scale * between(rowOf(W, stride, k), column), rowOf(W, stride, k) + 8 * from, out);
}

/**
 * Adds a row's share to the sums, or takes it away. With r its first n entries and zeta the next: S_j += sign r_j^2, X_j +=
 * sign r_j r_(j+1) and Q_j += sign zeta r_j.
 */
function account(n: i32, row: usize, sign: f64, S: usize, X: usize, Q: usize): void {
  const zeta = both(sign * entry(row, n));
  for (let i = 0; i < n; i += 2) {
    const signed = mul(both(sign), pair(row, i));
    setPair(S, i, mad(signed, pair(row, i), pair(S, i)));
    setPair(X, i, mad(signed, pair(row, i + 1), pair(X, i)));
    setPair(Q, i, mad(zeta, pair(row, i), pair(Q, i)));
  }
}

/** Row K becomes [G_j | b_j | 0] for a place that may lie between two whole sites. */
export function startRow(
  W: usize,
  stride: i32,
  width: i32,
  K: i32,
  n: i32,
  place: f64,
  G: usize,
  gramStride: i32,
  b: usize,
): void {
  const row = rowOf(W, stride, K);
  const past = place - Math.floor(place);
  memory.fill(row, 0, 8 * width);
  addScaled(n, row, 1 - past, rowOf(G, gramStride, <i32>place), row);
  if (past > 0) addScaled(n, row, past, rowOf(G, gramStride, <i32>place + 1), row);
  setEntry(row, n, between(b, place));
}

/** Row K holds [G_j | b_j | e]. It becomes (that - p'W) / sqrt(d), where p is column j of the rows above. */
export function appendJump(
  W: usize,
  stride: i32,
  width: i32,
  K: i32,
  n: i32,
  place: f64,
  d: f64,
  S: usize,
  X: usize,
  Q: usize,
): void {
  const row = rowOf(W, stride, K);
  addRows(W, stride, K, place, -1, 0, width, row);
  const scale = both(1 / Math.sqrt(d));
  for (let i = 0; i < width; i += 2) setPair(row, i, mul(pair(row, i), scale));
  account(n, row, -1, S, X, Q);
}

/** Row K holds G_j. Takes a jump of known size out of Q: Q -= size (G_j - p'V). */
export function subtractJump(W: usize, stride: i32, K: i32, n: i32, place: f64, size: f64, Q: usize): void {
  const row = rowOf(W, stride, K);
  addRows(W, stride, K, place, -1, 0, n, row);
  addScaled(n, Q, -size, row, Q);
}

/** Reflects the K rows so that only the last has an entry in `column`, and gives that row back to S and Q. */
export function dropJump(
  W: usize,
  stride: i32,
  width: i32,
  K: i32,
  n: i32,
  column: i32,
  S: usize,
  X: usize,
  Q: usize,
): void {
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
  account(n, last, 1, S, X, Q);
}

/** T = G - V'V, what the fit leaves of the step responses of `count` whole sites. G and T start at the first of them. */
export function leftOfWindow(
  W: usize,
  stride: i32,
  K: i32,
  G: usize,
  gramStride: i32,
  first: i32,
  count: i32,
  T: usize,
  windowStride: i32,
): void {
  for (let i = 0; i < count; i++) {
    const row = rowOf(T, windowStride, i);
    for (let j = 0; j < count; j += 2) setPair(row, j, pair(rowOf(G, gramStride, i), j));
    addRows(W, stride, K, first + i, -1, first, count, row);
  }
}

/** Four sites for each of `count` whole ones, by linear interpolation. The last has only itself. */
export function refine(count: i32, whole: usize, fine: usize): void {
  for (let j = 0; j + 1 < count; j++) {
    const here = both(entry(whole, j));
    const slope = sub(both(entry(whole, j + 1)), here);
    setPair(fine, 4 * j, mad(slope, f64x2(0, 0.25), here));
    setPair(fine, 4 * j + 2, mad(slope, f64x2(0.5, 0.75), here));
  }
  setEntry(fine, 4 * (count - 1), entry(whole, count - 1));
}

/** Interpolates a squared length between sites: (1-f)^2 S_j + 2 f (1-f) X_j + f^2 S_(j+1). */
export function refineSquares(count: i32, S: usize, X: usize, fine: usize): void {
  for (let j = 0; j + 1 < count; j++) {
    const here = both(entry(S, j));
    const cross = both(entry(X, j));
    const next = both(entry(S, j + 1));
    setPair(fine, 4 * j, mad(here, f64x2(1, 0.5625), mad(cross, f64x2(0, 0.375), mul(next, f64x2(0, 0.0625)))));
    setPair(
      fine,
      4 * j + 2,
      mad(here, f64x2(0.25, 0.0625), mad(cross, f64x2(0.5, 0.375), mul(next, f64x2(0.25, 0.5625)))),
    );
  }
  setEntry(fine, 4 * (count - 1), entry(S, count - 1));
}

/** Interpolates between sites along both sides of a square block. */
export function refineBlock(count: i32, whole: usize, fine: usize, stride: i32): void {
  for (let i = 0; i < count; i++) refine(count, rowOf(whole, stride, i), rowOf(fine, stride, 4 * i));
  for (let i = 0; i < 4 * (count - 1); i++) {
    if ((i & 3) === 0) continue;
    const above = rowOf(fine, stride, i & ~3);
    const below = rowOf(above, stride, 4);
    const f = both(0.25 * (i & 3));
    for (let j = 0; j < 4 * count - 3; j += 2)
      setPair(rowOf(fine, stride, i), j, mad(f, sub(pair(below, j), pair(above, j)), pair(above, j)));
  }
}

/**
 * The posterior odds of one more jump of ridge t at each site, times a factor that all share, as amplitude 2^power:
 *   odds sqrt(t / d) exp(Q^2 / (2 noise d)),   d = max(S, 0) + t
 * Writes an even number of choices, with an amplitude of zero past `count`.
 */
export function scoreSites(
  count: i32,
  S: usize,
  Q: usize,
  odds: usize,
  t: f64,
  noise: f64,
  amplitude: f64,
  power: f64,
  amplitudes: usize,
  powers: usize,
): void {
  for (let i = 0; i < count; i += 2) {
    const inverse = div(both(1), add(f64x2.pmax(both(0), pair(S, i)), both(t)));
    setPair(amplitudes, i, mul(mul(both(amplitude * Math.sqrt(t)), pair(odds, i)), f64x2.sqrt(inverse)));
    setPair(powers, i, mad(mul(square(pair(Q, i)), inverse), both(Math.LOG2E / (2 * noise)), both(power)));
  }
  if (count & 1) {
    setEntry(amplitudes, count, 0);
    setEntry(powers, count, 0);
  }
}

/**
 * The choices of a window of sites with no jump in it, in rows of even length: one jump with t1; one with t2; then for
 * each i, a jump there with t1 and another with t2. T, Q and the odds start at the window's first site.
 */
export function scoreWindow(
  T: usize,
  stride: i32,
  count: i32,
  Q: usize,
  odds: usize,
  t1: f64,
  t2: f64,
  noise: f64,
  amplitudes: usize,
  powers: usize,
): void {
  const even = (count + 1) & ~1;
  const S = SCRATCH;
  const sGiven = SCRATCH + 8 * (WINDOW + 2);
  const qGiven = SCRATCH + 16 * (WINDOW + 2);
  for (let i = 0; i < count; i++) setEntry(S, i, entry(rowOf(T, stride, i), i));
  scoreSites(count, S, Q, odds, t1, noise, 1, 0, amplitudes, powers);
  scoreSites(count, S, Q, odds, t2, noise, 1, 0, amplitudes + 8 * even, powers + 8 * even);
  for (let i = 0; i < count; i++) {
    const overlaps = rowOf(T, stride, i);
    const inverse = both(1 / (max(entry(S, i), 0) + t1));
    for (let j = 0; j < even; j += 2) {
      const f = mul(pair(overlaps, j), inverse);
      setPair(sGiven, j, sub(pair(S, j), mul(f, pair(overlaps, j))));
      setPair(qGiven, j, sub(pair(Q, j), mul(f, both(entry(Q, i)))));
    }
    const row = 8 * even * (i + 2);
    scoreSites(
      count,
      sGiven,
      qGiven,
      odds,
      t2,
      noise,
      entry(amplitudes, i),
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
