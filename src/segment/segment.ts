import { z } from "zod";
import { InputError } from "../base/errors.ts";
import { parseOptions, requireFinite } from "../base/validation.ts";
import { CALIBRATION } from "./model.ts";
import { RUNS } from "./readings.ts";
import type { Segmentation } from "./result.ts";
import { segmentWeighed } from "./sample.ts";
import { weigh } from "./weights.ts";

export const segmentOptions = z.strictObject({
  sensitivity: z.number().min(0.01).max(100).default(1).describe("multiplies the evidence for every jump"),
  runs: z
    .enum(RUNS)
    .optional()
    .describe("whether runs of equal values are held readings or levels; detected by default"),
});
export type SegmentOptions<Weights = ArrayLike<number>> = z.input<typeof segmentOptions> & {
  /** For each probe, in proportion to 1 / the variance of its noise. A probe of weight zero is ignored. */
  weights?: Weights;
};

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
  const { sensitivity, runs } = parseOptions(segmentOptions, rest, "segment");
  if (!Array.isArray(chains)) throw new InputError("chains must be an array of arrays of numbers");
  for (const chain of chains) requireFinite(chain, "values");
  return segmentWeighed(weigh(chains, weights, runs), sensitivity, CALIBRATION);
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
