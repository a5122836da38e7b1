// The chromosomes of one sample, which share what is learnt about the noise.
import type { Task } from "../../runs/execute/task.ts";
import type { Segmentation } from "../../segment/result.ts";
import { type SegmentOptions, segmentAll } from "../../segment/segment.ts";

export interface SampleInput extends SegmentOptions<(Float64Array | undefined)[]> {
  chains: Float64Array[];
}

export function segmentSample({ chains, ...options }: SampleInput): Segmentation[] {
  return segmentAll(chains, options);
}

export function segmentationTask(input: SampleInput): Task<SampleInput, Segmentation[]> {
  return { module: import.meta.url, work: segmentSample, input, revision: 2 };
}
