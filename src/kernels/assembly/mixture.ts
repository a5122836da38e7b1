// The mixture chain denoiser: a switching Kalman filter run in both directions, for rho = x + N(0, theta).
//
// Lane 0 of every vector runs forward and lane 1 backward, so step t is at sites t and n-1-t. The first half of the
// steps store their predictions. In the second half each lane finds there the other direction's prediction for its
// own site, and multiplies the two into the posterior.
//
// Floats have two more lanes. The filter forgets, so the chain is then cut into two parts that overlap, and lanes 2 and 3
// do the same for the second part. Each part gives the posterior on its own side of the middle.
//
// A mixture's components are listed oldest first. The last is the jump component.
import {
  COMPONENT,
  collapse,
  meanOf,
  mergeCost,
  mergedVariance,
  multiply,
  observe,
  setComponent,
  TERM,
  varianceOf,
  weightOf,
} from "./gaussians";
import { add, all, areFloats, div, interleaved, mad, mul, sub, swapped } from "./lanes";
import { entry, setEntry } from "./simd";

/** Merges by moments the adjacent pair with the least w1 ln(v12/v1) + w2 ln(v12/v2), and scales all weights by `stay`. */
function mergeClosest<T>(mixture: usize, last: usize, stay: v128, merged: usize): void {
  let leastCost = all<T>(Infinity);
  let choice = all<T>(0);
  for (let c = mixture, out = merged; c < last; c += COMPONENT, out += COMPONENT) {
    const next = c + COMPONENT;
    const w = add<T>(weightOf(c), weightOf(next));
    const inverse = div<T>(all<T>(1), w);
    const share = mul<T>(weightOf(next), inverse);
    const rest = mul<T>(weightOf(c), inverse);
    const v = mergedVariance<T>(c, next, rest, share);
    setComponent(out, w, mad<T>(share, sub<T>(meanOf(next), meanOf(c)), meanOf(c)), v);
    const cost = mergeCost<T>(c, next, div<T>(v, varianceOf(c)), div<T>(v, varianceOf(next)));
    choice = v128.bitselect(i32x4.splat(<i32>(c - mixture)), choice, v128.lt<T>(cost, leastCost));
    leastCost = v128.pmin<T>(leastCost, cost);
  }
  // The lanes choose different pairs. Each keeps the components before its own, and moves up those after it.
  for (let c = mixture, out = merged; c < last; c += COMPONENT, out += COMPONENT) {
    const here = i32x4.splat(<i32>(c - mixture));
    const before = i32x4.lt_s(here, choice);
    const chosen = i32x4.eq(here, choice);
    const w = pick(before, weightOf(c), chosen, weightOf(out), weightOf(c + COMPONENT));
    const m = pick(before, meanOf(c), chosen, meanOf(out), meanOf(c + COMPONENT));
    const v = pick(before, varianceOf(c), chosen, varianceOf(out), varianceOf(c + COMPONENT));
    setComponent(c, mul<T>(w, stay), m, v);
  }
}

function pick(first: v128, a: v128, second: v128, b: v128, otherwise: v128): v128 {
  return v128.bitselect(a, v128.bitselect(b, otherwise, second), first);
}

/**
 * Writes to `out` the moments of (this direction's observed mixture) x (the other direction's prediction), and
 * returns the probability of a jump on the site's left: the share of the forward filter's jump component.
 */
function combine<T>(mixture: usize, prediction: usize, size: usize, terms: usize, out: usize): v128 {
  let least = all<T>(Infinity);
  let term = terms;
  for (let p = prediction; p < prediction + size; p += COMPONENT) {
    const w = swapped<T>(weightOf(p));
    const m = swapped<T>(meanOf(p));
    const v = swapped<T>(varianceOf(p));
    for (let c = mixture; c < mixture + size; c += COMPONENT, term += TERM) {
      least = v128.pmin<T>(least, multiply<T>(term, mul<T>(w, weightOf(c)), meanOf(c), varianceOf(c), m, v));
    }
  }
  collapse<T>(terms, term, least, out);
  const row = (size / COMPONENT) * TERM;
  let own = all<T>(0);
  let other = own;
  for (let t = terms + row - TERM; t < term; t += row) own = add<T>(own, weightOf(t));
  for (let t = term - row; t < term; t += 64) other = add<T>(other, weightOf(t));
  return mul<T>(interleaved<T>(own, other), weightOf(out));
}

/** Reads a site for each lane, times a scale. The second part starts at `offset`. */
function gather<T>(array: usize, forward: i32, backward: i32, offset: i32, scale: f64): v128 {
  const first = f64x2.mul(f64x2(entry(array, forward), entry(array, backward)), f64x2.splat(scale));
  if (!areFloats<T>()) return first;
  const second = f64x2.mul(f64x2(entry(array, offset + forward), entry(array, offset + backward)), f64x2.splat(scale));
  return v128.shuffle<f64>(f32x4.demote_f64x2_zero(first), f32x4.demote_f64x2_zero(second), 0, 2);
}

/** Writes each lane to its site, times a scale, if that lies on its part's side of `middle`. */
function scatter<T>(
  array: usize,
  forward: i32,
  backward: i32,
  offset: i32,
  middle: i32,
  scale: f64,
  value: v128,
): void {
  const first = f64x2.mul(areFloats<T>() ? f64x2.promote_low_f32x4(value) : value, f64x2.splat(scale));
  if (backward < middle) setEntry(array, backward, f64x2.extract_lane(first, 1));
  if (forward < middle) setEntry(array, forward, f64x2.extract_lane(first, 0));
  if (!areFloats<T>()) return;
  const second = f64x2.mul(f64x2.promote_low_f32x4(swapped<f64>(value)), f64x2.splat(scale));
  if (offset + backward >= middle) setEntry(array, offset + backward, f64x2.extract_lane(second, 1));
  if (offset + forward >= middle) setEntry(array, offset + forward, f64x2.extract_lane(second, 0));
}

/** The bytes of scratch that `mixtureDenoise` needs. */
export function mixtureScratch(n: i32, components: i32): f64 {
  const size = <f64>(components + 1);
  return 48 * (2 * size + 1) + 64 * size * size + 32 * <f64>n + 48 * size * <f64>((n + 1) >> 1);
}

/** `length` is that of a part. The filters work in units of `unit`, which keeps floats within their range. */
function denoise<T>(
  n: i32,
  length: i32,
  unit: f64,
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
  const offset = n - length;
  const middle = areFloats<T>() ? n / 2 : n;
  const perUnit = 1 / unit;
  const perSquare = perUnit * perUnit;

  for (let c = mixture; c <= last; c += COMPONENT)
    setComponent(c, all<T>(1), all<T>(startMean * perUnit), all<T>(startVariance * perSquare));
  for (let t = 0, mirror = length - 1; t < length; t++, mirror--) {
    if (t <= mirror) {
      const stored = predictions + <usize>t * size;
      for (let k: usize = 0; k < size; k += 16) v128.store(stored + k, v128.load(mixture + k));
    }
    const noise = gather<T>(noiseFactors, t, mirror, offset, theta * perSquare);
    observe<T>(mixture, mixture + size, gather<T>(rho, t, mirror, offset, perUnit), noise, terms, moments);
    const F = meanOf(moments);
    const V = varianceOf(moments);
    v128.store(filtered + 32 * <usize>t, F);
    v128.store(filtered + 32 * <usize>t, V, 16);
    if (t >= mirror) {
      const probability = combine<T>(mixture, predictions + <usize>mirror * size, size, terms, moments);
      scatter<T>(jump, t, mirror, offset, middle, 1, probability);
      scatter<T>(mean, t, mirror, offset, middle, unit, meanOf(moments));
      scatter<T>(variance, t, mirror, offset, middle, unit * unit, varianceOf(moments));
    }
    mergeClosest<T>(mixture, last, all<T>(1 - q), merged);
    setComponent(last, all<T>(q), F, add<T>(V, all<T>(s * perSquare)));
  }
  setEntry(jump, 0, 0);
  const first = jumpEnergy<T>(1, middle, length, s * perSquare, jump, filtered);
  const second = jumpEnergy<T>(middle - offset, length, length, s * perSquare, jump + 8 * offset, filtered + 8);
  return (first + second) * unit * unit;
}

/** sum p_i (g^2 d^2 + g a) over some sites of a part: d and a compare the backward filter at i with the forward filter at i-1; g = s/(a+s). */
function jumpEnergy<T>(from: i32, to: i32, length: i32, s: f64, jump: usize, filtered: usize): f64 {
  let energy: f64 = 0;
  for (let i = from; i < to; i++) {
    const left = filtered + 32 * <usize>(i - 1);
    const right = filtered + 32 * <usize>(length - 1 - i) + sizeof<T>();
    const d = <f64>load<T>(right) - <f64>load<T>(left);
    const a = <f64>load<T>(right, 16) + <f64>load<T>(left, 16);
    const g = s / (a + s);
    energy += entry(jump, i) * g * (g * d * d + a);
  }
  return energy;
}

/**
 * Posterior mean, variance and jump probability at every site, from the prior N(startMean, startVariance) at both
 * ends. Site i has the noise variance theta noiseFactors[i]. Returns the expected sum of the squared jumps, for EM.
 * With an `overlap` it works in floats, on two parts that each reach so many sites past the middle.
 */
export function mixtureDenoise(
  n: i32,
  overlap: i32,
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
  if (overlap === 0)
    return denoise<f64>(
      n,
      n,
      1,
      components,
      rho,
      theta,
      noiseFactors,
      q,
      s,
      startMean,
      startVariance,
      mean,
      variance,
      jump,
      scratch,
    );
  const length = (n + 1) / 2 + overlap;
  return denoise<f32>(
    n,
    length,
    Math.sqrt(theta),
    components,
    rho,
    theta,
    noiseFactors,
    q,
    s,
    startMean,
    startVariance,
    mean,
    variance,
    jump,
    scratch,
  );
}
