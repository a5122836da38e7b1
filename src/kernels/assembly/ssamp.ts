// The ssAMP-BGFD denoiser (Kang et al., Algorithm 2), two sites at a time.
// q is the jump probability, s the jump variance, and rho = x + N(0, theta). Arrays have room for a spare entry.
import { add, bell, both, div, mad, mul, pair, setPair, square, sub } from "./simd";

/**
 * The chain step (phi, zeta): a message (m, v) takes in rho, with d = rho - m.
 *   g0 = v / (theta+v)    g1 = (v+s) / (theta+v+s)    p = P(jump | d)    g = g0 + p (g1-g0)
 *   phi = m + g d         zeta = theta g + p (1-p) (g1-g0)^2 d^2
 */
export function chainStep(
  count: i32,
  rho: usize,
  theta: f64,
  q: f64,
  s: f64,
  mean: usize,
  variance: usize,
  phi: usize,
  zeta: usize,
): void {
  const one = both(1);
  const priorOdds = both((1 - q) / q);
  for (let i = 0; i < count; i += 2) {
    const m = pair(mean, i);
    const v = pair(variance, i);
    const d = sub(pair(rho, i), m);
    const stay = add(v, both(theta));
    const jump = add(stay, both(s));
    const inverse = div(one, mul(stay, jump));
    const overStay = mul(jump, inverse);
    const gap = mul(both(s), inverse); // 1/stay - 1/jump
    const odds = mul(mul(priorOdds, f64x2.sqrt(mul(jump, overStay))), bell(mul(square(d), gap))); // (1-p) / p
    const p = div(one, add(one, odds));
    const lift = mul(p, mul(both(theta), gap)); // p (g1-g0)
    const g = mad(v, overStay, lift);
    setPair(phi, i, mad(g, d, m));
    setPair(zeta, i, mad(both(theta), g, mul(odds, square(mul(lift, d)))));
  }
}

/**
 * The site posterior (eta, gamma): four Gaussians, for a jump or none on each side. With a = vR (+ s),
 * b = vL (+ s), dR = mR - rho, dL = mL - rho and D = a b + (a+b) theta, one of them has
 *   weight = prior exp(-(theta (dR-dL)^2 + b dR^2 + a dL^2) / 2D) / sqrt(D)
 *   mean = rho + theta (b dR + a dL) / D        variance = theta a b / D
 */
export function sitePosterior(
  count: i32,
  rho: usize,
  theta: f64,
  q: f64,
  s: f64,
  meanR: usize,
  varianceR: usize,
  meanL: usize,
  varianceL: usize,
  eta: usize,
  gamma: usize,
): void {
  const t = both(theta);
  const odds = both(q / (1 - q));
  for (let i = 0; i < count; i += 2) {
    const dR = sub(pair(meanR, i), pair(rho, i));
    const dL = sub(pair(meanL, i), pair(rho, i));
    const a0 = pair(varianceR, i);
    const b0 = pair(varianceL, i);
    const a1 = add(a0, both(s));
    const b1 = add(b0, both(s));
    const i00 = overD(a0, b0, t);
    const i01 = overD(a0, b1, t);
    const i10 = overD(a1, b0, t);
    const i11 = overD(a1, b1, t);
    const e00 = mul(misfit(a0, b0, t, dR, dL), i00);
    const e01 = mul(misfit(a0, b1, t, dR, dL), i01);
    const e10 = mul(misfit(a1, b0, t, dR, dL), i10);
    // Widening both sides can only lower the misfit, so this exponent is the least of the four.
    const e11 = mul(misfit(a1, b1, t, dR, dL), i11);
    const w00 = mul(f64x2.sqrt(i00), bell(sub(e00, e11)));
    const w01 = mul(mul(f64x2.sqrt(i01), odds), bell(sub(e01, e11)));
    const w10 = mul(mul(f64x2.sqrt(i10), odds), bell(sub(e10, e11)));
    const w11 = mul(f64x2.sqrt(i11), square(odds));
    const norm = div(both(1), add(add(w00, w01), add(w10, w11)));

    const m00 = mul(pull(a0, b0, t, dR, dL), i00);
    const m01 = mul(pull(a0, b1, t, dR, dL), i01);
    const m10 = mul(pull(a1, b0, t, dR, dL), i10);
    const m11 = mul(pull(a1, b1, t, dR, dL), i11);
    const m = mul(norm, add(mad(w00, m00, mul(w01, m01)), mad(w10, m10, mul(w11, m11))));
    const v00 = spread(a0, b0, t, i00, sub(m00, m));
    const v01 = spread(a0, b1, t, i01, sub(m01, m));
    const v10 = spread(a1, b0, t, i10, sub(m10, m));
    const v11 = spread(a1, b1, t, i11, sub(m11, m));
    setPair(eta, i, add(pair(rho, i), m));
    setPair(gamma, i, mul(norm, add(mad(w00, v00, mul(w01, v01)), mad(w10, v10, mul(w11, v11)))));
  }
}

function overD(a: v128, b: v128, theta: v128): v128 {
  return div(both(1), mad(add(a, theta), b, mul(a, theta)));
}
function misfit(a: v128, b: v128, theta: v128, dR: v128, dL: v128): v128 {
  return add(mad(theta, square(sub(dR, dL)), mul(b, square(dR))), mul(a, square(dL)));
}
function pull(a: v128, b: v128, theta: v128, dR: v128, dL: v128): v128 {
  return mad(b, mul(theta, dR), mul(a, mul(theta, dL)));
}
/** A component's second moment about the mixture's mean. */
function spread(a: v128, b: v128, theta: v128, inverseD: v128, offset: v128): v128 {
  return mad(mul(mul(a, theta), b), inverseD, square(offset));
}

/**
 * The E-step (section III-D) for the differences u = rho[i+1] - rho[i], seen in noise 2 theta:
 *   pi = 1 / (1 + (1-q) N(u; 2 theta) / (q N(u; 2 theta + s)))        energy = pi (gamma_d^2 + nu)
 */
export function jumpPosterior(count: i32, rho: usize, theta: f64, q: f64, s: f64, pi: usize, energy: usize): void {
  const gain = s / (s + 2 * theta);
  const priorOdds = both(((1 - q) / q) * Math.sqrt(1 + s / (2 * theta)));
  const precision = both(gain / (2 * theta));
  for (let i = 0; i < count; i += 2) {
    const u2 = square(sub(pair(rho, i + 1), pair(rho, i)));
    const p = div(both(1), mad(priorOdds, bell(mul(u2, precision)), both(1)));
    setPair(pi, i, p);
    setPair(energy, i, mul(p, mad(u2, both(gain * gain), both(2 * theta * gain))));
  }
}
