// Sums over arrays of doubles of any length.
import { add, both, entry, greater, mad, mul, pair, setEntry, setPair, square, sub, total } from "./simd";

/** Eight entries a turn, in two sums, since the cost of a short loop is in its turns and in waiting for its sum. */
export function dot(n: i32, a: usize, b: usize): f64 {
  let even = both(0);
  let odd = even;
  let i = 0;
  for (; i + 7 < n; i += 8) {
    const p = a + 8 * i;
    const q = b + 8 * i;
    even = add(even, mad(pair(p, 0), pair(q, 0), mul(pair(p, 2), pair(q, 2))));
    odd = add(odd, mad(pair(p, 4), pair(q, 4), mul(pair(p, 6), pair(q, 6))));
  }
  let result = total(add(even, odd));
  for (; i < n; i++) result += entry(a, i) * entry(b, i);
  return result;
}

export function sum(n: i32, a: usize): f64 {
  let sums = both(0);
  let i = 0;
  for (; i + 7 < n; i += 8) {
    const p = a + 8 * i;
    sums = add(sums, add(add(pair(p, 0), pair(p, 2)), add(pair(p, 4), pair(p, 6))));
  }
  let result = total(sums);
  for (; i < n; i++) result += entry(a, i);
  return result;
}

function squaredGap(a: usize, b: usize, i: i32): v128 {
  return square(sub(pair(a, i), pair(b, i)));
}

/** |a - b|^2 */
export function distance(n: i32, a: usize, b: usize): f64 {
  let sums = both(0);
  let i = 0;
  for (; i + 7 < n; i += 8) {
    const p = a + 8 * i;
    const q = b + 8 * i;
    sums = add(sums, add(add(squaredGap(p, q, 0), squaredGap(p, q, 2)), add(squaredGap(p, q, 4), squaredGap(p, q, 6))));
  }
  let result = total(sums);
  for (; i < n; i++) result += (entry(a, i) - entry(b, i)) * (entry(a, i) - entry(b, i));
  return result;
}

export function maxAbs(n: i32, a: usize): f64 {
  let largest = both(n & 1 ? Math.abs(entry(a, n - 1)) : 0);
  for (let i = 0; i + 1 < n; i += 2) largest = f64x2.pmax(largest, f64x2.abs(pair(a, i)));
  return greater(largest);
}

/** out = a + scale b */
export function addScaled(n: i32, a: usize, scale: f64, b: usize, out: usize): void {
  const scales = both(scale);
  let i = 0;
  for (; i + 3 < n; i += 4) {
    setPair(out, i, mad(scales, pair(b, i), pair(a, i)));
    setPair(out, i + 2, mad(scales, pair(b, i + 2), pair(a, i + 2)));
  }
  for (; i < n; i++) setEntry(out, i, entry(a, i) + scale * entry(b, i));
}

/** JavaScript copies shared memory one word at a time. */
export function copy(n: i32, from: usize, to: usize): void {
  let i = 0;
  for (; i + 3 < n; i += 4) {
    setPair(to, i, pair(from, i));
    setPair(to, i + 2, pair(from, i + 2));
  }
  for (; i < n; i++) setEntry(to, i, entry(from, i));
}

/** Zeroes whole cache lines. */
export function clear(from: usize, bytes: usize): void {
  for (let done: usize = 0; done < bytes; done += 64) for (let i = 0; i < 8; i += 2) setPair(from + done, i, both(0));
}

/** The unnormalised Walsh-Hadamard transform, in place. Recursion keeps the small stages in cache. */
export function hadamard(n: i32, x: usize): void {
  if (n < 2) return;
  if (n <= 1024) {
    for (let i = 0; i < n; i += 2) setPair(x, i, f64x2(entry(x, i) + entry(x, i + 1), entry(x, i) - entry(x, i + 1)));
    for (let half = 2; half < n; half *= 2) {
      for (let start = 0; start < n; start += 2 * half) butterflies(x, start, half);
    }
    return;
  }
  hadamard(n / 2, x);
  hadamard(n / 2, x + (n << 2));
  butterflies(x, 0, n / 2);
}

function butterflies(x: usize, start: i32, half: i32): void {
  for (let i = start; i < start + half; i += 2) {
    const a = pair(x, i);
    const b = pair(x, i + half);
    setPair(x, i, add(a, b));
    setPair(x, i + half, sub(a, b));
  }
}
