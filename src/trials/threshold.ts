// The K/M at which half the trials succeed. The model is the logistic
//   P(success) = 1 / (1 + exp((K/M - threshold) / width)),
// with a flat prior on the threshold and on the logarithm of the width. A posterior, unlike a maximum-likelihood fit,
// still gives an honest interval when successes and failures do not overlap.
import { tidy } from "../io/config/index.ts";
import { groupBy } from "../io/tables.ts";
import { clamp, sum } from "../numerics/vector.ts";

const { exp, log } = Math;

export interface Tally {
  kOverM: number;
  trials: number;
  successes: number;
}

export interface Observation {
  kOverM: number;
  success: boolean;
}

export interface Threshold {
  /** NaN unless the fit is "ok". */
  value: number;
  low: number;
  high: number;
  fit: "ok" | "above-range" | "below-range" | "no-fit";
}

export type Range = [low: number, high: number];

const WIDTHS = Array.from({ length: 20 }, (_, k) => 0.002 * 125 ** (k / 19));
/** The chance of a freak outcome far from the boundary, so that one of them cannot bend the whole fit. */
const LAPSE = 0.002;
/** How far the prior reaches past the range searched. */
const MARGIN = 0.25;

export function tally(outcomes: readonly Observation[]): Tally[] {
  return groupBy(outcomes, ({ kOverM }) => kOverM)
    .map((group) => ({
      kOverM: group[0].kOverM,
      trials: group.length,
      successes: group.filter(({ success }) => success).length,
    }))
    .sort((a, b) => a.kOverM - b.kOverM);
}

function logLikelihood(tallies: Tally[], threshold: number, width: number): number {
  let total = 0;
  for (const { kOverM, trials, successes } of tallies) {
    const p = LAPSE + (1 - 2 * LAPSE) / (1 + exp((kOverM - threshold) / width));
    if (successes > 0) total += successes * log(p);
    if (successes < trials) total += (trials - successes) * log(1 - p);
  }
  return total;
}

interface Posterior {
  quantile(p: number): number;
  width: number;
  peakLogLikelihood: number;
}

/** Integrates on a grid of `points` thresholds, and again on a finer one while the mass sits on few of them. */
function posterior(tallies: Tally[], [low, high]: Range, points: number): Posterior {
  const step = (high - low) / points;
  const logs = Array.from({ length: points }, (_, k) =>
    WIDTHS.map((width) => logLikelihood(tallies, low + (k + 0.5) * step, width)),
  );
  const peaks = logs.map((row) => Math.max(...row));
  const peak = Math.max(...peaks);
  const first = Math.max(peaks.findIndex((value) => value > peak - 10) - 1, 0);
  const end = Math.min(peaks.findLastIndex((value) => value > peak - 10) + 2, points);
  if (end - first < points / 3) return posterior(tallies, [low + first * step, low + end * step], points);

  const weights = logs.map((row) => row.map((value) => exp(value - peak)));
  const masses = weights.map(sum);
  const total = sum(masses);
  return {
    peakLogLikelihood: peak,
    width: exp(sum(weights.flatMap((row) => row.map((weight, j) => weight * log(WIDTHS[j])))) / total),
    quantile(p) {
      let remaining = p * total;
      let k = 0;
      for (; k < points - 1 && remaining > masses[k]; k++) remaining -= masses[k];
      return low + (k + remaining / masses[k]) * step;
    },
  };
}

/** The crossing with its 95 % interval. Past the range searched, by default the values tried, only the near end of the interval is known. */
export function fitThreshold(tallies: Tally[], searched?: Range): Threshold {
  const [least, most] = [tallies[0].kOverM, tallies[tallies.length - 1].kOverM];
  const trials = sum(tallies.map((one) => one.trials));
  const successes = sum(tallies.map((one) => one.successes));
  const { quantile, peakLogLikelihood } = posterior(tallies, [least - MARGIN, most + MARGIN], 120);
  const [low, value, high] = [0.025, 0.5, 0.975].map(quantile);
  const unknown = { value: Number.NaN, low: Number.NaN, high: Number.NaN };
  if (successes > 0 && successes < trials) {
    // Success has to fall with K/M: a constant rate may not explain the outcomes clearly better.
    const constant = successes * log(successes / trials) + (trials - successes) * log(1 - successes / trials);
    if (least === most || constant > peakLogLikelihood + 2) return { ...unknown, fit: "no-fit" };
  }
  if (successes === trials || value > (searched?.[1] ?? most))
    return { ...unknown, low: clamp(low, 0, most), fit: "above-range" };
  if (successes === 0 || value < (searched?.[0] ?? least))
    return { ...unknown, high: Math.max(high, least), fit: "below-range" };
  return { value, low: Math.max(low, 0), high, fit: "ok" };
}

/** The threshold that the outcomes so far point to, wherever that is. */
export function bestGuess(outcomes: readonly Observation[], [low, high]: Range): { threshold: number; width: number } {
  const { quantile, width } = posterior(tally(outcomes), [low - MARGIN, high + MARGIN], 40);
  return { threshold: quantile(0.5), width };
}

/**
 * Spends `count` trials near the crossing: at first by bisection of the posterior, then in growing rounds on both
 * sides of it, which measures the width too. Where a trial goes does not depend on `count`, so a longer search
 * repeats a shorter one. `attempt` is told how many trials that K/M has now had.
 */
export async function searchThreshold<T extends Observation>(
  range: Range,
  count: number,
  attempt: (kOverM: number, repeat: number) => Promise<T>,
): Promise<T[]> {
  const outcomes: T[] = [];
  const repeats = new Map<number, number>();
  while (outcomes.length < count) {
    const done = outcomes.length;
    const { threshold, width } = bestGuess(outcomes, range);
    const offset = done < 6 ? 0 : width * Math.max(0.4, 1.5 * (20 / Math.max(done, 20)) ** 0.35);
    const size = Math.min(done < 6 ? 1 : 2 * Math.ceil(done / 12), count - done);
    const round = Array.from({ length: size }, (_, k) => {
      const kOverM = clamp(tidy(0.005 * Math.round((threshold + (k % 2 ? offset : -offset)) / 0.005)), ...range);
      repeats.set(kOverM, (repeats.get(kOverM) ?? 0) + 1);
      return attempt(kOverM, repeats.get(kOverM) ?? 1);
    });
    outcomes.push(...(await Promise.all(round)));
  }
  return outcomes;
}
