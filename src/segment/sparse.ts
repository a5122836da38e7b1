// The sparse fit of one sample: a few steps, in waves. The noise is learnt between the calls, and the calls are made under the noise, in turn.

import { sum } from "../base/vector.ts";
import type { JumpPrior } from "../denoisers/prior.ts";
import { callBreakpoints, candidatesOf } from "./breakpoints.ts";
import { denoise, plainCalls, TYPICAL_JUMP } from "./denoise.ts";
import { discounted, weighDrift } from "./drift.ts";
import {
  type Breakpoint,
  type CalledChain,
  type FittedChain,
  type Noise,
  type PriorScales,
  type ProbeChain,
  type Probes,
  scaledNoise,
  spansOf,
  weightedMean,
} from "./model.ts";
import { regionalScales, segmentScales, stepsOf } from "./noise.ts";
import { trimOutliers } from "./outliers.ts";
import { blockVariance, learnNoise } from "./waves.ts";

const { max, min, sqrt } = Math;

/** How often to alternate noise estimation and breakpoint detection before the final pass. */
const REFINEMENT_ROUNDS = 2;
/** The first calls take the noise variance to be this many times larger. */
const VARIANCE_INFLATION = 3;
/** The last pass multiplies q by this when proposing breakpoints, so that both edges of a short segment are candidates. */
const CANDIDATE_RATE_FACTOR = 20;
/** The least variance of a jump, in units of the noise. */
const LEAST_JUMP = 4;

export interface Fitting {
  /** The least size of the noise. */
  least: number;
  sensitivity: number;
  calibration: PriorScales;
}

function trimmed({ y, weights }: Probes, scale: Float64Array, correlated = false): Probes & ProbeChain {
  const deviations = scale.map((size, i) => size / sqrt(weights[i]));
  return { y, weights, scale, x: trimOutliers(y, deviations, correlated) };
}

export const levelsOf = ({ x, weights, calls }: CalledChain): number[] =>
  spansOf(calls, x.length).map((span) => weightedMean(x, weights, span));

/** Returns each segment's probes less its level, in units of their own noise. */
export function residualsOf(chain: CalledChain): Float64Array[] {
  const { y, weights, scale, calls } = chain;
  const levels = levelsOf(chain);
  return spansOf(calls, y.length).map(({ start, end }, j) =>
    y.subarray(start, end).map((value, k) => ((value - levels[j]) * sqrt(weights[start + k])) / scale[start + k]),
  );
}

/** Returns each chain's prior. Its jump variance is shrunk towards the sample's, and that towards TYPICAL_JUMP, each with one pseudo-observation. */
function priorsOf(chains: CalledChain[]): JumpPrior[] {
  const squares = chains.map(levelsOf).map((levels) => levels.slice(1).map((level, j) => (level - levels[j]) ** 2));
  const pooled = (sum(squares.flat()) + TYPICAL_JUMP) / (squares.flat().length + 1);
  return squares.map((own, c) => ({
    q: (own.length + 0.25) / (chains[c].x.length + 20),
    s: max((sum(own) + pooled) / (own.length + 1), LEAST_JUMP),
  }));
}

function callAgain(chain: FittedChain, noise: Noise, { focal }: PriorScales, rateFactor: number): Breakpoint[] {
  const { q, s } = chain.prior;
  const { jumpProbability } = denoise(chain, min(blockVariance(noise, 8), VARIANCE_INFLATION), {
    q: min(rateFactor * q, 0.2),
    s,
  });
  const proposed = new Set([...candidatesOf(jumpProbability), ...chain.calls.map(({ index }) => index)]);
  return callBreakpoints(
    chain,
    noise,
    { q, s, focal },
    [...proposed].sort((a, b) => a - b),
  );
}

export interface FittedSample {
  chains: FittedChain[];
  noise: Noise;
}

function lastRound(
  { chains, noise: learnt }: FittedSample,
  sensitivity: number,
  calibration: PriorScales,
): FittedSample {
  const drift = weighDrift(chains, learnt);
  const [noise, doubt] = drift.probability > 0.5 ? [drift.noise, 0] : [learnt, drift.probability];
  const assumed = scaledNoise(noise, 1 / sensitivity);
  return {
    noise,
    chains: chains.map((chain, c) => ({
      ...chain,
      calls: discounted(callAgain(chain, assumed, calibration, CANDIDATE_RATE_FACTOR), drift.calls[c], doubt),
    })),
  };
}

/** A chain at the scale of its regions, before anything is known of its steps. */
export interface ScaledChain extends Probes, ProbeChain {
  steps: Float64Array;
}

export function measure(sample: readonly Probes[], least: number): ScaledChain[] {
  const steps = sample.map(({ y, weights }) => stepsOf(y, weights));
  return regionalScales(steps, least).map((scale, c) => ({ ...trimmed(sample[c], scale), steps: steps[c] }));
}

/** The chain with these calls, at the scale of each segment. */
export function withCalls(chain: ScaledChain, calls: Breakpoint[], least: number, correlated = false): CalledChain {
  const scale = segmentScales(chain.steps, chain.scale, spansOf(calls, chain.y.length), least);
  return { ...trimmed(chain, scale, correlated), calls };
}

export function fitSparse(sample: readonly ScaledChain[], { least, sensitivity, calibration }: Fitting): FittedSample {
  function learn(calls: Breakpoint[][], correlated: boolean): FittedSample {
    const called = sample.map((chain, c) => withCalls(chain, calls[c], least, correlated));
    const priors = priorsOf(called);
    return {
      noise: learnNoise(called.flatMap(residualsOf), calibration),
      chains: called.map((chain, c) => ({ ...chain, prior: priors[c] })),
    };
  }

  let fit = learn(
    sample.map((chain) => plainCalls(chain, VARIANCE_INFLATION, calibration.focal)),
    false,
  );
  for (let round = 0; round < REFINEMENT_ROUNDS; round++) {
    // Baseline steps count as jumps for now. Left in the residuals, they would pass for ever stronger waves.
    const steady = { ...fit.noise, baselineStepVariance: 0 };
    fit = learn(
      fit.chains.map((chain) => callAgain(chain, steady, calibration, 2)),
      fit.noise.baselineStepVariance > 0,
    );
  }
  return lastRound(fit, sensitivity, calibration);
}
