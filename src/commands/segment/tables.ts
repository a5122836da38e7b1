// The rows that `segment` writes.

import { significant } from "../../base/rounding.ts";
import type { Row } from "../../io/tables.ts";
import { formatPosition, type Track } from "../../io/tracks/index.ts";
import type { Segmentation } from "../../segment/result.ts";
import type { BaseRange } from "./intervals.ts";

/** A segmented track. Its `sample` is the name that the tables give it. */
export type Result = Track & Segmentation & { intervals: BaseRange[] };

/** Rounds to a millionth of the noise, so that a track with a large offset keeps its detail. */
function rounder(noiseStd: number): (value: number) => number {
  const scale = 10 ** Math.ceil(6 - Math.log10(noiseStd));
  return scale >= 1 && scale < 1e20 ? (value) => Math.round(value * scale) / scale : (value) => significant(value, 12);
}

export function segmentRows({ sample, chrom, clock, intervals, segments, noiseStd }: Result): Row[] {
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

export function breakpointRows({ sample, chrom, clock, positions, breakpoints, segments }: Result): Row[] {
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

export function outlierRows({ sample, chrom, clock, positions, values, outliers, segments, noiseStd }: Result): Row[] {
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

export function levelRows({ sample, recurringLevels, noiseStd }: Result): Row[] {
  return recurringLevels.map(({ level, segments, probes }) => ({
    sample,
    level: rounder(noiseStd)(level),
    segments,
    probes,
  }));
}

export function* probeRows(results: Result[]): Generator<Row> {
  const named = results.some(({ genes }) => genes);
  for (const { sample, chrom, clock, positions, values, estimate, std, jumpProbability, noiseStd, genes } of results) {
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
      };
    }
  }
}
