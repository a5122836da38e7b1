import { z } from "zod";
import { MixtureDenoiser } from "../denoisers/mixture.ts";
import type { JumpPrior } from "../denoisers/prior.ts";
import { sharedWorkspace } from "../kernels/workspace.ts";
import { median } from "../numerics/statistics.ts";
import { concatenate, energy, mean } from "../numerics/vector.ts";
import { parseOptions, requireFinite } from "../validation.ts";
import { type Breakpoint, callBreakpoints } from "./breakpoints.ts";
import { longRunVariance, noiseLevel } from "./noise.ts";
import { trimOutliers } from "./outliers.ts";

export const segmentOptions = z.strictObject({
  sensitivity: z.number().min(0.01).max(100).default(1).describe("multiplies the evidence for every jump"),
});
export type SegmentOptions = z.input<typeof segmentOptions>;

export interface Segment {
  /** The probes from `start` up to, but not including, `end`. */
  start: number;
  end: number;
  mean: number;
}

export interface Segmentation {
  segments: Segment[];
  breakpoints: Breakpoint[];
  /** The posterior mean and standard deviation of the level at each probe. */
  estimate: Float64Array;
  std: Float64Array;
  /** Entry i is the probability of a jump between probes i-1 and i. */
  jumpProbability: Float64Array;
  noiseStd: number;
}

/** EM is steadied by one imagined jump of this variance, in units of the noise, so that a flat track has a prior too. */
const TYPICAL_JUMP = 9;
/** The first pass takes the noise variance to be this many times larger. */
const CAUTION = 4;
const MAX_EM_STEPS = 12;
/** A chain's own noise estimate is pooled with this many probes' worth of the whole sample's. */
const POOLED_PROBES = 30;

function split(values: Float64Array, breakpoints: Breakpoint[]): Segment[] {
  const starts = [0, ...breakpoints.map(({ index }) => index)];
  return starts.map((start, j) => {
    const end = starts[j + 1] ?? values.length;
    return { start, end, mean: mean(values.subarray(start, end)) };
  });
}

function learnPrior(denoiser: MixtureDenoiser, x: Float64Array, theta: number, start: JumpPrior): JumpPrior {
  let prior = start;
  for (let step = 0; step < MAX_EM_STEPS; step++) {
    denoiser.denoise(x, theta, prior);
    const q = (denoiser.jumps + 0.25) / (x.length + 20);
    const s = (denoiser.jumpEnergy + TYPICAL_JUMP * theta) / (denoiser.jumps + 1);
    if (Math.abs(Math.log(q / prior.q)) < 0.05 && Math.abs(Math.log(s / prior.s)) < 0.1) break;
    prior = { q, s: Math.max(s, theta) };
  }
  return prior;
}

/** A chain, centred, trimmed and in units of its noise level. */
interface Standardised {
  values: Float64Array;
  x: Float64Array;
  centre: number;
  noiseStd: number;
}

function withDenoiser<T>(
  x: Float64Array,
  work: (denoiser: MixtureDenoiser, rho: Float64Array, start: JumpPrior) => T,
): T {
  const workspace = sharedWorkspace();
  const power = energy(x) / x.length;
  return workspace.scope(() => {
    const denoiser = new MixtureDenoiser(workspace, x.length, { mean: 0, variance: 100 * (power + 1) });
    return work(denoiser, workspace.copy(x), { q: 1 / Math.sqrt(100 * x.length), s: TYPICAL_JUMP + power });
  });
}

/** What a cautious first pass leaves, once the plain jumps are taken out. It shows how noisy an average really is. */
function residuals(x: Float64Array): Float64Array {
  if (x.length === 0) return x;
  return withDenoiser(x, (denoiser, rho, start) => {
    denoiser.denoise(rho, CAUTION, start);
    const rest = x.slice();
    for (const plain of split(x, callBreakpoints(x, denoiser.jumpProbability, CAUTION, start))) {
      for (let i = plain.start; i < plain.end; i++) rest[i] -= plain.mean;
    }
    return rest;
  });
}

function segmentChain({ values, x, centre, noiseStd }: Standardised, theta: number, sensitivity: number): Segmentation {
  if (x.length === 0) return { segments: [], breakpoints: [], estimate: x, std: x, jumpProbability: x, noiseStd };
  return withDenoiser(x, (denoiser, rho, start) => {
    const prior = learnPrior(denoiser, rho, theta, start);
    denoiser.denoise(rho, theta / sensitivity, prior);
    const breakpoints = callBreakpoints(x, denoiser.jumpProbability, theta / sensitivity, prior);
    return {
      segments: split(values, breakpoints),
      breakpoints,
      estimate: denoiser.mean.map((level) => centre + noiseStd * level),
      std: denoiser.variance.map((variance) => noiseStd * Math.sqrt(variance * sensitivity)),
      jumpProbability: denoiser.jumpProbability.slice(),
      noiseStd,
    };
  });
}

/** Segments each chain of one sample, such as its chromosomes. They share what is learnt about the noise. */
export function segmentAll(chains: readonly ArrayLike<number>[], options: SegmentOptions = {}): Segmentation[] {
  const { sensitivity } = parseOptions(segmentOptions, options, "segment");
  for (const chain of chains) requireFinite(chain, "values");
  const copies = chains.map((chain) => Float64Array.from(chain));
  const pooled = noiseLevel(copies);
  const standardised = copies.map((values): Standardised => {
    const own = (values.length - 1) / (values.length - 1 + POOLED_PROBES);
    const noiseStd = copies.length === 1 || own <= 0 ? pooled : own * noiseLevel([values]) + (1 - own) * pooled;
    const centre = median(values);
    return { values, centre, noiseStd, x: trimOutliers(values.map((value) => (value - centre) / (noiseStd || 1))) };
  });
  const theta = Math.max(1, longRunVariance(concatenate(standardised.map(({ x }) => residuals(x)))));
  return standardised.map((chain) => segmentChain(chain, theta, sensitivity));
}

/** Denoises and segments one track, with no penalty to choose. */
export function segment(values: ArrayLike<number>, options: SegmentOptions = {}): Segmentation {
  return segmentAll([values], options)[0];
}
