import { groupBy } from "../../base/lists.ts";
import { clamp, sum } from "../../base/vector.ts";

const { exp, log } = Math;

export interface Tally {
  kOverM: number;
  trials: number;
  successes: number;
}

export interface Observation {
  kOverM: number;
  success: boolean;
  /** The share of signals with as many jumps that have less energy. */
  energyRank?: number;
}

export interface Threshold {
  /** NaN unless the fit is "ok". */
  value: number;
  low: number;
  high: number;
  /** The w of the fitted logistic; NaN unless the fit is "ok". */
  width: number;
  fit: "ok" | "above-range" | "below-range" | "no-fit";
}

export type Range = [low: number, high: number];

/** The widths that are considered, each with the logarithm of its prior weight. */
export type WidthPrior = { width: number; logWeight: number }[];

export const ANY_WIDTH: WidthPrior = Array.from({ length: 20 }, (_, k) => ({
  width: 0.002 * 125 ** (k / 19),
  logWeight: 0,
}));
/** The chance of a freak outcome far from the boundary, so that one of them cannot bend the whole fit. */
const LAPSE = 0.002;
/** How far the prior reaches past the range searched. */
export const MARGIN = 0.25;

export function tally(outcomes: readonly Observation[]): Tally[] {
  return groupBy(outcomes, ({ kOverM }) => kOverM)
    .map((group) => ({
      kOverM: group[0].kOverM,
      trials: group.length,
      successes: group.filter(({ success }) => success).length,
    }))
    .sort((a, b) => a.kOverM - b.kOverM);
}

export function successRate(kOverM: number, threshold: number, width: number): number {
  return LAPSE + (1 - 2 * LAPSE) / (1 + exp((kOverM - threshold) / width));
}

/** Logarithms would be most of a search's own time, so one is taken only when the product nears underflow. */
function logLikelihood(tallies: Tally[], threshold: number, width: number): number {
  let total = 0;
  let product = 1;
  for (const { kOverM, trials, successes } of tallies) {
    const p = successRate(kOverM, threshold, width);
    for (let k = 0; k < trials; k++) {
      product *= k < successes ? p : 1 - p;
      if (product > 1e-300) continue;
      total += log(product);
      product = 1;
    }
  }
  return total + log(product);
}

export interface ThresholdPosterior {
  quantile(p: number): number;
  width: number;
  peakLogLikelihood: number;
}

/** Integrates on a grid of `points` thresholds, and again on a finer one while the mass sits on few of them. */
export function posterior(
  tallies: Tally[],
  [low, high]: Range,
  points: number,
  widths: WidthPrior,
): ThresholdPosterior {
  const step = (high - low) / points;
  const logs = Array.from({ length: points }, (_, k) =>
    widths.map(({ width, logWeight }) => logWeight + logLikelihood(tallies, low + (k + 0.5) * step, width)),
  );
  const peaks = logs.map((row) => Math.max(...row));
  const peak = Math.max(...peaks);
  const first = Math.max(peaks.findIndex((value) => value > peak - 10) - 1, 0);
  const end = Math.min(peaks.findLastIndex((value) => value > peak - 10) + 2, points);
  if (end - first < points / 3) return posterior(tallies, [low + first * step, low + end * step], points, widths);

  const weights = logs.map((row) => row.map((value) => exp(value - peak)));
  const masses = weights.map(sum);
  const total = sum(masses);
  return {
    peakLogLikelihood: peak,
    width: exp(sum(weights.flatMap((row) => row.map((weight, j) => weight * log(widths[j].width)))) / total),
    quantile(p) {
      let remaining = p * total;
      let k = 0;
      for (; k < points - 1 && remaining > masses[k]; k++) remaining -= masses[k];
      return low + (k + remaining / masses[k]) * step;
    },
  };
}

/**
 * The crossing with its 95 % interval. Past the range searched, by default the values tried, only the near end of the
 * interval is known. `crossingOf` turns the logistic's midpoint into the quantity to report, once `sharpen` has had its say.
 */
export function fitThreshold(
  tallies: Tally[],
  searched?: Range,
  widths = ANY_WIDTH,
  crossingOf = (threshold: number, _width: number): number => threshold,
  sharpen = (plain: ThresholdPosterior): ThresholdPosterior => plain,
): Threshold {
  const least = tallies[0].kOverM;
  const most = tallies[tallies.length - 1].kOverM;
  const trials = sum(tallies.map((one) => one.trials));
  const successes = sum(tallies.map((one) => one.successes));
  const { quantile, width, peakLogLikelihood } = sharpen(
    posterior(tallies, [least - MARGIN, most + MARGIN], 120, widths),
  );
  const [low, value, high] = [0.025, 0.5, 0.975].map((p) => crossingOf(quantile(p), width));
  const unknown = { value: Number.NaN, low: Number.NaN, high: Number.NaN, width: Number.NaN };
  if (successes > 0 && successes < trials) {
    // Success has to fall with K/M: a constant rate may not explain the outcomes clearly better.
    const constant = successes * log(successes / trials) + (trials - successes) * log(1 - successes / trials);
    if (least === most || constant > peakLogLikelihood + 2) return { ...unknown, fit: "no-fit" };
  }
  if (successes === trials || value > (searched?.[1] ?? most))
    return { ...unknown, low: clamp(low, 0, most), fit: "above-range" };
  if (successes === 0 || value < (searched?.[0] ?? least))
    return { ...unknown, high: Math.max(high, least), fit: "below-range" };
  return { value, low: Math.max(low, 0), high, width, fit: "ok" };
}

/** Returns the threshold that the outcomes so far point to, wherever that is. */
export function bestGuess(outcomes: readonly Observation[], [low, high]: Range): { threshold: number; width: number } {
  const { quantile, width } = posterior(tally(outcomes), [low - MARGIN, high + MARGIN], 40, ANY_WIDTH);
  return { threshold: quantile(0.5), width };
}
