import { z } from "zod";
import { InputError } from "../base/errors.ts";
import { median } from "../base/statistics.ts";
import { parseOptions, requireFinite } from "../base/validation.ts";
import { mean, sum } from "../base/vector.ts";
import { fitSample } from "./fit.ts";
import { outliersOf } from "./levels.ts";
import { type Breakpoint, CALIBRATION, type PriorScales, spansOf, weightedMean } from "./model.ts";
import { noiseLevel } from "./noise.ts";
import { recurringLevelsOf } from "./recurring.ts";
import type { Outlier, Segment, Segmentation } from "./result.ts";
import { shapeWarnings } from "./shape.ts";
import { type Weighed, weigh, withWeightless } from "./weights.ts";

export const segmentOptions = z.strictObject({
  sensitivity: z.number().min(0.01).max(100).default(1).describe("multiplies the evidence for every jump"),
});
export type SegmentOptions<Weights = ArrayLike<number>> = z.input<typeof segmentOptions> & {
  /** For each probe, in proportion to 1 / the variance of its noise. A probe of weight zero is ignored. */
  weights?: Weights;
};

type Unpooled = Omit<Segmentation, "recurringLevels">;

const HELD = "its values repeat in runs of about one length, so each run was taken as one reading";

function segmentsOf({ y, weights }: Weighed, breakpoints: Breakpoint[], outliers: Outlier[]): Segment[] {
  const kept = weights.slice();
  for (const { index } of outliers) kept[index] = 0;
  return spansOf(breakpoints, y.length).map((span) => ({ ...span, mean: weightedMean(y, kept, span) }));
}

/** `segmentAll`, with the constants open to the script that cross-validates them. */
export function segmentWeighed(sample: Weighed[], sensitivity: number, calibration: PriorScales): Segmentation[] {
  const { typical, least, resolution } = noiseLevel(sample);
  const unit = typical || 1;
  const present = sample.filter(({ y }) => y.length > 0);
  const centres = present.map(({ y }) => median(y));
  const chains = fitSample(
    present.map(({ y, weights }, c) => ({ y: y.map((value) => (value - centres[c]) / unit), weights })),
    centres.map((centre) => (centre - centres[0]) / unit),
    { least: least / unit || 1, sensitivity, calibration },
  );
  const count = sum(present.map(({ y }) => y.length));
  const found = new Map(
    chains.map((chain, c): [Weighed, Unpooled] => {
      const outliers = outliersOf(chain, count, resolution / unit);
      const { posterior } = chain;
      return [
        present[c],
        {
          segments: segmentsOf(present[c], chain.calls, outliers),
          breakpoints: chain.calls,
          outliers,
          estimate: posterior.mean.map((level) => centres[c] + typical * level),
          std: posterior.variance.map((variance) => typical * Math.sqrt(variance)),
          jumpProbability: posterior.jumpProbability,
          noiseStd: typical * mean(chain.scale),
          warnings: [...(present[c].held ? [HELD] : []), ...shapeWarnings(chain)],
        },
      ];
    }),
  );
  const recurringLevels = recurringLevelsOf([...found.values()]);
  return sample.map((chain) => {
    const { y } = chain;
    const none = { segments: [], breakpoints: [], outliers: [], warnings: [] };
    const own = found.get(chain) ?? { ...none, estimate: y, std: y, jumpProbability: y, noiseStd: typical };
    return withWeightless(chain, { ...own, recurringLevels });
  });
}

/**
 * Segments several tracks of one sample, such as its chromosomes. They share what is learnt about the noise.
 *
 * @param chains - The probes of each track.
 * @param options - The `sensitivity`, and the weights of each track.
 * @returns What `segment` returns, for each track.
 * @example
 * ```js
 * const [first, second] = segmentAll([[0, 0.1, -0.1, 2, 2.1, 1.9], [1, 1.1, 0.9, 1]]);
 * ```
 */
export function segmentAll(
  chains: readonly ArrayLike<number>[],
  options: SegmentOptions<readonly (ArrayLike<number> | undefined)[]> = {},
): Segmentation[] {
  const { weights, ...rest } = options ?? {};
  const { sensitivity } = parseOptions(segmentOptions, rest, "segment");
  if (!Array.isArray(chains)) throw new InputError("chains must be an array of arrays of numbers");
  for (const chain of chains) requireFinite(chain, "values");
  return segmentWeighed(weigh(chains, weights), sensitivity, CALIBRATION);
}

/**
 * Denoises and segments one track, with no penalty to choose.
 *
 * @param values - The probes in order, all finite.
 * @param options - The `sensitivity`, and a weight for each probe.
 * @returns The `segments`, `breakpoints` and `estimate`. Indices count from 0, and a segment's `end` is exclusive.
 * @example
 * ```js
 * const { segments } = segment([0, 0.1, -0.1, 0, 2, 2.1, 1.9, 2]);
 * ```
 */
export function segment(values: ArrayLike<number>, options: SegmentOptions = {}): Segmentation {
  return segmentAll([values], { ...options, weights: [options?.weights] })[0];
}
