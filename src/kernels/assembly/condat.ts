// Condat's direct method for the TV prox. A segment grows while some level keeps the dual z_k = sum_{i<=k} (x_i - v_i)
// within [-lambda, lambda]. Lane 0 holds the least such level and lane 1 minus the greatest, so that one step serves
// both, with no branch but the one that ends the segment.
import { add, both, div, entry, pair, setPair, sub } from "./simd";

const CHOICES: usize = memory.data(48, 16);

/** Returns false, unfinished, when it has looked at more than `budget` samples. May write 3 entries past the end of x. */
export function condatProx(n: i32, v: usize, lambda: f64, x: usize, budget: i32): bool {
  const flipUpper = f64x2(0, -0.0);
  let carry: f64 = 0;
  let scanned = 0;
  for (let start = 0; start < n; ) {
    let total = f64x2(carry, -carry);
    let length = both(0);
    let bounds = both(-Infinity);
    /** Where each bound was last tightened. */
    let ends = i32x4.splat(start);
    let k = start;
    let broken = 0;
    let levels = bounds;
    do {
      total = add(total, v128.xor(both(entry(v, k)), flipUpper));
      length = add(length, both(1));
      levels = div(k < n - 1 ? sub(total, both(lambda)) : total, length);
      // Bit 0: the level must fall, since the greatest that this sample allows is under the least so far. Bit 1: it must rise.
      broken = i64x2.bitmask(f64x2.lt(f64x2.neg(v128.shuffle<f64>(levels, levels, 1, 0)), bounds));
      if (broken) break;
      ends = v128.bitselect(i32x4.splat(k), ends, f64x2.ge(levels, bounds));
      bounds = f64x2.pmax(bounds, levels);
    } while (++k < n);
    scanned += k - start;

    let level = f64x2.extract_lane(levels, 0);
    let end = n - 1;
    if (broken) {
      // Indexing memory by the direction spares a branch that could not be predicted.
      const side = 8 * ((broken & 1) ^ 1);
      v128.store(CHOICES, v128.xor(bounds, flipUpper));
      v128.store(CHOICES, ends, 16);
      v128.store(CHOICES, f64x2(lambda, -lambda), 32);
      level = load<f64>(CHOICES + side);
      end = load<i32>(CHOICES + side, 16);
      carry = load<f64>(CHOICES + side, 32);
    }
    do {
      setPair(x, start, both(level));
      setPair(x, start + 2, both(level));
      start += 4;
    } while (start <= end);
    start = end + 1;
    if (scanned > budget) return false;
  }
  return true;
}

/** One more than the number of neighbours that differ. */
export function countSegments(n: i32, x: usize): i32 {
  let unequal = i64x2.splat(0);
  let i = 1;
  for (; i + 1 < n; i += 2) unequal = i64x2.sub(unequal, f64x2.ne(pair(x, i), pair(x, i - 1)));
  const last = i < n && entry(x, i) !== entry(x, i - 1) ? 1 : 0;
  return 1 + last + i32x4.extract_lane(unequal, 0) + i32x4.extract_lane(unequal, 2);
}
