// The posterior of a chain whose jumps are N(mean_c, s_c) with probability q_c, for rho_i = x_i + N(0, theta_i).
//
// A mixture filter runs forward in lane 0, and another backward in lane 1. At each site a filter merges down to four
// Gaussians, and gains one for each kind of jump: (q_c, F +- mean_c, V + s_c). Then each site's forward prediction is
// multiplied by its backward filter, two sites at a time.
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
  TERM,
  varianceOf,
  weightOf,
} from "./gaussians";
import { add, addToPair, both, div, entry, mad, mul, setPair, square, sub, twice } from "./simd";

const KEPT: i32 = 4;

/** Merges b into a by moments, and moves `last` into the gap. The addresses are those of one lane. */
function mergeInLane(a: usize, b: usize, last: usize): void {
  const weight = entry(a, 0) + entry(b, 0);
  const share = entry(b, 0) / weight;
  const d = entry(b, 2) - entry(a, 2);
  store<f64>(a, (entry(a, 0) / weight) * (entry(a, 4) + share * d * d) + share * entry(b, 4), 32);
  store<f64>(a, entry(a, 2) + share * d, 16);
  store<f64>(a, weight);
  for (let k: usize = 0; k < COMPONENT; k += 16) store<f64>(b + k, load<f64>(last + k));
}

/** Merges the pair with the least w1 ln(v12/v1) + w2 ln(v12/v2). `apart` bytes after each component lies room for 1/v. */
function mergeCheapest(mixture: usize, last: usize, apart: usize): void {
  for (let c = mixture; c <= last; c += COMPONENT) v128.store(c + apart, div(both(1), varianceOf(c)));
  let least = both(Infinity);
  let chosen = i32x4(<i32>mixture, <i32>(mixture + COMPONENT), <i32>mixture, <i32>(mixture + COMPONENT));
  for (let a = mixture; a < last; a += COMPONENT) {
    for (let b = a + COMPONENT; b <= last; b += COMPONENT) {
      const inverse = div(both(1), add(weightOf(a), weightOf(b)));
      const v = mergedVariance<f64>(a, b, mul(weightOf(a), inverse), mul(weightOf(b), inverse));
      const cost = mergeCost<f64>(a, b, mul(v, v128.load(a + apart)), mul(v, v128.load(b + apart)));
      chosen = v128.bitselect(i64x2.splat(<i64>a | ((<i64>b) << 32)), chosen, f64x2.lt(cost, least));
      least = f64x2.pmin(least, cost);
    }
  }
  mergeInLane(i32x4.extract_lane(chosen, 0), i32x4.extract_lane(chosen, 1), last);
  mergeInLane(i32x4.extract_lane(chosen, 2) + 8, i32x4.extract_lane(chosen, 3) + 8, last + 8);
}

/** Copies one lane of a mixture to its site's place. There, sites 2k and 2k + 1 share vectors. */
function keep(lane: usize, size: usize, sites: usize, i: i32): void {
  const place = sites + size * <usize>(i >> 1) + 8 * <usize>(i & 1);
  for (let k: usize = 0; k < size; k += 16) store<f64>(place + k, load<f64>(lane + k));
}

/** The bytes for the mixtures of n sites in one direction, and enough for the scratch of `tailsFilter` and `tailsCombine`. */
export function tailsBytes(n: i32, kinds: i32): f64 {
  const size = <f64>(KEPT + kinds);
  return <f64>COMPONENT * size * <f64>((n + 1) >> 1) + <f64>TERM * (size * size + 1);
}

/**
 * Writes the forward predictions and the backward filters. `jumps` holds (q, mean, s) for each kind, and both ends have the
 * prior N(0, levelVariance). Returns ln p(rho) + N ln(2 pi) / 2.
 */
export function tailsFilter(
  n: i32,
  kinds: i32,
  jumps: usize,
  levelVariance: f64,
  rho: usize,
  theta: usize,
  forward: usize,
  backward: usize,
  mixture: usize,
): f64 {
  const size = <usize>(KEPT + kinds) * COMPONENT;
  const jumped = mixture + <usize>KEPT * COMPONENT;
  const moments = mixture + size;
  const terms = moments + COMPONENT;
  let stay: f64 = 1;
  for (let c = 0; c < kinds; c++) stay -= entry(jumps, 3 * c);
  for (let c = mixture; c < moments; c += COMPONENT)
    setComponent(c, both(1 / <f64>(KEPT + kinds)), both(0), both(levelVariance));

  let evidence: f64 = 0;
  for (let i = 0, mirror = n - 1; i < n; i++, mirror--) {
    keep(mixture, size, forward, i);
    const misfit = observe<f64>(mixture, moments, gather(rho, i, mirror), gather(theta, i, mirror), terms, moments);
    evidence -= Math.log(entry(moments, 0)) + f64x2.extract_lane(misfit, 0) / 2;
    keep(mixture + 8, size, backward, mirror);
    for (let last = moments - COMPONENT; last >= jumped; last -= COMPONENT)
      mergeCheapest(mixture, last, terms - mixture);
    for (let c = mixture; c < jumped; c += COMPONENT) v128.store(c, mul(weightOf(c), both(stay)));
    for (let c = 0; c < kinds; c++) {
      const mean = mad(twice(jumps, 3 * c + 1), f64x2(1, -1), meanOf(moments));
      setComponent(
        jumped + <usize>c * COMPONENT,
        twice(jumps, 3 * c),
        mean,
        add(varianceOf(moments), twice(jumps, 3 * c + 2)),
      );
    }
  }
  return evidence;
}

/** Writes the posterior. Adds each kind's expected count, jump u and u^2 to `sums`, as pairs whose lanes are to be added. */
export function tailsCombine(
  n: i32,
  kinds: i32,
  jumps: usize,
  forward: usize,
  backward: usize,
  mean: usize,
  variance: usize,
  jump: usize,
  sums: usize,
  moments: usize,
): void {
  const size = <usize>(KEPT + kinds) * COMPONENT;
  const terms = moments + COMPONENT;
  for (let i = 0, left = forward, right = backward; i < n; i += 2, left += size, right += size) {
    let least = both(Infinity);
    let term = terms;
    for (let a = left; a < left + size; a += COMPONENT) {
      for (let b = right; b < right + size; b += COMPONENT, term += TERM) {
        const weight = mul(weightOf(a), weightOf(b));
        least = f64x2.pmin(least, multiply<f64>(term, weight, meanOf(b), varianceOf(b), meanOf(a), varianceOf(a)));
      }
    }
    collapse<f64>(terms, term, least, moments);
    setPair(mean, i, meanOf(moments));
    setPair(variance, i, varianceOf(moments));

    // No jump leads to the first site, and the last lane may hold no site.
    const inside = i64x2(i > 0 ? -1 : 0, i + 1 < n ? -1 : 0);
    setPair(jump, i, both(0));
    term = terms + <usize>(KEPT * (KEPT + kinds)) * TERM;
    for (let c = 0, a = left + <usize>KEPT * COMPONENT; c < kinds; c++, a += COMPONENT) {
      const s = twice(jumps, 3 * c + 2);
      let count = both(0);
      let first = count;
      let second = count;
      for (let b = right; b < right + size; b += COMPONENT, term += TERM) {
        const p = mul(weightOf(term), weightOf(moments));
        const g = div(s, add(varianceOf(a), varianceOf(b)));
        const u = mad(g, sub(meanOf(b), meanOf(a)), twice(jumps, 3 * c + 1));
        count = add(count, p);
        first = mad(p, u, first);
        second = mad(p, mad(s, sub(both(1), g), square(u)), second);
      }
      addToPair(jump, i, v128.and(count, inside));
      addToPair(sums, 6 * c, v128.and(count, inside));
      addToPair(sums, 6 * c + 2, v128.and(first, inside));
      addToPair(sums, 6 * c + 4, v128.and(second, inside));
    }
  }
}
