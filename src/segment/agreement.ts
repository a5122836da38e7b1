// How well an estimate of a track agrees with reference segments. A flat line does badly by both measures.

import { clamp, differences, sum, variation } from "../base/vector.ts";
import type { Segment } from "./result.ts";

export interface Agreement {
  /** The mean squared distance from the reference, over that of the best flat line. */
  errorShare: number;
  /** From 0 to 1: the height of the steps that both make, over the greater of their total variations. */
  shapeScore: number;
}

/** A step may be misplaced by a tenth of the segment on that side, or by one probe, but stays short of its middle. */
const allowedShift = ({ start, end }: Segment): number =>
  Math.min(Math.max(Math.floor((end - start) / 10), 1), Math.floor((end - start - 1) / 2));

const totalVariation = (x: Float64Array): number => sum(differences(x).map(Math.abs));

/** Scores an estimate against reference segments. Both scores are NaN for a reference with no step. */
export function agreement(estimate: Float64Array, reference: Segment[]): Agreement {
  if (reference.length < 2) return { errorShare: Number.NaN, shapeScore: Number.NaN };
  const levels = new Float64Array(estimate.length);
  for (const segment of reference) levels.fill(segment.mean, segment.start, segment.end);
  const shared = reference.slice(1).map((after, k) => {
    const before = reference[k];
    const step = after.mean - before.mean;
    const rise = estimate[after.start + allowedShift(after)] - estimate[before.end - 1 - allowedShift(before)];
    return clamp(Math.sign(step) * rise, 0, Math.abs(step));
  });
  return {
    errorShare: sum(levels.map((level, i) => (estimate[i] - level) ** 2)) / variation(levels),
    shapeScore: sum(shared) / Math.max(totalVariation(levels), totalVariation(estimate)),
  };
}
