import type { Breakpoint, Span } from "./model.ts";

export interface Outlier {
  index: number;
  /** Its distance from its segment's level, in standard deviations of the noise there. */
  deviations: number;
}

export interface Segment extends Span {
  /** Weighted, and without the outliers and the baseline. */
  mean: number;
}

/** A level that a sample comes back to, such as a copy number or a channel's open state. */
export interface RecurringLevel {
  level: number;
  /** How many of the sample's segments lie at it, and how many probes they have. */
  segments: number;
  probes: number;
}

export interface Segmentation {
  segments: Segment[];
  breakpoints: Breakpoint[];
  /** The probes that were set aside. */
  outliers: Outlier[];
  /** The posterior mean and standard deviation of the level at each probe. */
  estimate: Float64Array;
  std: Float64Array;
  /** The slope, wander or cycle that lies under the steps, with a mean of zero. It is all zeros if the track has none. */
  baseline: Float64Array;
  /** Entry i is the probability of a jump between probes i-1 and i. */
  jumpProbability: Float64Array;
  /** For a probe of typical weight, on average along the track. */
  noiseStd: number;
  /** The levels that recur in the whole sample, from the lowest up; none unless a few hold most of its probes. */
  recurringLevels: RecurringLevel[];
  /** How the probes were taken, where that is not plain. */
  notes: string[];
  /** Why steps may have been missed. */
  warnings: string[];
}
