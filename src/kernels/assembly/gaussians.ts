// Two mixtures of Gaussians at once, one in each lane. A mixture is a list of (weight, mean, variance) vectors.
import { add, bell, both, div, entry, logFloats, mad, mul, square, sub } from "./simd";

export const COMPONENT: usize = 48;
export const TERM: usize = 64;
const LEAST_WEIGHT: f64 = 1e-40;

export function weightOf(c: usize): v128 {
  return v128.load(c);
}
export function meanOf(c: usize): v128 {
  return v128.load(c, 16);
}
export function varianceOf(c: usize): v128 {
  return v128.load(c, 32);
}
export function setComponent(c: usize, weight: v128, mean: v128, variance: v128): void {
  v128.store(c, weight);
  v128.store(c, mean, 16);
  v128.store(c, variance, 32);
}
export function swapped(a: v128): v128 {
  return v128.shuffle<f64>(a, a, 1, 0);
}

/**
 * Multiplies N(m1, v1) of weight w by N(m2, v2), into a term of four vectors: with d = m2 - m1 and g = v1 / (v1+v2),
 * they are w / sqrt(v1+v2), the mean m1 + g d, the variance g v2, and the misfit d^2 / (v1+v2), which is returned.
 */
export function multiply(term: usize, w: v128, m1: v128, v1: v128, m2: v128, v2: v128): v128 {
  const inverse = div(both(1), add(v1, v2));
  const d = sub(m2, m1);
  const g = mul(v1, inverse);
  const misfit = mul(square(d), inverse);
  setComponent(term, mul(w, f64x2.sqrt(inverse)), mad(g, d, m1), mul(g, v2));
  v128.store(term, misfit, 48);
  return misfit;
}

/** Completes the weights of the terms with exp(-misfit/2), and writes their (1 / total weight, mean, variance) to `out`. */
export function collapse(terms: usize, end: usize, leastMisfit: v128, out: usize): void {
  let weight = both(0);
  let mean = weight;
  for (let term = terms; term < end; term += TERM) {
    const w = mul(weightOf(term), bell(sub(v128.load(term, 48), leastMisfit)));
    v128.store(term, w);
    weight = add(weight, w);
    mean = mad(w, meanOf(term), mean);
  }
  const norm = div(both(1), weight);
  mean = mul(mean, norm);
  let variance = both(0);
  for (let term = terms; term < end; term += TERM) {
    variance = mad(weightOf(term), add(varianceOf(term), square(sub(meanOf(term), mean))), variance);
  }
  setComponent(out, norm, mean, mul(variance, norm));
}

/** Conditions the mixture on rho in place, and writes its moments to `out`. Returns the least misfit. */
export function observe(mixture: usize, end: usize, rho: v128, theta: v128, terms: usize, out: usize): v128 {
  let least = both(Infinity);
  let term = terms;
  for (let c = mixture; c < end; c += COMPONENT, term += TERM) {
    least = f64x2.pmin(least, multiply(term, weightOf(c), meanOf(c), varianceOf(c), rho, theta));
  }
  collapse(terms, term, least, out);
  const norm = weightOf(out);
  term = terms;
  for (let c = mixture; c < end; c += COMPONENT, term += TERM) {
    setComponent(c, f64x2.pmax(mul(weightOf(term), norm), both(LEAST_WEIGHT)), meanOf(term), varianceOf(term));
  }
  return least;
}

/** The variance of components a and b as one, of which they are the shares `rest` and `share`. */
export function mergedVariance(a: usize, b: usize, rest: v128, share: v128): v128 {
  return mad(rest, mad(share, square(sub(meanOf(b), meanOf(a))), varianceOf(a)), mul(share, varianceOf(b)));
}

/** w_a ln(growthA) + w_b ln(growthB), for the growth of each variance in a merger. It only ranks pairs, so floats will do. */
export function mergeCost(a: usize, b: usize, growthA: v128, growthB: v128): v128 {
  const logs = logFloats(v128.shuffle<f64>(f32x4.demote_f64x2_zero(growthA), f32x4.demote_f64x2_zero(growthB), 0, 2));
  return mad(weightOf(a), f64x2.promote_low_f32x4(logs), mul(weightOf(b), f64x2.promote_low_f32x4(swapped(logs))));
}

export function gather(array: usize, forward: i32, backward: i32): v128 {
  return f64x2(entry(array, forward), entry(array, backward));
}
