// The ssAMP-BGFD denoiser (Kang et al., Algorithm 2), two sites at a time.
// q is the jump probability, s the jump variance, and rho = x + N(0, theta). Arrays have room for a spare entry.
import { add, BELL, both, div, exp2, logistic, mad, mul, pair, setEntry, setPair, square, sub, total } from "./simd";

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
    const p = logistic(mul(priorOdds, f64x2.sqrt(mul(jump, overStay))), mul(mul(square(d), both(BELL)), gap));
    const lift = mul(both(theta), gap); // g1 - g0
    const g = mad(v, overStay, mul(p, lift));
    setPair(phi, i, mad(g, d, m));
    setPair(zeta, i, mad(both(theta), g, mul(mul(p, sub(one, p)), square(mul(lift, d)))));
  }
}

/** Room for the four Gaussians of each pair of sites in a batch, and the places of their fields. */
const BATCH: i32 = 64;
const TERM: usize = 64;
const SITE: usize = 4 * TERM;
const TERMS: usize = memory.data(<i32>SITE * (BATCH / 2), 16);
const WEIGHT: usize = 0;
const MISFIT: usize = 16;
const MEAN: usize = 32;
const VARIANCE: usize = 48;

/**
 * The site posterior (eta, gamma): four Gaussians, for a jump or none on each side. With a = (vR (+ s)) / theta,
 * b = (vL (+ s)) / theta, dR = mR - rho, dL = mL - rho and D = a b + a + b, one of them has
 *   weight = prior exp(-((dR-dL)^2 + b dR^2 + a dL^2) / (2 theta D)) / sqrt(D)
 *   mean = rho + (b dR + a dL) / D        variance = theta a b / D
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
  const odds = q / (1 - q);
  // Three short loops run faster than one long one, whose steps would wait on each other.
  for (let start = 0; start < count; start += BATCH) {
    const end = min(start + BATCH, count);
    for (let i = start, at = TERMS; i < end; i += 2, at += SITE) {
      const dR = sub(pair(meanR, i), pair(rho, i));
      const dL = sub(pair(meanL, i), pair(rho, i));
      const a = mul(pair(varianceR, i), both(1 / theta));
      const b = mul(pair(varianceL, i), both(1 / theta));
      multiply(at, a, b, dR, dL);
      multiply(at + TERM, a, add(b, both(s / theta)), dR, dL);
      multiply(at + 2 * TERM, add(a, both(s / theta)), b, dR, dL);
      multiply(at + 3 * TERM, add(a, both(s / theta)), add(b, both(s / theta)), dR, dL);
    }
    for (let i = start, at = TERMS; i < end; i += 2, at += SITE) {
      // Widening both sides can only lower the misfit, so the last is the least of the four.
      const least = v128.load(at + 3 * TERM, MISFIT);
      weigh(at, both(1), least, both(BELL / theta));
      weigh(at + TERM, both(odds), least, both(BELL / theta));
      weigh(at + 2 * TERM, both(odds), least, both(BELL / theta));
    }
    for (let i = start, at = TERMS; i < end; i += 2, at += SITE) {
      const w00 = v128.load(at, WEIGHT);
      const w01 = v128.load(at + TERM, WEIGHT);
      const w10 = v128.load(at + 2 * TERM, WEIGHT);
      const w11 = mul(v128.load(at + 3 * TERM, WEIGHT), both(odds * odds));
      const norm = div(both(1), add(add(w00, w01), add(w10, w11)));
      const upper = mad(w00, v128.load(at, MEAN), mul(w01, v128.load(at + TERM, MEAN)));
      const lower = mad(w10, v128.load(at + 2 * TERM, MEAN), mul(w11, v128.load(at + 3 * TERM, MEAN)));
      const m = mul(norm, add(upper, lower));
      const first = mad(w00, spread(at, theta, m), mul(w01, spread(at + TERM, theta, m)));
      const second = mad(w10, spread(at + 2 * TERM, theta, m), mul(w11, spread(at + 3 * TERM, theta, m)));
      setPair(eta, i, add(pair(rho, i), m));
      setPair(gamma, i, mul(norm, add(first, second)));
    }
  }
}

/** Writes one of the four Gaussians: 1 / sqrt(D), its misfit, its mean less rho, and its variance over theta. */
function multiply(term: usize, a: v128, b: v128, dR: v128, dL: v128): void {
  const ab = mul(a, b);
  const inverse = div(both(1), add(ab, add(a, b)));
  v128.store(term, f64x2.sqrt(inverse), WEIGHT);
  v128.store(term, mul(mad(a, square(dL), mad(b, square(dR), square(sub(dR, dL)))), inverse), MISFIT);
  v128.store(term, mul(mad(b, dR, mul(a, dL)), inverse), MEAN);
  v128.store(term, mul(ab, inverse), VARIANCE);
}
function weigh(term: usize, prior: v128, least: v128, rate: v128): void {
  v128.store(
    term,
    mul(mul(v128.load(term, WEIGHT), prior), exp2(mul(sub(v128.load(term, MISFIT), least), rate))),
    WEIGHT,
  );
}
/** A Gaussian's second moment about the mixture's mean. */
function spread(term: usize, theta: f64, mean: v128): v128 {
  return mad(both(theta), v128.load(term, VARIANCE), square(sub(v128.load(term, MEAN), mean)));
}

/**
 * The E-step (section III-D) for the differences u = rho[i+1] - rho[i], seen in noise 2 theta:
 *   pi = 1 / (1 + (1-q) N(u; 2 theta) / (q N(u; 2 theta + s)))        energy = pi (gamma_d^2 + nu)
 * Writes the sum of each to `sums`.
 */
export function jumpPosterior(count: i32, rho: usize, theta: f64, q: f64, s: f64, sums: usize): void {
  const gain = s / (s + 2 * theta);
  const priorOdds = both(((1 - q) / q) * Math.sqrt(1 + s / (2 * theta)));
  const rate = both((BELL * gain) / (2 * theta));
  let jumps = both(0);
  let squares = jumps;
  for (let i = 0; i < count; i += 2) {
    const u2 = square(sub(pair(rho, i + 1), pair(rho, i)));
    let pi = logistic(priorOdds, mul(u2, rate));
    let energy = mul(pi, u2);
    if (i + 1 === count) {
      pi = f64x2.replace_lane(pi, 1, 0);
      energy = f64x2.replace_lane(energy, 1, 0);
    }
    jumps = add(jumps, pi);
    squares = add(squares, energy);
  }
  setEntry(sums, 0, total(jumps));
  setEntry(sums, 1, gain * (gain * total(squares) + 2 * theta * total(jumps)));
}
