// Products with a matrix Q of 16-bit integers, which the processor multiplies eight at a time.
//
// A tile is one vector: two rows by four columns, as a0 b0 a1 b1 a2 b2 a3 b3. A block is eight rows, and holds for each
// group of eight columns the two tiles of each pair of rows, so that a pass reads memory as one stream.
//
// A pass multiplies Q by the changes in x and r, rounded to 16 bits, and adds that to running products. `xSeen` and
// `rSeen` are the vectors that those belong to. What rounding leaves out is part of the next change, so nothing drifts.
import {
  add,
  addToPair,
  both,
  entry,
  greater,
  mad,
  mul,
  pair,
  ROUNDER,
  setEntry,
  setPair,
  square,
  sub,
  total,
} from "./simd";

/** The bytes of eight rows by eight columns. */
const GROUP: usize = 128;
/** A row is summed in stretches of this many columns, which keeps the bound on its sum from getting coarse. */
const STRETCH: i32 = 1024;
/** Eight products of an entry and a change in r stay under 2^31. */
const LARGEST_ENTRY: f32 = 16384;
const LARGEST_R: f64 = 16383;
const LARGEST_X: f64 = 32767;
/** Below it, squares underflow. */
const LEAST_UNIT: f64 = 1e-150;

function blockOf(Q: usize, j: i32, cols: i32): usize {
  return Q + <usize>(j >> 3) * ((<usize>cols) << 4);
}
/** The first tile of rows j and j + 1. */
function pairOf(Q: usize, j: i32, cols: i32): usize {
  return blockOf(Q, j, cols) + ((j & 7) << 4);
}
/** Two vectors of four integers, as a0 b0 a1 b1 a2 b2 a3 b3. */
function interleave(a: v128, b: v128): v128 {
  return v128.or(v128.and(a, i32x4.splat(0xffff)), i32x4.shl(b, 16));
}
function low(a: v128): v128 {
  return f64x2.convert_low_i32x4_s(a);
}
function high(a: v128): v128 {
  return low(v128.shuffle<i64>(a, a, 1, 1));
}
/** The nearest integers to four doubles. */
function nearest(a: v128, b: v128): v128 {
  const rounder = both(ROUNDER);
  return v128.shuffle<i32>(add(a, rounder), add(b, rounder), 0, 2, 4, 6);
}
/** Interleaves the two tiles of a pair of rows: a0 a4 b0 b4 a1 a5 b1 b5, and the same of columns 2, 6, 3 and 7. */
function front(left: v128, right: v128): v128 {
  return v128.shuffle<i16>(left, right, 0, 8, 1, 9, 2, 10, 3, 11);
}
function rear(left: v128, right: v128): v128 {
  return v128.shuffle<i16>(left, right, 4, 12, 5, 13, 6, 14, 7, 15);
}
/** a.b + c.d, summed in neighbouring pairs. */
function dots(a: v128, b: v128, c: v128, d: v128): v128 {
  return i32x4.add(i32x4.dot_i16x8_s(a, b), i32x4.dot_i16x8_s(c, d));
}

function roundedEntries(floats: usize): v128 {
  const bounded = f32x4.pmin(f32x4.pmax(v128.load(floats), f32x4.splat(-LARGEST_ENTRY)), f32x4.splat(LARGEST_ENTRY));
  return i32x4.trunc_sat_f32x4_s(f32x4.nearest(bounded));
}

/**
 * Rounds two rows of floats into rows j and j + 1. `measures` keeps the sum of all squared entries, and the largest
 * such sum over one stretch of one row.
 */
export function storeRows(Q: usize, j: i32, cols: i32, a: usize, b: usize, measures: usize): void {
  let tiles = pairOf(Q, j, cols);
  for (let start = 0; start < cols; start += STRETCH) {
    let squares = both(0);
    for (let i = start; i < min(start + STRETCH, cols); i += 8, tiles += GROUP) {
      const left = interleave(roundedEntries(a + 4 * i), roundedEntries(b + 4 * i));
      const right = interleave(roundedEntries(a + 4 * i + 16), roundedEntries(b + 4 * i + 16));
      v128.store(tiles, left);
      v128.store(tiles, right, 16);
      const sums = dots(front(left, right), front(left, right), rear(left, right), rear(left, right));
      squares = add(squares, add(low(sums), high(sums)));
    }
    setEntry(measures, 0, entry(measures, 0) + total(squares));
    setEntry(measures, 1, max(entry(measures, 1), greater(squares)));
  }
}

function upperRow(tile: v128): v128 {
  return i32x4.shr_s(i32x4.shl(tile, 16), 16);
}
function lowerRow(tile: v128): v128 {
  return i32x4.shr_s(tile, 16);
}
/** The tile at column i of the pair of rows that begins at `tiles`. */
function tileAt(tiles: usize, i: i32): v128 {
  return v128.load(tiles + <usize>(i >> 3) * GROUP + ((i & 4) << 2));
}

/** out = scale Q x, in double precision. */
export function roundedForward(Q: usize, rows: i32, cols: i32, scale: f64, x: usize, out: usize): void {
  for (let j = 0; j < rows; j += 2) {
    const tiles = pairOf(Q, j, cols);
    let upper = both(0);
    let lower = upper;
    for (let i = 0; i < cols; i += 4) {
      const a = upperRow(tileAt(tiles, i));
      const b = lowerRow(tileAt(tiles, i));
      upper = add(upper, mad(low(a), pair(x, i), mul(high(a), pair(x, i + 2))));
      lower = add(lower, mad(low(b), pair(x, i), mul(high(b), pair(x, i + 2))));
    }
    setPair(out, j, mul(both(scale), f64x2(total(upper), total(lower))));
  }
}

/** out = scale Q' r, in double precision. */
export function roundedAdjoint(Q: usize, rows: i32, cols: i32, scale: f64, r: usize, out: usize): void {
  memory.fill(out, 0, cols << 3);
  for (let j = 0; j < rows; j += 2) {
    const tiles = pairOf(Q, j, cols);
    const upper = both(scale * entry(r, j));
    const lower = both(scale * entry(r, j + 1));
    for (let i = 0; i < cols; i += 4) {
      const a = upperRow(tileAt(tiles, i));
      const b = lowerRow(tileAt(tiles, i));
      addToPair(out, i, mad(low(a), upper, mul(low(b), lower)));
      addToPair(out, i + 2, mad(high(a), upper, mul(high(b), lower)));
    }
  }
}

/** Rounds entries i to i + 3 of x - seen to whole units, and moves `seen` by as much. */
function takeUnits(x: usize, seen: usize, i: i32, unit: v128, inverse: v128): v128 {
  const units = nearest(
    mul(sub(pair(x, i), pair(seen, i)), inverse),
    mul(sub(pair(x, i + 2), pair(seen, i + 2)), inverse),
  );
  setPair(seen, i, mad(low(units), unit, pair(seen, i)));
  setPair(seen, i + 2, mad(high(units), unit, pair(seen, i + 2)));
  return units;
}

/**
 * Writes d = round((x - xSeen) / unit) to `change`, in the order that `front` and `rear` give, and returns the unit.
 * No stretch of a row has a norm above `reach`, so by Cauchy-Schwarz its sum stays under 2^31 if |d| <= 2^31 / reach
 * there. Rounding adds at most sqrt(STRETCH) / 2 to |d|.
 */
export function roundChange(cols: i32, x: usize, xSeen: usize, reach: f64, change: usize): f64 {
  let largest = both(0);
  let longest: f64 = 0;
  for (let start = 0; start < cols; start += STRETCH) {
    let squares = both(0);
    for (let i = start; i < min(start + STRETCH, cols); i += 4) {
      const a = square(sub(pair(x, i), pair(xSeen, i)));
      const b = square(sub(pair(x, i + 2), pair(xSeen, i + 2)));
      squares = add(squares, add(a, b));
      largest = f64x2.pmax(largest, f64x2.pmax(a, b));
    }
    longest = max(longest, total(squares));
  }
  const room = 2147483648.0 / reach - Math.sqrt(STRETCH);
  const unit = max(max(Math.sqrt(greater(largest)) / LARGEST_X, Math.sqrt(longest) / room), LEAST_UNIT);
  for (let i = 0; i < cols; i += 8) {
    const d = interleave(
      takeUnits(x, xSeen, i, both(unit), both(1 / unit)),
      takeUnits(x, xSeen, i + 4, both(unit), both(1 / unit)),
    );
    v128.store(change + 4 * i, v128.shuffle<i32>(d, d, 0, 0, 1, 1));
    v128.store(change + 4 * i, v128.shuffle<i32>(d, d, 2, 2, 3, 3), 16);
  }
  return unit;
}

/** Adds the two tiles at `at` times a group of d, in the lanes a b a b. */
function addTiles(sum: v128, at: usize, dFront: v128, dRear: v128): v128 {
  const left = v128.load(at);
  const right = v128.load(at, 16);
  return i32x4.add(sum, dots(front(left, right), dFront, rear(left, right), dRear));
}
function addSums(product: usize, j: i32, sums: v128, unit: f64): void {
  setPair(product, j, mad(add(low(sums), high(sums)), both(unit), pair(product, j)));
}

/** product[j..j+7] += unit (block d) */
function multiplyBlock(block: usize, j: i32, cols: i32, change: usize, unit: f64, product: usize): void {
  let at = block;
  let d = change;
  for (let start = 0; start < cols; start += STRETCH) {
    let s0 = i32x4.splat(0);
    let s1 = s0;
    let s2 = s0;
    let s3 = s0;
    for (const end = change + 4 * min(start + STRETCH, cols); d < end; at += GROUP, d += 32) {
      const dFront = v128.load(d);
      const dRear = v128.load(d, 16);
      s0 = addTiles(s0, at, dFront, dRear);
      s1 = addTiles(s1, at + 32, dFront, dRear);
      s2 = addTiles(s2, at + 64, dFront, dRear);
      s3 = addTiles(s3, at + 96, dFront, dRear);
    }
    addSums(product, j, s0, unit);
    addSums(product, j + 2, s1, unit);
    addSums(product, j + 4, s2, unit);
    addSums(product, j + 6, s3, unit);
  }
}

/** Adds four columns of a block, weighted by the pairs r0 to r3, to four floats. */
function addColumns(sum: usize, at: usize, r0: v128, r1: v128, r2: v128, r3: v128, weight: v128): void {
  const upper = dots(v128.load(at), r0, v128.load(at, 32), r1);
  const lower = dots(v128.load(at, 64), r2, v128.load(at, 96), r3);
  v128.store(sum, f32x4.add(v128.load(sum), f32x4.mul(f32x4.convert_i32x4_s(i32x4.add(upper, lower)), weight)));
}

/** sum += weight (block' d), for the eight 16-bit numbers d. */
function addBlock(block: usize, cols: i32, d: v128, weight: f32, sum: usize): void {
  const r0 = v128.shuffle<i32>(d, d, 0, 0, 0, 0);
  const r1 = v128.shuffle<i32>(d, d, 1, 1, 1, 1);
  const r2 = v128.shuffle<i32>(d, d, 2, 2, 2, 2);
  const r3 = v128.shuffle<i32>(d, d, 3, 3, 3, 3);
  const weights = f32x4.splat(weight);
  const end = sum + 4 * cols;
  for (let at = block, out = sum; out < end; at += GROUP, out += 32) {
    addColumns(out, at, r0, r1, r2, r3, weights);
    addColumns(out + 16, at + 16, r0, r1, r2, r3, weights);
  }
}

/**
 * One read of H = scale Q:  product += xUnit H change;  r <- keep r + gain (y - product);  back += H' (r - rSeen).
 * That last product is summed in the floats of `sum`, in units of `rScale`, which should be near the size of r.
 * Returns the squared length of the step that rSeen took.
 */
export function roundedPass(
  Q: usize,
  rows: i32,
  cols: i32,
  scale: f64,
  change: usize,
  xUnit: f64,
  product: usize,
  y: usize,
  r: usize,
  keep: f64,
  gain: f64,
  rSeen: usize,
  rScale: f64,
  sum: usize,
  back: usize,
): f64 {
  memory.fill(sum, 0, cols << 2);
  let step = both(0);
  for (let j = 0; j < rows; j += 8) {
    const block = blockOf(Q, j, cols);
    multiplyBlock(block, j, cols, change, scale * xUnit, product);
    let largest = both(0);
    for (let k = j; k < j + 8; k += 2) {
      setPair(r, k, mad(both(keep), pair(r, k), mul(both(gain), sub(pair(y, k), pair(product, k)))));
      const difference = sub(pair(r, k), pair(rSeen, k));
      step = add(step, square(difference));
      largest = f64x2.pmax(largest, f64x2.abs(difference));
    }
    // The floor keeps the floats from turning denormal.
    const unit = max(greater(largest) / LARGEST_R, 1e-30 * rScale);
    const d = i16x8.narrow_i32x4_s(
      takeUnits(r, rSeen, j, both(unit), both(1 / unit)),
      takeUnits(r, rSeen, j + 4, both(unit), both(1 / unit)),
    );
    addBlock(block, cols, d, <f32>(unit / rScale), sum);
  }
  for (let i = 0; i < cols; i += 2) {
    const added = f64x2.promote_low_f32x4(v128.load64_zero(sum + 4 * i));
    setPair(back, i, mad(added, both(scale * rScale), pair(back, i)));
  }
  return total(step);
}
