// Mixtures of Gaussians, one in each lane: two in doubles, or four in floats. A mixture is a list of (weight, mean, variance) vectors.
import { add, all, areFloats, bell, div, mad, mul, square, sub, swapped } from "./lanes";
import { entry, logFloats } from "./simd";

export const COMPONENT: usize = 48;
export const TERM: usize = 64;

/** A product of two such weights must still be far from denormal. */
function leastWeight<T>(): v128 {
  return all<T>(areFloats<T>() ? 1e-10 : 1e-40);
}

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

/**
 * Multiplies N(m1, v1) of weight w by N(m2, v2), into a term of four vectors: with d = m2 - m1 and g = v1 / (v1+v2),
 * they are w / sqrt(v1+v2), the mean m1 + g d, the variance g v2, and the misfit d^2 / (v1+v2), which is returned.
 */
export function multiply<T>(term: usize, w: v128, m1: v128, v1: v128, m2: v128, v2: v128): v128 {
  const inverse = div<T>(all<T>(1), add<T>(v1, v2));
  const d = sub<T>(m2, m1);
  const g = mul<T>(v1, inverse);
  const misfit = mul<T>(square<T>(d), inverse);
  setComponent(term, mul<T>(w, v128.sqrt<T>(inverse)), mad<T>(g, d, m1), mul<T>(g, v2));
  v128.store(term, misfit, 48);
  return misfit;
}

/** Completes the weights of the terms with exp(-misfit/2), and writes their (1 / total weight, mean, variance) to `out`. */
export function collapse<T>(terms: usize, end: usize, leastMisfit: v128, out: usize): void {
  let weight = all<T>(0);
  let mean = weight;
  for (let term = terms; term < end; term += TERM) {
    const w = mul<T>(weightOf(term), bell<T>(sub<T>(v128.load(term, 48), leastMisfit)));
    v128.store(term, w);
    weight = add<T>(weight, w);
    mean = mad<T>(w, meanOf(term), mean);
  }
  const norm = div<T>(all<T>(1), weight);
  mean = mul<T>(mean, norm);
  let variance = all<T>(0);
  for (let term = terms; term < end; term += TERM) {
    variance = mad<T>(weightOf(term), add<T>(varianceOf(term), square<T>(sub<T>(meanOf(term), mean))), variance);
  }
  setComponent(out, norm, mean, mul<T>(variance, norm));
}

/** Conditions the mixture on rho in place, and writes its moments to `out`. Returns the least misfit. */
export function observe<T>(mixture: usize, end: usize, rho: v128, theta: v128, terms: usize, out: usize): v128 {
  let least = all<T>(Infinity);
  let term = terms;
  for (let c = mixture; c < end; c += COMPONENT, term += TERM) {
    least = v128.pmin<T>(least, multiply<T>(term, weightOf(c), meanOf(c), varianceOf(c), rho, theta));
  }
  collapse<T>(terms, term, least, out);
  const norm = weightOf(out);
  term = terms;
  for (let c = mixture; c < end; c += COMPONENT, term += TERM) {
    setComponent(c, v128.pmax<T>(mul<T>(weightOf(term), norm), leastWeight<T>()), meanOf(term), varianceOf(term));
  }
  return least;
}

/** The variance of components a and b as one, of which they are the shares `rest` and `share`. */
export function mergedVariance<T>(a: usize, b: usize, rest: v128, share: v128): v128 {
  return mad<T>(
    rest,
    mad<T>(share, square<T>(sub<T>(meanOf(b), meanOf(a))), varianceOf(a)),
    mul<T>(share, varianceOf(b)),
  );
}

/** w_a ln(growthA) + w_b ln(growthB), for the growth of each variance in a merger. It only ranks pairs, so floats will do. */
export function mergeCost<T>(a: usize, b: usize, growthA: v128, growthB: v128): v128 {
  if (areFloats<T>()) return mad<T>(weightOf(a), logFloats(growthA), mul<T>(weightOf(b), logFloats(growthB)));
  const logs = logFloats(v128.shuffle<f64>(f32x4.demote_f64x2_zero(growthA), f32x4.demote_f64x2_zero(growthB), 0, 2));
  return mad<T>(
    weightOf(a),
    f64x2.promote_low_f32x4(logs),
    mul<T>(weightOf(b), f64x2.promote_low_f32x4(swapped<T>(logs))),
  );
}

export function gather(array: usize, forward: i32, backward: i32): v128 {
  return f64x2(entry(array, forward), entry(array, backward));
}
