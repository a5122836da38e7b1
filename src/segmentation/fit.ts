// Fits the model to one sample. The noise is learnt between the calls, and the calls are made under the noise, in turn.

import type { JumpPrior } from "../denoisers/prior.ts";
import { sum } from "../numerics/vector.ts";
import { callBreakpoints, candidatesOf } from "./breakpoints.ts";
import { denoise, plainCalls, TYPICAL_JUMP } from "./denoise.ts";
import { discounted, weighDrift } from "./drift.ts";
import type { Breakpoint, FittedChain, Probes } from "./model.ts";
import { type Calibration, type Chain, type Noise, scaledNoise, spansOf, weightedMean, whiteNoise } from "./model.ts";
import { regionalScales, segmentScales, stepsOf } from "./noise.ts";
import { trimOutliers } from "./outliers.ts";
import { logPosterior } from "./posterior.ts";
import { blockVariance, learnNoise } from "./waves.ts";

const { max, min, sqrt } = Math;

/** Of learning and calling, before the last calls. */
const ROUNDS = 2;
const SHORT_SAMPLE = 3000;
/** In log odds, for the strengths that were fitted. */
const COST_OF_WAVES = 4;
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
  calibration: Calibration;
}

function trimmed({ y, weights }: Probes, scale: Float64Array, { baselineStepVariance }: Noise): Probes & Chain {
  const deviations = scale.map((size, i) => size / sqrt(weights[i]));
  return { y, weights, scale, x: trimOutliers(y, deviations, baselineStepVariance > 0) };
}

export const levelsOf = ({ x, weights, calls }: Omit<FittedChain, "prior">): number[] =>
  spansOf(calls, x.length).map((span) => weightedMean(x, weights, span));

/** Each segment's probes less its level, in units of their own noise. */
export function residualsOf(chain: Omit<FittedChain, "prior">): Float64Array[] {
  const { y, weights, scale, calls } = chain;
  const levels = levelsOf(chain);
  return spansOf(calls, y.length).map(({ start, end }, j) =>
    y.subarray(start, end).map((value, k) => ((value - levels[j]) * sqrt(weights[start + k])) / scale[start + k]),
  );
}

/** The rate and size of each chain's jumps. Sizes lean on the sample's by one jump, and those on a typical one. */
function priorsOf(chains: Omit<FittedChain, "prior">[]): JumpPrior[] {
  const squares = chains.map(levelsOf).map((levels) => levels.slice(1).map((level, j) => (level - levels[j]) ** 2));
  const pooled = (sum(squares.flat()) + TYPICAL_JUMP) / (squares.flat().length + 1);
  return squares.map((own, c) => ({
    q: (own.length + 0.25) / (chains[c].x.length + 20),
    s: max((sum(own) + pooled) / (own.length + 1), LEAST_JUMP),
  }));
}

function callAgain(chain: FittedChain, noise: Noise, { focal }: Calibration, rateFactor: number): Breakpoint[] {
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
  calibration: Calibration,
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

export function fitSample(sample: readonly Probes[], { least, sensitivity, calibration }: Fitting): FittedSample {
  const steps = sample.map(({ y, weights }) => stepsOf(y, weights));
  const regional = regionalScales(steps, least);

  function learn(calls: Breakpoint[][], before: Noise): FittedSample {
    const rescaled = sample.map((probes, c) => {
      const scale = segmentScales(steps[c], regional[c], spansOf(calls[c], probes.y.length), least);
      return { ...trimmed(probes, scale, before), calls: calls[c] };
    });
    const priors = priorsOf(rescaled);
    return {
      noise: learnNoise(rescaled.flatMap(residualsOf), calibration),
      chains: rescaled.map((chain, c) => ({ ...chain, prior: priors[c] })),
    };
  }

  function startFrom(inflation: number): FittedSample {
    const white = whiteNoise(1);
    let fit = learn(
      sample.map((probes, c) => plainCalls(trimmed(probes, regional[c], white), inflation, calibration.focal)),
      white,
    );
    for (let round = 0; round < ROUNDS; round++) {
      // Baseline steps count as jumps for now. Left in the residuals, they would pass for ever stronger waves.
      const steady = { ...fit.noise, baselineStepVariance: 0 };
      fit = learn(
        fit.chains.map((chain) => callAgain(chain, steady, calibration, 2)),
        fit.noise,
      );
    }
    return fit;
  }

  const cautious = startFrom(VARIANCE_INFLATION);
  // In a short sample, a few jumps that the first calls missed can pass for waves. A bolder start is then tried too.
  const ambiguous = cautious.noise.waves.length > 0 && sum(steps.map(({ length }) => length)) <= SHORT_SAMPLE;
  const bold = ambiguous ? startFrom(1) : undefined;
  // Both are judged on the same trimmed probes.
  const score = ({ chains, noise }: FittedSample): number =>
    sum(chains.map((chain, c) => logPosterior({ ...chain, x: cautious.chains[c].x }, chain.calls, noise)));
  const white = bold?.noise.waves.length === 0 && score(bold) > score(cautious) - COST_OF_WAVES;
  return lastRound(white ? bold : cautious, sensitivity, calibration);
}
