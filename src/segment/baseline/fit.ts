// Lets a baseline compete with the steps that were fitted to a chain. A staircase fits any slope, decay or walk, so only the evidence
// for the whole chain tells them apart.

import { mean, rootMeanSquare } from "../../base/vector.ts";
import type { ProbePosterior } from "../denoise.ts";
import { type Breakpoint, type CalledChain, type ProbeChain, spansOf, weightedMean } from "../model.ts";
import { type Fitting, measure, withCalls } from "../sparse.ts";
import { type BaselineFit, searchBaseline, stepsAt } from "./search.ts";
import { logEvidence, stepModels } from "./steps-alone.ts";

/** A chain of fewer probes cannot show a baseline. */
const SHORTEST = 30;
/**
 * The log odds for a baseline under n probes, before they are seen. They are lower for a short chain, where a few true steps pass
 * for one. They were set on simulated walks, and on steps of one noise level.
 */
const priorLogOdds = (n: number): number => Math.min(1.5 * Math.log(n / 250), 1);
/** A call that doubt takes under a half is dropped, unless it keeps this share of its probability. */
const SLIGHT_DOUBT = 0.7;
/** A longer chain is searched from the rival's calls alone, to save time. */
const LONGEST_SEARCHED_TWICE = 20_000;
/** With lower log odds than these, a baseline casts no doubt on the calls. */
const LEAST_LOG_ODDS = -20;
/** The log odds are divided by this, since each model was judged at its likeliest variances, and neither need be true. */
const TEMPERING = 2;
/** The waves of a real array often pass for a baseline, which would then take true changes. There it needs these log odds, and this many noise levels. */
const AMONG_WAVES = { logOdds: 10, size: 1.5 };

export interface Fit extends CalledChain {
  posterior: ProbePosterior;
  /** What was taken from `y` as no part of the steps. Its mean is zero. */
  baseline?: Float64Array;
}

const placesOf = (calls: Breakpoint[]): number[] => calls.map(({ index }) => index);

/** Returns the smooth part of a fit, less its mean. */
function baselineOf({ filter, steps, cycles }: BaselineFit): Float64Array {
  const n = cycles.length;
  filter.forward(0, n);
  filter.backward(0, n);
  let height = 0;
  const jumps = new Set(placesOf(steps));
  const baseline = cycles.map((cycle, i) => {
    if (jumps.has(i)) {
      const { size, variance } = filter.gap(i);
      height += size / (1 + variance / filter.trend.jump);
    }
    return cycle + filter.level(i).mean - height;
  });
  const centre = mean(baseline);
  return baseline.map((value) => value - centre);
}

/** Gives each call the mean of the probabilities that the two models give it, of which its own has this `share`. */
function averaged(calls: Breakpoint[], others: Breakpoint[], share: number): Breakpoint[] {
  let next = 0;
  return calls.map(({ index, low, high, probability }) => {
    while (next < others.length && others[next].high + 1 < low) next++;
    const other = others[next]?.low <= high + 1 ? others[next].probability : 0;
    return { index, low, high, probability: share * probability + (1 - share) * other };
  });
}

/** A steep baseline made the noise seem larger, and hid the outliers. So both are measured again without it, and it is fitted again. */
function refitted(rival: Fit, first: BaselineFit, { least, sensitivity }: Fitting, share: number): Fit {
  const without = (baseline: Float64Array) =>
    measure([{ ...rival, y: rival.y.map((value, i) => value - baseline[i]) }], least)[0];
  const rough = baselineOf(first);
  const level = withCalls(without(rough), first.steps, least);
  const fit =
    searchBaseline({ ...level, x: level.x.map((value, i) => value + rough[i]) }, placesOf(first.steps)) ?? first;
  if (sensitivity !== 1) fit.steps = stepsAt(fit.filter, sensitivity);
  const baseline = baselineOf(fit);
  const calls = averaged(fit.steps, rival.calls, share).filter(({ probability }) => probability >= 0.5);
  const chain = withCalls(without(baseline), calls, least);
  const posterior = {
    mean: new Float64Array(baseline.length),
    variance: baseline.map((_, i) => fit.filter.level(i).variance),
    jumpProbability: new Float64Array(baseline.length),
  };
  for (const span of spansOf(calls, baseline.length))
    posterior.mean.fill(weightedMean(chain.x, chain.weights, span), span.start, span.end);
  for (const { first: start, shares, probability } of fit.steps)
    for (const [k, own] of shares.entries()) posterior.jumpProbability[start + k] += probability * own;
  return { ...chain, posterior, baseline };
}

/** The steps that were fitted to a chain with no baseline. */
export interface Rival {
  fit: Fit;
  /** The probes that every model is judged on. */
  probes: ProbeChain;
  /** The log evidence of the best model with no baseline. */
  logEvidence(): number;
  /** Whether the track is of a kind that has waves of its own, as an array is. */
  hasWaves: boolean;
}

/** Returns the fit with a baseline if that is likelier, and otherwise the rival's. Either way, the other casts its doubt on the calls. */
export function weighBaseline({ fit, probes, logEvidence: rivalEvidence, hasWaves }: Rival, fitting: Fitting): Fit {
  if (probes.x.length < SHORTEST) return fit;
  const n = probes.x.length;
  const starts =
    fit.calls.length > 0 && n <= LONGEST_SEARCHED_TWICE ? [[], placesOf(fit.calls)] : [placesOf(fit.calls)];
  const [best] = starts
    .flatMap((places) => searchBaseline(probes, places) ?? [])
    .sort((a, b) => b.logEvidence - a.logEvidence);
  if (!best) return fit;
  const needed = hasWaves ? AMONG_WAVES.logOdds : LEAST_LOG_ODDS;
  const oddsAgainst = (rival: number): number =>
    priorLogOdds(n) + best.logEvidence - rival - Math.log(fitting.sensitivity);
  let logOdds = oddsAgainst(rivalEvidence());
  for (const model of stepModels({ ...fit, ...probes }, best.filter.trend))
    if (logOdds > needed) logOdds = Math.min(logOdds, oddsAgainst(logEvidence(probes, model)));
  const size = (): number =>
    rootMeanSquare(baselineOf(best)) / rootMeanSquare(probes.scale) / Math.sqrt(best.filter.trend.white);
  if (!(logOdds > needed) || (hasWaves && size() < AMONG_WAVES.size)) return fit;
  const share = 1 / (1 + Math.exp(-logOdds / TEMPERING));
  const found = share > 0.5 ? refitted(fit, best, fitting, share) : undefined;
  // Weights that span many orders of magnitude can leave the filter with no precision.
  if (found)
    return found.posterior.variance.every(Number.isFinite) && found.baseline?.every(Number.isFinite) ? found : fit;
  const stands = ({ probability }: Breakpoint, j: number): boolean =>
    probability >= Math.min(0.5, SLIGHT_DOUBT * fit.calls[j].probability);
  return { ...fit, calls: averaged(fit.calls, best.steps, 1 - share).filter(stands) };
}
