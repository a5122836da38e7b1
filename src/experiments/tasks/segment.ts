// The chromosomes of one sample, which share what is learnt about the noise.
import type { Task } from "../../runner/task.ts";
import type { Segmentation, SegmentOptions } from "../../segmentation/segment.ts";
import { segmentAll } from "../../segmentation/segment.ts";

export interface Sample extends SegmentOptions<(Float64Array | undefined)[]> {
  chains: Float64Array[];
}

export function segmentSample({ chains, ...options }: Sample): Segmentation[] {
  return segmentAll(chains, options);
}

export function segmentationTask(input: Sample): Task<Sample, Segmentation[]> {
  return { module: import.meta.url, work: segmentSample, input };
}
