// The forward and backward passes of a hidden Markov chain on a grid of levels, in AR(1) noise. In units of one cell,
//   e_i = (x_i - level_i) unit_i;    e_i ~ N(correlation e_(i-1), innovation);    P(j -> k) = sizes[k - j] + levels[k].
// Probe i considers the cells from first_i on, an even number of them. Its forward probabilities start at offset_i in `alpha`.
import { add, BELL, both, entry, exp2, mad, mul, pair, setEntry, setPair, sub, total, word } from "./simd";

/** No density is less than this, or than 2 to this power, so that no probe is impossible and no product is denormal. */
const LEAST: f64 = 1e-90;
const FARTHEST: f64 = -299;

/** row_k = exp(-(misfit - k unit)^2 / (2 innovation)). Neighbours have a ratio that is geometric in k, which spares the exps. */
function fillBell(row: usize, width: i32, misfit: f64, unit: f64, power: f64, bend: v128): void {
  let start = f64x2(misfit, misfit - unit);
  const least = both(LEAST);
  let k = 0;
  // Far out, exp2 levels off, so the products can begin only nearer to the peak.
  for (; k < width && power * (misfit - k * unit) * (misfit - k * unit) < FARTHEST; k += 2) {
    setPair(row, k, least);
    start = sub(start, both(2 * unit));
  }
  let term = exp2(mul(both(power), mul(start, start)));
  let ratio = exp2(mul(both(4 * power * unit), sub(both(unit), start)));
  for (; k < width; k += 2) {
    setPair(row, k, term);
    term = f64x2.pmax(mul(term, ratio), least);
    ratio = mul(ratio, bend);
  }
}

/** Runs the forward pass, from the first probe's alpha. Each later probe's is scaled to sum to 1, by what is written to `totals`. */
export function levelsForward(
  n: i32,
  x: usize,
  unit: usize,
  first: usize,
  offset: usize,
  sizes: usize,
  levels: usize,
  correlation: f64,
  innovation: f64,
  row: usize,
  alpha: usize,
  totals: usize,
): void {
  const power = BELL / innovation;
  for (let i = 1; i < n; i++) {
    const from = word(offset, i - 1);
    const to = word(offset, i);
    const width = word(offset, i + 1) - to;
    const low = word(first, i);
    const u = entry(unit, i);
    const bend = exp2(both(8 * power * u * u));
    for (let j = 0; j < to - from; j++) {
      const cell = word(first, i - 1) + j;
      const before = (entry(x, i - 1) - cell) * entry(unit, i - 1);
      fillBell(row, width, (entry(x, i) - low) * u - correlation * before, u, power, bend);
      const weight = both(entry(alpha, from + j));
      for (let k = 0; k < width; k += 2) {
        const move = add(pair(sizes, low + k - cell), pair(levels, low + k));
        setPair(alpha, to + k, mad(mul(weight, move), pair(row, k), pair(alpha, to + k)));
      }
    }
    let mass = both(0);
    for (let k = 0; k < width; k += 2) mass = add(mass, pair(alpha, to + k));
    setEntry(totals, i, total(mass));
    const scale = both(1 / total(mass));
    for (let k = 0; k < width; k += 2) setPair(alpha, to + k, mul(scale, pair(alpha, to + k)));
  }
}

/**
 * Turns `alpha` into the posterior of each probe's level. Writes the probabilities of a rise and of a fall, by more than `drift` cells,
 * before each probe. Adds the derivatives of the log likelihood by `sizes` and `levels` to `bySize` and `byLevel`, and returns
 * the sum of E[e_i e_(i-1)]. `row`, `beta` and `earlier` are scratch, as long as the widest window.
 */
export function levelsBackward(
  n: i32,
  x: usize,
  unit: usize,
  first: usize,
  offset: usize,
  sizes: usize,
  levels: usize,
  correlation: f64,
  innovation: f64,
  row: usize,
  alpha: usize,
  totals: usize,
  beta: usize,
  earlier: usize,
  drift: f64,
  rises: usize,
  falls: usize,
  bySize: usize,
  byLevel: usize,
): f64 {
  const power = BELL / innovation;
  let lagged: f64 = 0;
  for (let k = word(offset, n) - word(offset, n - 1) - 1; k >= 0; k--) setEntry(beta, k, 1);
  for (let i = n - 1; i > 0; i--) {
    const from = word(offset, i - 1);
    const to = word(offset, i);
    const width = word(offset, i + 1) - to;
    const low = word(first, i);
    const u = entry(unit, i);
    const now = (entry(x, i) - low) * u;
    const bend = exp2(both(8 * power * u * u));
    const scale = 1 / entry(totals, i);
    for (let j = 0; j < to - from; j++) {
      const cell = word(first, i - 1) + j;
      const before = (entry(x, i - 1) - cell) * entry(unit, i - 1);
      fillBell(row, width, now - correlation * before, u, power, bend);
      const weight = entry(alpha, from + j) * scale;
      let all = both(0);
      let up = all;
      let down = all;
      let noise = all;
      let size = f64x2(low - cell, low - cell + 1);
      let error = f64x2(now, now - u);
      for (let k = 0; k < width; k += 2) {
        const after = mul(pair(row, k), pair(beta, k));
        const path = mul(after, add(pair(sizes, low + k - cell), pair(levels, low + k)));
        setPair(bySize, low + k - cell, mad(both(weight), after, pair(bySize, low + k - cell)));
        setPair(byLevel, low + k, mad(both(weight), after, pair(byLevel, low + k)));
        all = add(all, path);
        up = add(up, v128.and(path, f64x2.gt(size, both(drift))));
        down = add(down, v128.and(path, f64x2.lt(size, both(-drift))));
        noise = mad(path, error, noise);
        size = add(size, both(2));
        error = sub(error, both(2 * u));
      }
      setEntry(earlier, j, total(all) * scale);
      setEntry(rises, i, entry(rises, i) + weight * total(up));
      setEntry(falls, i, entry(falls, i) + weight * total(down));
      lagged += weight * before * total(noise);
    }
    for (let k = 0; k < to - from; k += 2) {
      setPair(beta, k, pair(earlier, k));
      setPair(alpha, from + k, mul(pair(alpha, from + k), pair(earlier, k)));
    }
  }
  return lagged;
}
