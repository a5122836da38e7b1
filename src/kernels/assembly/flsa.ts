// The building blocks of the FLSA prox. The dual z has a zero at both ends, so z[i] lies between x[i-1] and x[i].
import { add, both, clip, entry, mad, mul, pair, setEntry, setPair, sub, total } from "./simd";
import { copy, distance, sum } from "./vector";

/** z solves D D' z = D (v - x): z_k = -sum_{i<k} (e_i - mean e), with e = v - x. */
export function flsaDual(n: i32, v: usize, x: usize, z: usize): void {
  for (let i = 0; i < n; i += 2) setPair(z, i + 1, sub(pair(v, i), pair(x, i)));
  const centre = sum(n, z + 8) / n;
  let running: f64 = 0;
  for (let i = 1; i < n; i++) {
    running -= entry(z, i) - centre;
    setEntry(z, i, running);
  }
  setPair(z, n, both(0));
}

/** Entries i and i + 1 of -D (v - D'z). */
function gradientAt(v: usize, z: usize, i: i32): v128 {
  const curvature = sub(sub(add(pair(z, i), pair(z, i)), pair(z, i - 1)), pair(z, i + 1));
  return sub(curvature, sub(pair(v, i), pair(v, i - 1)));
}

/** z = clip(z1 - grad(z1) / 4), with z1 = clip(z). Leaves g = grad(z), and returns the gap lambda sum |g| + z.g. */
export function flsaDescend(n: i32, v: usize, lambda: f64, z: usize, g: usize): f64 {
  for (let i = 0; i < n; i += 2) setPair(g, i, clip(pair(z, i), lambda));
  setEntry(g, n, 0);
  for (let i = 1; i < n; i += 2) setPair(z, i, clip(mad(gradientAt(v, g, i), both(-0.25), pair(g, i)), lambda));
  setEntry(z, n, 0);
  for (let i = 1; i < n; i += 2) setPair(g, i, gradientAt(v, z, i));
  setEntry(g, n, 0);
  let gap = both(0);
  for (let i = 1; i < n; i += 2) gap = add(gap, mad(both(lambda), f64x2.abs(pair(g, i)), mul(pair(z, i), pair(g, i))));
  return total(gap);
}

/** Cuts x where z sits on its bound and is pushed outward, and levels each block. Returns the number of cuts. */
export function flsaBlocks(n: i32, v: usize, lambda: f64, z: usize, g: usize, x: usize): i32 {
  const slack = min(1e-10, 1e-7 * lambda); // the reference's 1e-10, unless the data is that small
  let cuts = -1;
  let blockSum: f64 = 0;
  for (let i = 1, start = 0; i <= n; i++) {
    blockSum += entry(v, i - 1);
    const zi = entry(z, i);
    if (i < n && (Math.abs(zi) !== lambda || (zi > 0 ? entry(g, i) >= slack : entry(g, i) <= slack))) continue;
    const level = (blockSum - entry(z, start) + zi) / (i - start);
    // Entries past the block are written again by the next, or are spare.
    do {
      setPair(x, start, both(level));
      setPair(x, start + 2, both(level));
      start += 4;
    } while (start < i);
    start = i;
    blockSum = 0;
    cuts++;
  }
  return cuts;
}

/** |x - v|^2 / 2 + lambda sum |D x| */
function objective(n: i32, x: usize, v: usize, lambda: f64): f64 {
  let steps = both(0);
  for (let i = 1; i + 1 < n; i += 2) steps = add(steps, f64x2.abs(sub(pair(x, i), pair(x, i - 1))));
  const variation = total(steps) + (n & 1 ? 0 : Math.abs(entry(x, n - 1) - entry(x, n - 2)));
  return distance(n, x, v) / 2 + lambda * variation;
}

/**
 * Replaces x by v - D'z if that has the lower objective. Otherwise returns by how much x is better. At the optimum
 * the two differ only by rounding, and x must win that tie: it alone is exactly level between its jumps.
 */
export function flsaBest(n: i32, v: usize, lambda: f64, z: usize, x: usize, primal: usize): f64 {
  for (let i = 0; i < n; i += 2) setPair(primal, i, add(sub(pair(v, i), pair(z, i)), pair(z, i + 1)));
  const own = objective(n, x, v, lambda);
  const gain = objective(n, primal, v, lambda) - own;
  if (gain < -1e-11 * own) copy(n, primal, x);
  return Math.max(gain, 0);
}
