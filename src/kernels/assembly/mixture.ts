// The mixture chain denoiser: a switching Kalman filter run in both directions, for rho = x + N(0, theta).
//
// Lane 0 of every vector runs forward and lane 1 backward, so step t is at sites t and n-1-t. The first half of the
// steps store their predictions. In the second half each lane finds there the other direction's prediction for its
// own site, and multiplies the two into the posterior.
//
// A mixture is a list of (weight, mean, variance) vectors, oldest first. The last is the jump component.
import { add, bell, both, div, entry, logFloats, mad, mul, setEntry, setPair, square, sub } from "./simd";

const COMPONENT: usize = 48;
const LEAST_WEIGHT: f64 = 1e-40;

function weightOf(c: usize): v128 {
  return v128.load(c);
}
function meanOf(c: usize): v128 {
  return v128.load(c, 16);
}
function varianceOf(c: usize): v128 {
  return v128.load(c, 32);
}
function setComponent(c: usize, weight: v128, mean: v128, variance: v128): void {
  v128.store(c, weight);
  v128.store(c, mean, 16);
  v128.store(c, variance, 32);
}
function swapped(a: v128): v128 {
  return v128.shuffle<f64>(a, a, 1, 0);
}

/**
 * Multiplies N(m1, v1) of weight w by N(m2, v2), into a term of four vectors: with d = m2 - m1 and g = v1 / (v1+v2),
 * they are w / sqrt(v1+v2), the mean m1 + g d, the variance g v2, and the misfit d^2 / (v1+v2), which is returned.
 */
function multiply(term: usize, w: v128, m1: v128, v1: v128, m2: v128, v2: v128): v128 {
  const inverse = div(both(1), add(v1, v2));
  const d = sub(m2, m1);
  const g = mul(v1, inverse);
  const misfit = mul(square(d), inverse);
  setComponent(term, mul(w, f64x2.sqrt(inverse)), mad(g, d, m1), mul(g, v2));
  v128.store(term, misfit, 48);
  return misfit;
}

/** Completes the weights of the terms with exp(-misfit/2), and writes their (1 / total weight, mean, variance) to `out`. */
function collapse(terms: usize, end: usize, leastMisfit: v128, out: usize): void {
  let weight = both(0);
  let mean = weight;
  for (let term = terms; term < end; term += 64) {
    const w = mul(weightOf(term), bell(sub(v128.load(term, 48), leastMisfit)));
    v128.store(term, w);
    weight = add(weight, w);
    mean = mad(w, meanOf(term), mean);
  }
  const norm = div(both(1), weight);
  mean = mul(mean, norm);
  let variance = both(0);
  for (let term = terms; term < end; term += 64) {
    variance = mad(weightOf(term), add(varianceOf(term), square(sub(meanOf(term), mean))), variance);
  }
  setComponent(out, norm, mean, mul(variance, norm));
}

/** Conditions the mixture on rho in place, and writes its moments to `out`. */
function observe(mixture: usize, end: usize, rho: v128, theta: v128, terms: usize, out: usize): void {
  let least = both(Infinity);
  let term = terms;
  for (let c = mixture; c < end; c += COMPONENT, term += 64) {
    least = f64x2.pmin(least, multiply(term, weightOf(c), meanOf(c), varianceOf(c), rho, theta));
  }
  collapse(terms, term, least, out);
  const norm = weightOf(out);
  term = terms;
  for (let c = mixture; c < end; c += COMPONENT, term += 64) {
    setComponent(c, f64x2.pmax(mul(weightOf(term), norm), both(LEAST_WEIGHT)), meanOf(term), varianceOf(term));
  }
}

/** Merges by moments the adjacent pair with the least w1 ln(v12/v1) + w2 ln(v12/v2), and scales all weights by `stay`. */
function mergeClosest(mixture: usize, last: usize, stay: v128, merged: usize): void {
  let leastCost = both(Infinity);
  let choice = both(0);
  for (let c = mixture, out = merged; c < last; c += COMPONENT, out += COMPONENT) {
    const next = c + COMPONENT;
    const w = add(weightOf(c), weightOf(next));
    const inverse = div(both(1), w);
    const share = mul(weightOf(next), inverse);
    const rest = mul(weightOf(c), inverse);
    const d = sub(meanOf(next), meanOf(c));
    const v = mad(rest, mad(share, square(d), varianceOf(c)), mul(share, varianceOf(next)));
    setComponent(out, w, mad(share, d, meanOf(c)), v);
    // The cost only ranks the pairs, so floats will do.
    const older = f32x4.demote_f64x2_zero(div(v, varianceOf(c)));
    const newer = f32x4.demote_f64x2_zero(div(v, varianceOf(next)));
    const logs = logFloats(v128.shuffle<f64>(older, newer, 0, 2));
    const cost = mad(
      weightOf(c),
      f64x2.promote_low_f32x4(logs),
      mul(weightOf(next), f64x2.promote_low_f32x4(swapped(logs))),
    );
    choice = v128.bitselect(i32x4.splat(<i32>(c - mixture)), choice, f64x2.lt(cost, leastCost));
    leastCost = f64x2.pmin(leastCost, cost);
  }
  // The lanes choose different pairs. Each keeps the components before its own, and moves up those after it.
  for (let c = mixture, out = merged; c < last; c += COMPONENT, out += COMPONENT) {
    const here = i32x4.splat(<i32>(c - mixture));
    const before = i32x4.lt_s(here, choice);
    const chosen = i32x4.eq(here, choice);
    const w = pick(before, weightOf(c), chosen, weightOf(out), weightOf(c + COMPONENT));
    const m = pick(before, meanOf(c), chosen, meanOf(out), meanOf(c + COMPONENT));
    const v = pick(before, varianceOf(c), chosen, varianceOf(out), varianceOf(c + COMPONENT));
    setComponent(c, mul(w, stay), m, v);
  }
}

function pick(first: v128, a: v128, second: v128, b: v128, otherwise: v128): v128 {
  return v128.bitselect(a, v128.bitselect(b, otherwise, second), first);
}

/**
 * Writes to `out` the moments of (this direction's observed mixture) x (the other direction's prediction), and
 * returns the probability of a jump on the site's left: the share of the forward filter's jump component.
 */
function combine(mixture: usize, prediction: usize, size: usize, terms: usize, out: usize): v128 {
  let least = both(Infinity);
  let term = terms;
  for (let p = prediction; p < prediction + size; p += COMPONENT) {
    const w = swapped(weightOf(p));
    const m = swapped(meanOf(p));
    const v = swapped(varianceOf(p));
    for (let c = mixture; c < mixture + size; c += COMPONENT, term += 64) {
      least = f64x2.pmin(least, multiply(term, mul(w, weightOf(c)), meanOf(c), varianceOf(c), m, v));
    }
  }
  collapse(terms, term, least, out);
  const row = (size / COMPONENT) * 64;
  let own = both(0);
  let other = own;
  for (let t = terms + row - 64; t < term; t += row) own = add(own, weightOf(t));
  for (let t = term - row; t < term; t += 64) other = add(other, weightOf(t));
  return mul(v128.shuffle<f64>(own, other, 0, 3), weightOf(out));
}

function gather(array: usize, forward: i32, backward: i32): v128 {
  return f64x2(entry(array, forward), entry(array, backward));
}

function scatter(array: usize, forward: i32, backward: i32, value: v128): void {
  setEntry(array, backward, f64x2.extract_lane(value, 1));
  setEntry(array, forward, f64x2.extract_lane(value, 0));
}

/** The bytes of scratch that `mixtureDenoise` needs. */
export function mixtureScratch(n: i32, components: i32): f64 {
  const size = <f64>(components + 1);
  return 48 * (2 * size + 1) + 64 * size * size + 32 * <f64>n + 48 * size * <f64>((n + 1) >> 1);
}

/**
 * Posterior mean, variance and jump probability at every site, from the prior N(startMean, startVariance) at both
 * ends. Site i has the noise variance theta noiseFactors[i]. Returns the expected sum of the squared jumps, for EM.
 */
export function mixtureDenoise(
  n: i32,
  components: i32,
  rho: usize,
  theta: f64,
  noiseFactors: usize,
  q: f64,
  s: f64,
  startMean: f64,
  startVariance: f64,
  mean: usize,
  variance: usize,
  jump: usize,
  scratch: usize,
): f64 {
  const size = <usize>(components + 1) * COMPONENT;
  const mixture = scratch;
  const last = mixture + size - COMPONENT;
  const merged = mixture + size;
  const moments = merged + size;
  const terms = moments + COMPONENT;
  const filtered = terms + <usize>(64 * (components + 1) * (components + 1));
  const predictions = filtered + 32 * <usize>n;

  for (let c = mixture; c <= last; c += COMPONENT) setComponent(c, both(1), both(startMean), both(startVariance));
  for (let t = 0, mirror = n - 1; t < n; t++, mirror--) {
    if (t <= mirror) {
      const stored = predictions + <usize>t * size;
      for (let k: usize = 0; k < size; k += 16) v128.store(stored + k, v128.load(mixture + k));
    }
    const noise = mul(both(theta), gather(noiseFactors, t, mirror));
    observe(mixture, mixture + size, gather(rho, t, mirror), noise, terms, moments);
    const F = meanOf(moments);
    const V = varianceOf(moments);
    setPair(filtered, 4 * t, F);
    setPair(filtered, 4 * t + 2, V);
    if (t >= mirror) {
      scatter(jump, t, mirror, combine(mixture, predictions + <usize>mirror * size, size, terms, moments));
      scatter(mean, t, mirror, meanOf(moments));
      scatter(variance, t, mirror, varianceOf(moments));
    }
    mergeClosest(mixture, last, both(1 - q), merged);
    setComponent(last, both(q), F, add(V, both(s)));
  }
  setEntry(jump, 0, 0);
  return jumpEnergy(n, s, jump, filtered);
}

/** sum p_i (g^2 d^2 + g a): d and a compare the backward filter at i with the forward filter at i-1; g = s/(a+s). */
function jumpEnergy(n: i32, s: f64, jump: usize, filtered: usize): f64 {
  let energy: f64 = 0;
  for (let i = 1; i < n; i++) {
    const left = 4 * (i - 1);
    const right = 4 * (n - 1 - i) + 1;
    const d = entry(filtered, right) - entry(filtered, left);
    const a = entry(filtered, right + 2) + entry(filtered, left + 2);
    const g = s / (a + s);
    energy += entry(jump, i) * g * (g * d * d + a);
  }
  return energy;
}
