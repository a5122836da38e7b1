// The tables of segment.

import { significant } from "../../base/rounding.ts";
import { formatPosition } from "../../io/table/index.ts";
import { bulky, defineTable, type RowOf } from "../../io/tables.ts";
import type { Track } from "../../io/tracks/index.ts";
import type { Segmentation } from "../../segment/result.ts";
import type { BaseRange } from "./intervals.ts";

export const SEGMENTS = defineTable("segments.seg", {
  ID: "text",
  chrom: "text",
  "loc.start": "number or text",
  "loc.end": "number or text",
  "num.mark": "number",
  "seg.mean": "number",
});
export type SegmentRow = RowOf<typeof SEGMENTS>;

export const BREAKPOINTS = defineTable("breakpoints.csv", {
  sample: "text",
  chrom: "text",
  pos: "number or text",
  ci_low: "number or text",
  ci_high: "number or text",
  probability: "number",
  jump: "number",
});

export const OUTLIERS = defineTable("outliers.csv", {
  sample: "text",
  chrom: "text",
  pos: "number or text",
  observed: "number",
  segment_mean: "number",
  deviations: "number",
});

export const LEVELS = defineTable("levels.csv", {
  sample: "text",
  level: "number",
  segments: "number",
  probes: "number",
});

export const PROBES = bulky(
  defineTable("tracks.csv", {
    sample: "text",
    chrom: "text",
    pos: "number or text",
    observed: "number",
    estimate: "number",
    std: "number",
    jump_probability: "number",
    gene: "text?",
    baseline: "number?",
  }),
);

/** A segmented track. Its `sample` is the name that the tables give it. */
export type Result = Track & Segmentation & { intervals: BaseRange[] };

/** Rounds to a millionth of the noise, so that a track with a large offset keeps its detail. */
function rounder(noiseStd: number): (value: number) => number {
  const scale = 10 ** Math.ceil(6 - Math.log10(noiseStd));
  return scale >= 1 && scale < 1e20 ? (value) => Math.round(value * scale) / scale : (value) => significant(value, 12);
}

export function segmentRows({ sample, chrom, clock, intervals, segments, noiseStd }: Result): SegmentRow[] {
  const round = rounder(noiseStd);
  return segments.map(({ start, end, mean }, j) => ({
    ID: sample,
    chrom,
    "loc.start": formatPosition(intervals[j].first, clock),
    "loc.end": formatPosition(intervals[j].last, clock),
    "num.mark": end - start,
    "seg.mean": round(mean),
  }));
}

export function breakpointRows({
  sample,
  chrom,
  clock,
  positions,
  breakpoints,
  segments,
}: Result): RowOf<typeof BREAKPOINTS>[] {
  return breakpoints.map(({ index, low, high, probability }, k) => ({
    sample,
    chrom,
    pos: formatPosition(positions[index], clock),
    ci_low: formatPosition(positions[low], clock),
    ci_high: formatPosition(positions[high], clock),
    probability: significant(probability, 4),
    jump: significant(segments[k + 1].mean - segments[k].mean),
  }));
}

export function outlierRows({
  sample,
  chrom,
  clock,
  positions,
  values,
  outliers,
  segments,
  noiseStd,
}: Result): RowOf<typeof OUTLIERS>[] {
  const round = rounder(noiseStd);
  let j = 0;
  return outliers.map(({ index, deviations }) => {
    while (segments[j].end <= index) j++;
    const pos = formatPosition(positions[index], clock);
    return {
      sample,
      chrom,
      pos,
      observed: values[index],
      segment_mean: round(segments[j].mean),
      deviations: significant(deviations, 3),
    };
  });
}

export function levelRows({ sample, recurringLevels, noiseStd }: Result): RowOf<typeof LEVELS>[] {
  return recurringLevels.map(({ level, segments, probes }) => ({
    sample,
    level: rounder(noiseStd)(level),
    segments,
    probes,
  }));
}

export function* probeRows(results: Result[]): Generator<RowOf<typeof PROBES>> {
  const named = results.some(({ genes }) => genes);
  for (const {
    sample,
    chrom,
    clock,
    positions,
    values,
    estimate,
    std,
    jumpProbability,
    baseline,
    noiseStd,
    genes,
  } of results) {
    const round = rounder(noiseStd);
    for (let i = 0; i < values.length; i++) {
      yield {
        sample,
        chrom,
        pos: formatPosition(positions[i], clock),
        observed: values[i],
        estimate: round(estimate[i]),
        std: round(std[i]),
        jump_probability: Math.round(1e7 * jumpProbability[i]) / 1e7,
        ...(named && { gene: genes?.[i] ?? "" }),
        baseline: round(baseline[i]),
      };
    }
  }
}
