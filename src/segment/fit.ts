// Fits one sample from both ends: as a few steps in waves, and as many steps. Steps too small to call pass for waves, which then
// hide more steps, so the first fit cannot find its own way to the second.

import { cumulative, sum } from "../base/vector.ts";
import type { ProbePosterior } from "./denoise.ts";
import { applyDense, type DenseChain, tryDense } from "./dense/fit.ts";
import { posteriorOf } from "./levels.ts";
import type { CalledChain, ProbeChain, Probes } from "./model.ts";
import { type FittedSample, type Fitting, fitSparse, measure, withCalls } from "./sparse.ts";

export interface Fit extends CalledChain {
  posterior: ProbePosterior;
  /** How many calls the dense model would make, where it leads, but not clearly. */
  rivalCalls: number;
}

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
type DenseResult = DenseChain & { wins: boolean };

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
    return found.map((chain, k) => [group[k], { ...chain, wins: lead > 1 && added > NEEDLESS }]);
  }
  const anyWins = (some: [number, DenseResult][]): boolean => some.some(([, { wins }]) => wins);
  const whole = tried([...chains.keys()], 1);
  if (anyWins(whole)) return new Map(whole);
  const alone = roughOnes(chains).flatMap((c) => tried([c], PICKED));
  return new Map(anyWins(alone) ? alone : [...whole, ...alone]);
}

/** `centres` were taken from the chains. Levels recur across chains, so the dense model has them back. */
export function fitSample(sample: readonly Probes[], centres: readonly number[], fitting: Fitting): Fit[] {
  const { sensitivity, least } = fitting;
  const measured = measure(sample, least);
  const first = fitSparse(measured, fitting);
  const placed = measured.map((chain, c) => ({ ...chain, x: chain.x.map((value) => value + centres[c]) }));
  const denseResults = tryDenseModel(placed, first, sensitivity);

  // The steps of a dense chain have passed for waves of the whole sample, so the others are fitted again without it.
  const quiet = measured.filter((_, c) => !denseResults.get(c)?.wins);
  const sparse = quiet.length > 0 && quiet.length < measured.length ? fitSparse(quiet, fitting) : first;
  let next = 0;
  return measured.map((probes, c) => {
    const dense = denseResults.get(c);
    if (dense?.wins) {
      const posterior = { ...dense.posterior, mean: dense.posterior.mean.map((level) => level - centres[c]) };
      return { ...withCalls(probes, dense.calls, least), posterior, rivalCalls: 0 };
    }
    const chain = sparse.chains[next++];
    return { ...chain, posterior: posteriorOf(chain, sparse.noise, sensitivity), rivalCalls: dense?.calls.length ?? 0 };
  });
}
