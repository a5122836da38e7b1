// What one sweep leaves, and the moments of x over many.

import { clamp } from "../../base/vector.ts";
import type { Instrument } from "./instrument/effects.ts";
import type { Held, Step } from "./instrument/likelihood.ts";
import type { Responses } from "./responses.ts";

export interface Sample extends Held {
  instrument: Instrument;
  /** In order of site, with the mean and variance of x before the first and after each. */
  steps: Step[];
  means: Float64Array;
  variances: Float64Array;
}

export interface MarkovChain {
  readonly samples: Sample[];
  /** Returns false if the fit is singular. */
  sweep(): boolean;
}

/** About `count` of them, evenly spaced up to the last. */
export const spaced = <Item>(items: Item[], count: number): Item[] =>
  items.filter((_, k) => (items.length - 1 - k) % Math.ceil(items.length / count) === 0);

export type Extent = Pick<Responses, "margin" | "length">;

/** The entry of x at which a segment starts. Those beyond its ends are empty. */
const startOf = ({ steps }: Sample, k: number, { margin, length }: Extent): number =>
  k === 0 ? 0 : k > steps.length ? length : clamp(steps[k - 1].site + 1 - margin, 0, length);

export function averageMean(
  samples: Sample[],
  extent: Extent,
  out: Float64Array = new Float64Array(extent.length),
): Float64Array {
  out.fill(0);
  for (const sample of samples) {
    const { means } = sample;
    for (let k = 0; k < means.length; k++) {
      const start = startOf(sample, k, extent);
      if (start < out.length) out[start] += means[k] - (k > 0 ? means[k - 1] : 0);
    }
  }
  out[0] /= samples.length;
  for (let i = 1; i < out.length; i++) out[i] = out[i - 1] + out[i] / samples.length;
  return out;
}

/** The variance is the average of the variances, plus the variance of the means. */
export function moments(samples: Sample[], extent: Extent): { mean: Float64Array; variance: Float64Array } {
  const centre = averageMean(samples, extent);
  const variance = new Float64Array(extent.length);
  for (const sample of samples) {
    for (let k = 0; k < sample.means.length; k++) {
      const own = sample.means[k];
      const spread = sample.variances[k];
      const end = startOf(sample, k + 1, extent);
      for (let i = startOf(sample, k, extent); i < end; i++)
        variance[i] += spread + (own - centre[i]) * (own - centre[i]);
    }
  }
  return { mean: centre, variance: variance.map((total) => total / samples.length) };
}

/** Entry i is the probability of a jump between x[i-1] and x[i]. One between samples is shared by its two neighbours. */
export function jumpProbabilities(samples: Sample[], { margin, length }: Extent): Float64Array {
  const totals = new Float64Array(length);
  for (const { steps } of samples) {
    for (const { site, share } of steps)
      if (site >= margin && site + 1 - margin < length) totals[site + 1 - margin] += Math.abs(share);
  }
  return totals.map((total) => Math.min(total / samples.length, 1));
}
