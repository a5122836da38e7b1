// Forward-backward for a hidden Markov chain on some levels a_l, seen in Gaussian noise:
//   e_il = exp(-(rho_i - a_l)^2 / (2 theta_i));   c_i f_i = e_i T' f_(i-1);   c_i b_(i-1) = T (e_i b_i);   p_i = f_i b_i
// Site i considers the levels from first_i to last_i. Its entries of e and f begin at start_i, and a zero makes their number even.
// T is a band, of moves by up to `reach` levels. It is stored by rows or by columns, with a zero at both ends of each.
import {
  add,
  addToPair,
  bell,
  both,
  div,
  entry,
  mad,
  mul,
  pair,
  setEntry,
  setPair,
  square,
  sub,
  total,
  twice,
  word,
} from "./simd";

/** Any level can be reached from any other at these odds, so that a wrong prior never meets an impossible site. */
const ESCAPE: f64 = 1e-30;
const MOST_MISFIT: f64 = 200;

/** Where the entry between level `own` and level `other` lies in the row, or column, of `own`. */
function inBand(reach: i32, own: i32, other: i32): i32 {
  return own * (2 * reach + 2) + other + reach + 1;
}

/** Writes e_i over its largest entry, and returns that entry's misfit. */
function likelihoods(first: i32, last: i32, levels: usize, rho: f64, theta: f64, e: usize): f64 {
  const precision = both(1 / theta);
  let least = both(Infinity);
  for (let l = first; l <= last; l += 2) {
    const values = f64x2(entry(levels, l), entry(levels, min(l + 1, last)));
    const misfit = mul(square(sub(both(rho), values)), precision);
    setPair(e, l - first, misfit);
    least = f64x2.pmin(least, misfit);
  }
  least = f64x2.pmin(least, v128.shuffle<f64>(least, least, 1, 0));
  for (let k = 0; k <= last - first; k += 2) {
    const inside = i64x2(-1, k < last - first ? -1 : 0);
    setPair(e, k, v128.and(bell(f64x2.pmin(sub(pair(e, k), least), both(MOST_MISFIT))), inside));
  }
  return f64x2.extract_lane(least, 0);
}

/** Writes e, f and c. Returns ln p(rho) + N ln(2 pi) / 2. The first site is at any of the L levels alike. */
export function markovForward(
  n: i32,
  reach: i32,
  levels: usize,
  rho: usize,
  theta: usize,
  first: usize,
  last: usize,
  start: usize,
  e: usize,
  f: usize,
  c: usize,
  rows: usize,
  L: i32,
): f64 {
  let evidence: f64 = 0;
  let product: f64 = 1;
  for (let i = 0, low = 0, high = -1, before = 0; i < n; i++) {
    const from = word(first, i);
    const to = word(last, i);
    const here = word(start, i) - from;
    evidence -= likelihoods(from, to, levels, entry(rho, i), entry(theta, i), e + ((<usize>word(start, i)) << 3)) / 2;
    const floor = both(i > 0 ? ESCAPE : 1 / <f64>L);
    let sum = both(0);
    for (let l = from; l <= to; l += 2) {
      let prior = floor;
      for (let k = max(low, l - reach), stop = min(high, l + 1 + reach); k <= stop; k++)
        prior = mad(twice(f, before + k), pair(rows, inBand(reach, k, l)), prior);
      const joint = mul(prior, pair(e, here + l));
      setPair(f, here + l, joint);
      sum = add(sum, joint);
    }
    const density = total(sum);
    const norm = div(both(1), both(density));
    for (let l = from; l <= to; l += 2) setPair(f, here + l, mul(pair(f, here + l), norm));
    setEntry(c, i, density);
    // One logarithm serves many sites.
    product *= density / Math.sqrt(entry(theta, i));
    if (!(product > 1e-50 && product < 1e50)) {
      evidence += Math.log(product);
      product = 1;
    }
    low = from;
    high = to;
    before = here;
  }
  return evidence + Math.log(product);
}

/**
 * Writes the posterior. Adds to `sums`, for each level, sum p_il, sum p_il / theta_i and sum p_il rho_i / theta_i, `stride`
 * apart. Adds to `flow` the expected moves over their probabilities, laid out as `columns`. b and `ahead` are scratch.
 */
export function markovBackward(
  n: i32,
  reach: i32,
  levels: usize,
  rho: usize,
  theta: usize,
  first: usize,
  last: usize,
  start: usize,
  e: usize,
  f: usize,
  c: usize,
  columns: usize,
  mean: usize,
  variance: usize,
  jump: usize,
  sums: usize,
  stride: i32,
  flow: usize,
  b: usize,
  ahead: usize,
): void {
  for (let l = 0; l < stride; l++) setEntry(b, l, 1);
  for (let i = n - 1; i >= 0; i--) {
    const from = word(first, i);
    const to = word(last, i);
    const here = word(start, i) - from;
    const precision = div(both(1), twice(theta, i));
    const norm = div(both(1), twice(c, i));
    let mass = both(0);
    let centre = mass;
    let onward = mass;
    for (let l = from; l <= to; l += 2) {
      const p = mul(pair(f, here + l), pair(b, l));
      const next = mul(mul(pair(e, here + l), pair(b, l)), norm);
      setPair(f, here + l, p);
      setPair(ahead, l, next);
      onward = add(onward, next);
      mass = add(mass, p);
      centre = mad(p, pair(levels, l), centre);
      addToPair(sums, l, p);
      addToPair(sums, stride + l, mul(p, precision));
      addToPair(sums, 2 * stride + l, mul(mul(p, precision), twice(rho, i)));
    }
    // The mass is 1 but for rounding, which would else show in the mean of a site that is sure of its level.
    centre = both(total(centre) / total(mass));
    let spread = both(0);
    for (let l = from; l <= to; l += 2) spread = mad(pair(f, here + l), square(sub(pair(levels, l), centre)), spread);
    setEntry(mean, i, f64x2.extract_lane(centre, 0));
    setEntry(variance, i, total(spread));
    if (i === 0) break;

    const low = word(first, i - 1);
    const high = word(last, i - 1);
    const before = word(start, i - 1) - low;
    const floor = both(ESCAPE * total(onward));
    for (let k = low; k <= high; k += 2) {
      const held = pair(f, before + k);
      let sum = floor;
      for (let l = max(from, k - reach), stop = min(to, k + 1 + reach); l <= stop; l++) {
        sum = mad(twice(ahead, l), pair(columns, inBand(reach, l, k)), sum);
        addToPair(flow, inBand(reach, l, k), mul(twice(ahead, l), held));
      }
      setPair(b, k, sum);
    }
    let stayed: f64 = 0;
    for (let k = max(low, from), stop = min(high, to); k <= stop; k++)
      stayed += entry(f, before + k) * entry(columns, inBand(reach, k, k)) * entry(ahead, k);
    setEntry(jump, i, max(1 - stayed, 0));
  }
}
