// Fits one sample from both ends: as a few steps in waves, and as many steps. Steps too small to call pass for waves, which then
// hide more steps, so the first fit cannot find its own way to the second.

import { cumulative, differences, energy, mean, sum } from "../base/vector.ts";
import type { Rival } from "./baseline/fit.ts";
import { logPrior } from "./baseline/steps.ts";
import { calibrated, callFeatures } from "./calibration.ts";
import { applyDense, type DenseChain, type DenseFit, denseEvidence, tryDense } from "./dense/fit.ts";
import { posteriorOf } from "./levels.ts";
import type { FittedChain, Noise, ProbeChain, Probes } from "./model.ts";
import { withSmoother } from "./smoother.ts";
import { type FittedSample, type Fitting, fitSparse, levelsOf, measure, withCalls } from "./sparse.ts";
import { hasHeavyTails } from "./tails.ts";

/** A chain's steps, with no baseline under them. */
export interface StepsFit extends Rival {
  /** The noise of the sparse model. */
  noise: Noise;
  /** Whether the dense model leads, though not clearly, and would make many more calls. */
  mayBeDense: boolean;
}

/** The dense model is mentioned if it would double the calls, and add more than this many. */
const FEW_CALLS = 4;
/** What the dense model gains in log evidence on a mere walk, by learning its tables from it. */
const DENSE_OPTIMISM = 8;
/** Labelled chromosomes rarely have more calls than this. */
const MOST_CALIBRATED = 8;
/** The share of a clear lead that is worth a warning. */
const DOUBT = 0.3;
/** A chain that was picked from many for its roughness needs this many times the lead. */
const PICKED = 2;
/** The sparse calls are weighed more strictly, so they stand unless the dense model adds more than this many. */
const NEEDLESS = 2;
/** The probes of the contrasts that measure a chain's roughness. */
const BLOCK = 8;
/** A chain is tried alone if they vary this many times as much as on the sample's median chain. */
const ROUGHER = 2;

function roughness({ x, weights, scale }: ProbeChain): number {
  const S = cumulative(x);
  let squares = 0;
  for (let i = BLOCK; i + BLOCK < S.length; i++)
    squares += ((S[i + BLOCK] - 2 * S[i] + S[i - BLOCK]) / scale[i]) ** 2 * weights[i];
  return squares / Math.max(S.length - 2 * BLOCK, 1);
}

/** The chains that might be dense ones among quiet ones. */
function roughOnes(chains: readonly ProbeChain[]): number[] {
  const rough = chains.map(roughness);
  const usual = Float64Array.from(rough).sort()[(chains.length - 1) >> 1];
  return [...chains.keys()].filter((c) => rough[c] > ROUGHER * usual);
}

/** What the dense model makes of a chain, where it leads. */
type DenseResult = DenseChain & { wins: boolean; fit: DenseFit };

/** The dense model is tried on the whole sample and, failing that, on each rough chain alone. */
function tryDenseModel(
  chains: readonly ProbeChain[],
  sparse: FittedSample,
  sensitivity: number,
): Map<number, DenseResult> {
  function tried(group: number[], needed: number): [number, DenseResult][] {
    const own = group.map((c) => chains[c]);
    const rivals = group.map((c) => sparse.chains[c]);
    const dense = tryDense(own, rivals, sparse.noise);
    const lead = (sensitivity * (dense?.lead ?? 0)) / needed;
    if (!dense || !(lead > DOUBT)) return [];
    const found = applyDense(own, dense, sensitivity);
    const added = sum(found.map(({ calls }, k) => calls.length - rivals[k].calls.length));
    return found.map((chain, k) => [group[k], { ...chain, fit: dense, wins: lead > 1 && added > NEEDLESS }]);
  }
  const anyWins = (some: [number, DenseResult][]): boolean => some.some(([, { wins }]) => wins);
  const whole = tried([...chains.keys()], 1);
  if (anyWins(whole)) return new Map(whole);
  const alone = roughOnes(chains).flatMap((c) => tried([c], PICKED));
  return new Map(anyWins(alone) ? alone : [...whole, ...alone]);
}

/** The log evidence for a chain's calls in the sample's noise, at that noise's likeliest size. */
function sparseEvidence(chain: FittedChain, noise: Noise): number {
  const { calls, prior } = chain;
  const n = chain.x.length;
  const { errors, variances } = withSmoother(chain, noise, (smoother) =>
    smoother.predict(
      calls.map(({ index }) => index),
      prior.s,
    ),
  );
  const size = energy(errors.subarray(1)) / (n - 1);
  const widths = sum(calls.map(({ low, high }) => Math.log(1 + (high - low) / 3)));
  return (
    logPrior(calls.length, n) + widths - (sum(variances.subarray(1).map(Math.log)) + (n - 1) * (1 + Math.log(size))) / 2
  );
}

/**
 * Calibrates the calls of a chain that is like those of real arrays: one with heavy tails, or with few calls beside waves or other
 * chromosomes. Where there are waves to explain them, the calls that are then unlikely are dropped.
 */
function withCalibratedCalls(
  chain: FittedChain,
  { noise, chains }: FittedSample,
  heavyTails: boolean,
  { calibration, sensitivity }: Fitting,
): FittedChain {
  const hasSlowWaves = noise.baselineStepVariance > 0;
  const isLikeArrays = heavyTails || (chain.calls.length <= MOST_CALIBRATED && (hasSlowWaves || chains.length > 1));
  if (!calibration.callWeights || !isLikeArrays) return chain;
  const size = mean(chain.scale);
  const jumps = Array.from(differences(Float64Array.from(levelsOf(chain))), (jump) => jump / size);
  const calls = calibrated(chain.calls, callFeatures(chain.calls, jumps, chain.x.length), calibration.callWeights);
  return { ...chain, calls: calls.filter(({ probability }) => !hasSlowWaves || probability * (1 + sensitivity) >= 1) };
}

/** `centres` were taken from the chains. Levels recur across chains, so the dense model has them back. */
export function fitSteps(sample: readonly Probes[], centres: readonly number[], fitting: Fitting): StepsFit[] {
  const { sensitivity, least } = fitting;
  const measured = measure(sample, least);
  const first = fitSparse(measured, fitting);
  const placed = measured.map((chain, c) => ({ ...chain, x: chain.x.map((value) => value + centres[c]) }));
  const denseResults = tryDenseModel(placed, first, sensitivity);

  // The steps of a dense chain have passed for waves of the whole sample, so the others are fitted again without it.
  const quiet = measured.filter((_, c) => !denseResults.get(c)?.wins);
  const sparse = quiet.length > 0 && quiet.length < measured.length ? fitSparse(quiet, fitting) : first;
  const heavyTails = hasHeavyTails(sparse.chains);
  // Several chains are the chromosomes of an array.
  const hasWaves = heavyTails || sample.length > 1;
  let next = 0;
  return measured.map((probes, c): StepsFit => {
    const dense = denseResults.get(c);
    const [chain, { noise }] = dense?.wins ? [first.chains[c], first] : [sparse.chains[next++], sparse];
    const bySparse = (): number => sparseEvidence({ ...chain, x: probes.x, scale: probes.scale }, noise);
    if (dense?.wins) {
      const posterior = { ...dense.posterior, mean: dense.posterior.mean.map((level) => level - centres[c]) };
      const logEvidence = (): number => Math.max(bySparse(), denseEvidence(placed[c], dense.fit));
      return {
        fit: { ...withCalls(probes, dense.calls, least), posterior },
        probes,
        logEvidence,
        hasWaves,
        noise,
        mayBeDense: false,
      };
    }
    const mayBeDense = (dense?.calls.length ?? 0) > 2 * chain.calls.length + FEW_CALLS;
    const called = mayBeDense ? chain : withCalibratedCalls(chain, sparse, heavyTails, fitting);
    const fit = { ...called, posterior: posteriorOf(called, noise, sensitivity) };
    const logEvidence = (): number =>
      Math.max(bySparse(), dense ? denseEvidence(placed[c], dense.fit) - DENSE_OPTIMISM : -Infinity);
    return { fit, probes, logEvidence, hasWaves, noise, mayBeDense };
  });
}
