// The posterior of x, from the samples that count, in the caller's units.

import { energy, mean, rootMeanSquare, sum, variation } from "../../base/vector.ts";
import { type Ends, HELD } from "./instrument/effects.ts";
import { averageMean, jumpProbabilities, moments, type Sample } from "./sample.ts";
import type { JumpSampler } from "./sampler.ts";
import { withoutTrapped } from "./trapped.ts";

export interface SampledPosterior {
  estimate: Float64Array;
  std: Float64Array;
  /** Entry i is the probability of a jump between x[i-1] and x[i]. */
  jumpProbability: Float64Array;
  exact: boolean;
  /** The squared gap between the two chains' means, over their variances. */
  split: number;
  /** The root mean square of what doubt about the offset adds to `std`. */
  rival: number;
  /** The samples that the estimate is the mean of. */
  samples: Sample[];
}

/** The split past which the two chains are in different modes. */
export const APART = 1;

export function posteriorOf(sampler: JumpSampler): SampledPosterior {
  const kept = sampler.kept();
  const both = pooled(sampler, kept);
  return both.split > APART ? { ...pooled(sampler, withoutTrapped(sampler.model, kept)), split: both.split } : both;
}

/** Like any effect, it is off unless nearly all samples need it. But open ends can stand in for it, and there the majority decides. */
function holdsOffset(samples: Sample[]): boolean {
  const share = (test: (ends: Ends) => boolean): number =>
    mean(samples.map(({ instrument }) => Number(test(instrument))));
  return share(({ offset }) => offset) > 1 / 2 && share(({ offset, edge }) => offset || edge === "open") > HELD;
}

/** An average of x with an offset and x without would be neither. So one side gives x, and the other only adds doubt. */
function pooled(sampler: JumpSampler, kept: Sample[][]): SampledPosterior {
  const { H, signalUnit } = sampler.model;
  const all = kept.flat();
  const offset = holdsOffset(all);
  const agrees = ({ instrument }: Sample): boolean => instrument.offset === offset;
  const samples = all.filter(agrees);
  const others = all.filter((sample) => !agrees(sample));
  const whole = moments(samples, H);
  const rival = (others.length > 0 ? averageMean(others, H) : whole.mean).map(
    (value, i) => Math.sqrt(others.length / all.length) * (value - whole.mean[i]),
  );
  const [a, b] = kept.map((own) => (own.length > 0 ? moments(own.some(agrees) ? own.filter(agrees) : own, H) : whole));
  const gap = energy(a.mean.map((value, i) => value - b.mean[i]));
  return {
    estimate: whole.mean.map((value) => signalUnit * value),
    std: whole.variance.map((variance, i) => signalUnit * Math.sqrt(variance + rival[i] ** 2)),
    jumpProbability: jumpProbabilities(samples, H),
    exact: sampler.exact,
    split: gap / (sum(a.variance) + sum(b.variance) + 1e-4 * variation(whole.mean)) || 0,
    rival: signalUnit * rootMeanSquare(rival),
    samples,
  };
}
