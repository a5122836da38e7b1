// The model of a track:  y_i = level_i + scale_i (waves_i + e_i / sqrt(weight_i)).
// The level is piecewise constant. e is white, with heavy tails. The waves are a sum of AR(1) processes.

import { dot, sum } from "../base/vector.ts";
import type { JumpPrior } from "../denoisers/prior.ts";

/** One chain of probes, with the size of its noise. */
export interface ProbeChain {
  /** The values, with their heavy tails trimmed. */
  x: Float64Array;
  weights: Float64Array;
  scale: Float64Array;
}

/** An AR(1) process: its correlation from one probe to the next, and its variance. */
export interface Wave {
  correlation: number;
  variance: number;
}

/** Variances, in units of the scale. */
export interface Noise {
  white: number;
  waves: Wave[];
  /** A smooth wave: the difference of two AR(1) processes with the same shocks, one forgetting twice as fast. */
  drift?: Wave;
  /** The variance of the small steps that the baseline takes where it has slow waves. They are not jumps. */
  baselineStepVariance: number;
}

export const whiteNoise = (variance: number): Noise => ({ white: variance, waves: [], baselineStepVariance: 0 });

export function scaledNoise({ white, waves, drift, baselineStepVariance }: Noise, factor: number): Noise {
  const scaled = (wave: Wave): Wave => ({ ...wave, variance: factor * wave.variance });
  return {
    white: factor * white,
    waves: waves.map(scaled),
    drift: drift && scaled(drift),
    baselineStepVariance: factor * baselineStepVariance,
  };
}

/** The constants that were set on labelled tumours. */
export interface PriorScales {
  /** The variance of a baseline step, over the standard deviation of the fastest slow wave. */
  baselineStep: number;
  /** The prior odds that a jump is undone a few probes later, for each factor e in their number. */
  focal: number;
  /** The weight of each of `callFeatures`. Without them, calls keep the model's own probabilities. */
  callWeights?: number[];
}

export const CALIBRATION: PriorScales = {
  baselineStep: 0.25,
  focal: 1,
  callWeights: [0.37, 0.68, 2.39, 1.14, -0.27, 0.46, -0.69],
};

/** A lone probe is no segment. */
export const SHORTEST_SEGMENT = 2;

export interface Span {
  /** The probes from `start` up to, but not including, `end`. */
  start: number;
  end: number;
}

/** The spans that these cuts leave of `length` probes. */
export function spansOf(cuts: readonly { index: number }[], length: number): Span[] {
  const starts = [0, ...cuts.map(({ index }) => index)];
  return length === 0 ? [] : starts.map((start, j) => ({ start, end: starts[j + 1] ?? length }));
}

export function weightedMean(values: Float64Array, weights: Float64Array, { start, end }: Span): number {
  const own = weights.subarray(start, end);
  return dot(values.subarray(start, end), own) / sum(own);
}

export interface Breakpoint {
  /** The first probe of the new segment, counting from 0. */
  index: number;
  /** The 95 % interval for `index`, ends included. */
  low: number;
  high: number;
  /** The probability that there is a jump about here. */
  probability: number;
}

/** A chain's probes, centred, and in units of the sample's typical noise. */
export interface Probes {
  y: Float64Array;
  weights: Float64Array;
}

export interface CalledChain extends Probes, ProbeChain {
  calls: Breakpoint[];
}

export interface FittedChain extends CalledChain {
  prior: JumpPrior;
}
