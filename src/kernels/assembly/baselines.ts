// The vector work of one iteration of GrAMPA, TV-CP and EFLA. `solvers/` has their equations.
// A dual vector has a zero at both ends, so its entry i lies between x[i-1] and x[i].
import { add, BELL, both, clip, logistic, mad, mul, pair, setEntry, setPair, square, sub, total } from "./simd";

/** Entries i and i + 1 of D x, as the dual counts them. */
function difference(x: usize, i: i32): v128 {
  return sub(pair(x, i), pair(x, i - 1));
}
/** Entries i and i + 1 of D'u. */
function spreadBack(u: usize, i: i32): v128 {
  return sub(pair(u, i), pair(u, i + 1));
}

/**
 * GrAMPA's output step on the rows of cD, whose neighbours are `gap` apart. With p = c D x - vp s, a jump has the odds exp(g p^2 / (2 vp) - bias) and
 *   z = pi g p      vz = pi g vp + pi (1-pi) (g p)^2      s <- (1-beta) s + beta (z - p) / vp
 * Returns the sum of (1 - vz / vp) / vp.
 */
export function grampaOutput(n: i32, gap: i32, x: usize, c: f64, vp: f64, g: f64, bias: f64, beta: f64, s: usize): f64 {
  const against = both(Math.exp(bias));
  let variance = both(0);
  for (let i = 1; i < n; i += 2) {
    const p = sub(mul(both(c), sub(pair(x, i), pair(x, i - gap))), mul(both(vp), pair(s, i)));
    const pi = logistic(against, mul(square(p), both((BELL * g) / vp)));
    const gp = mul(both(g), p);
    const vz = mul(pi, mad(sub(both(1), pi), square(gp), both(g * vp)));
    setPair(s, i, mad(both(beta / vp), sub(mul(pi, gp), p), mul(both(1 - beta), pair(s, i))));
    variance = add(variance, v128.and(vz, i64x2.gt_s(i64x2.splat(n - i), i64x2(0, 1))));
  }
  setEntry(s, n, 0);
  return (n - 1 - total(variance) / vp) / vp;
}

/** GrAMPA's input step: xbar moves toward x by `blend`, and x = shrink (xbar + vr (back + c D's)). */
export function grampaInput(
  n: i32,
  back: usize,
  s: usize,
  c: f64,
  vr: f64,
  shrink: f64,
  blend: f64,
  xbar: usize,
  x: usize,
): void {
  for (let i = 0; i < n; i += 2) {
    const damped = mad(both(blend), sub(pair(x, i), pair(xbar, i)), pair(xbar, i));
    setPair(xbar, i, damped);
    setPair(x, i, mul(both(shrink), mad(both(vr), mad(both(c), spreadBack(s, i), pair(back, i)), damped)));
  }
}

/** u <- clip(u + h D xbar, lambda);  xnew = x - h (back + D'u);  xbar = 2 xnew - x */
export function chambollePock(n: i32, back: usize, h: f64, lambda: f64, u: usize, xbar: usize, x: usize): void {
  for (let i = 1; i < n; i += 2) setPair(u, i, clip(mad(both(h), difference(xbar, i), pair(u, i)), lambda));
  setEntry(u, n, 0);
  for (let i = 0; i < n; i += 2) {
    const change = mul(both(-h), add(pair(back, i), spreadBack(u, i)));
    const moved = add(pair(x, i), change);
    setPair(x, i, moved);
    setPair(xbar, i, add(moved, change));
  }
}

/** ahead = now + m (now - old), then old = now. */
export function extrapolate(n: i32, now: usize, old: usize, m: f64, ahead: usize): void {
  for (let i = 0; i < n; i += 2) {
    const latest = pair(now, i);
    setPair(ahead, i, mad(both(m), sub(latest, pair(old, i)), latest));
    setPair(old, i, latest);
  }
}
