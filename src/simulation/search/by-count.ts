// Under the binomial law, much of a transition's width is only the scatter of the number of jumps.
// So this search chooses K itself, fits P(success | K), and reports the K/M = q N / M at which
//   sum over K of Binomial(K; N-1, q) P(success | K) = 1/2.
// A stored search finds its trials by being replayed, so a change to where they go needs a migration.

import { tidy } from "../../base/rounding.ts";
import { clamp } from "../../base/vector.ts";
import type { SignalSpec } from "../../signals/registry.ts";
import { givenEnergies } from "./by-energy.ts";
import {
  fitThreshold,
  type Observation,
  posterior,
  type Range,
  successRate,
  type Threshold,
  tally,
  type WidthPrior,
} from "./threshold.ts";

const { ceil, floor, log, max, min, sqrt } = Math;

export interface Column {
  n: number;
  m: number;
  jumps: SignalSpec["jumps"];
  range: Range;
}

/** Given K, a transition is typically this wide, over sqrt(N). Some are three times as wide, or a third. */
const TYPICAL_WIDTH = 1;
/** An interval from fewer trials than this rests on the prior. */
export const LEAST_TRIALS = 30;
/** Trials go this many widths either side of the midpoint, so that they measure the width too. */
const OFFSET = 1.3;
/** The distance from the midpoint that trials may always go, times sqrt(N). */
const LEAST_REACH = 0.5;

/** Student's t with four degrees of freedom on the logarithm of the width, so that the data can overrule it. */
function widthPrior(n: number): WidthPrior {
  return Array.from({ length: 13 }, (_, k) => {
    const excess = 0.35 * (k - 6);
    return { width: (TYPICAL_WIDTH / sqrt(n)) * Math.exp(excess), logWeight: -2.5 * log(1 + (excess / 0.55) ** 2 / 4) };
  });
}

/** The mean of f(K) for K ~ Binomial(sites, q), given that K > 0. */
function binomialMean(sites: number, q: number, f: (count: number) => number): number {
  const reach = 6 * sqrt(sites * q * (1 - q)) + 6;
  const last = min(sites, ceil(sites * q + reach));
  let weight = 1;
  let total = 0;
  let weighted = 0;
  for (let count = max(1, floor(sites * q - reach)); count <= last; count++) {
    total += weight;
    weighted += weight * f(count);
    weight *= ((sites - count) / (count + 1)) * (q / (1 - q));
  }
  return weighted / total;
}

/** The expected K/M at which half the trials succeed, when the logistic in the actual K/M has this midpoint. */
export function binomialCrossing({ n, m }: Pick<Column, "n" | "m">, threshold: number, width: number): number {
  if (threshold * m >= n - 1) return (threshold * n) / (n - 1);
  let low = 0;
  let high = 1;
  while ((high - low) * n > 1e-5 * m) {
    const q = (low + high) / 2;
    if (binomialMean(n - 1, q, (count) => successRate(count / m, threshold, width)) > 0.5) low = q;
    else high = q;
  }
  return (low * n) / m;
}

export function fitByCount(column: Column, observations: readonly Observation[]): Threshold {
  const crossingOf = column.jumps === "binomial" ? binomialCrossing.bind(null, column) : undefined;
  return fitThreshold(tally(observations), column.range, widthPrior(column.n), crossingOf, (plain) =>
    givenEnergies(plain, observations),
  );
}

/** About how many trials a typical column needs. */
export function expectedTrials(n: number, precision: number): number {
  return max(LEAST_TRIALS, ceil(6 + (18 * TYPICAL_WIDTH ** 2) / (n * precision ** 2)));
}

/** Whether the interval is within `precision` of its middle, or is known that closely to lie outside the range. */
function isSettled(column: Column, observations: readonly Observation[], precision: number): boolean {
  if (observations.length < LEAST_TRIALS) return false;
  const { low, high, fit } = fitByCount(column, observations);
  const [least, most] = countsOf(column).map((count) => count / column.m);
  if (fit === "above-range") return low >= most - precision;
  if (fit === "below-range") return high <= least + precision;
  return high - low <= 2 * precision;
}

/** The fewest and the most jumps within the range. */
export function countsOf({ n, m, range: [low, high] }: Column): Range {
  const most = clamp(floor(high * m + 1e-9), 1, n - 1);
  return [clamp(ceil(low * m - 1e-9), 1, most), most];
}

/**
 * How many jumps from the midpoint a trial goes. Wide transitions are lopsided, a cliff and then a long tail, so a
 * logistic holds only nearby. Trials that scatter as K does under the law see the curvature that the law sees.
 */
function offsetOf({ n, m, jumps }: Column, middle: number, width: number): number {
  const scatter = jumps === "binomial" ? sqrt(middle * (1 - middle / n)) : 0;
  // Half a jump keeps the trials from all landing on one count.
  return max(min(OFFSET * width, max(scatter, (LEAST_REACH * m) / sqrt(n))), 0.5);
}

/**
 * Spends up to `trials` near the crossing: at first by bisection of the posterior, then in growing rounds on both sides
 * of it. Where a trial goes depends on neither `trials` nor `precision`, so a longer search repeats a shorter one.
 * `attempt` runs a signal with exactly that K/M. It goes on from any `observations`, and `pause` may end the search before any round.
 */
export async function searchByCount<T extends Observation>(
  column: Column,
  { trials, precision }: { trials: number; precision?: number },
  attempt: (kOverM: number) => Promise<T>,
  observations: T[] = [],
  pause?: (observations: T[]) => boolean,
): Promise<T[]> {
  const { n, m, range } = column;
  while (observations.length < trials) {
    const done = observations.length;
    const rough = posterior(tally(observations), [range[0] - 0.05, range[1] + 0.05], 40, widthPrior(n));
    const { quantile, width } = rough;
    const sharper = givenEnergies(rough, observations);
    if (pause?.(observations)) break;
    // The full fit is worth making only once this rough one is close.
    const close =
      precision &&
      (sharper.quantile(0.95) - sharper.quantile(0.05) < 2 * precision ||
        quantile(0.5) < countsOf(column)[0] / m ||
        quantile(0.5) > countsOf(column)[1] / m);
    if (close && isSettled(column, observations, precision)) break;
    const size = done < 4 ? 1 : 2 * ceil(done / 24);
    const middle = clamp(quantile(0.5) * m, 0, n - 1);
    const offset = done < 4 ? 0 : offsetOf(column, middle, width * m);
    const round = Array.from({ length: min(size, trials - done) }, (_, k) => {
      const count = clamp(Math.round(middle + (k % 2 ? offset : -offset)), ...countsOf(column));
      return attempt(tidy(count / m));
    });
    observations.push(...(await Promise.all(round)));
  }
  return observations;
}
