// The mixture chain denoiser: a switching Kalman filter run in both directions, for rho = x + N(0, theta).
//
// Lane 0 of every vector runs forward and lane 1 backward, so step t is at sites t and n-1-t. The first half of the
// steps store their predictions. In the second half each lane finds there the other direction's prediction for its
// own site, and multiplies the two into the posterior.
//
// A mixture's components are listed oldest first. The last is the jump component.
import {
  COMPONENT,
  collapse,
  gather,
  meanOf,
  mergeCost,
  mergedVariance,
  multiply,
  observe,
  setComponent,
  swapped,
  TERM,
  varianceOf,
  weightOf,
} from "./gaussians";
import { add, both, div, entry, mad, mul, setEntry, setPair, sub } from "./simd";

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
    const v = mergedVariance(c, next, rest, share);
    setComponent(out, w, mad(share, sub(meanOf(next), meanOf(c)), meanOf(c)), v);
    const cost = mergeCost(c, next, div(v, varianceOf(c)), div(v, varianceOf(next)));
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
    for (let c = mixture; c < mixture + size; c += COMPONENT, term += TERM) {
      least = f64x2.pmin(least, multiply(term, mul(w, weightOf(c)), meanOf(c), varianceOf(c), m, v));
    }
  }
  collapse(terms, term, least, out);
  const row = (size / COMPONENT) * TERM;
  let own = both(0);
  let other = own;
  for (let t = terms + row - TERM; t < term; t += row) own = add(own, weightOf(t));
  for (let t = term - row; t < term; t += 64) other = add(other, weightOf(t));
  return mul(v128.shuffle<f64>(own, other, 0, 3), weightOf(out));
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
