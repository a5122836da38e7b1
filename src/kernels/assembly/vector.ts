// Sums over arrays of doubles of any length.
import { add, both, entry, mad, pair, setEntry, setPair, square, sub, total } from "./simd";

export function dot(n: i32, a: usize, b: usize): f64 {
  let even = both(0);
  let odd = even;
  let i = 0;
  for (; i + 3 < n; i += 4) {
    even = mad(pair(a, i), pair(b, i), even);
    odd = mad(pair(a, i + 2), pair(b, i + 2), odd);
  }
  let result = total(add(even, odd));
  for (; i < n; i++) result += entry(a, i) * entry(b, i);
  return result;
}

export function sum(n: i32, a: usize): f64 {
  let result = both(0);
  for (let i = 0; i + 1 < n; i += 2) result = add(result, pair(a, i));
  return total(result) + (n & 1 ? entry(a, n - 1) : 0);
}

/** |a - b|^2 */
export function distance(n: i32, a: usize, b: usize): f64 {
  let result = both(0);
  for (let i = 0; i + 1 < n; i += 2) result = add(result, square(sub(pair(a, i), pair(b, i))));
  const odd = n & 1 ? entry(a, n - 1) - entry(b, n - 1) : 0;
  return total(result) + odd * odd;
}

/** out = a + scale b */
export function addScaled(n: i32, a: usize, scale: f64, b: usize, out: usize): void {
  for (let i = 0; i + 1 < n; i += 2) setPair(out, i, mad(both(scale), pair(b, i), pair(a, i)));
  if (n & 1) setEntry(out, n - 1, entry(a, n - 1) + scale * entry(b, n - 1));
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
