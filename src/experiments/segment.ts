// Denoises and segments the uncompressed tracks of a file.

import { z } from "zod";
import { commonKeys } from "../io/config/index.ts";
import { groupBy, lazyRows, type Row, significant } from "../io/tables.ts";
import { digestTracks, readTracks, type Track, trackOptions } from "../io/tracks/index.ts";
import { maxAbs, sum } from "../numerics/vector.ts";
import type { Unit } from "../runner/task.ts";
import { type Segmentation, segmentOptions } from "../segmentation/segment.ts";
import { defineExperiment } from "./common/experiment.ts";
import { segmentationTask } from "./tasks/segment.ts";

type Result = Track & Segmentation;

const BYTES_PER_PROBE = 300;

function sampleUnit(tracks: Track[], sensitivity: number): Unit<Result[]> {
  return {
    tasks: 1,
    async run(execute) {
      const found = await execute(segmentationTask({ chains: tracks.map(({ values }) => values), sensitivity }));
      return tracks.map((track, k) => ({ ...track, ...found[k] }));
    },
  };
}

/** Rounds to a millionth of the noise, so that a track with a large offset keeps its detail. */
function rounder(noiseStd: number): (value: number) => number {
  const scale = 10 ** Math.ceil(6 - Math.log10(noiseStd));
  return scale >= 1 && scale < 1e20 ? (value) => Math.round(value * scale) / scale : (value) => significant(value, 12);
}

function segmentRows({ sample, chrom, positions, ends, segments, noiseStd }: Result): Row[] {
  const round = rounder(noiseStd);
  return segments.map(({ start, end, mean }) => ({
    ID: sample,
    chrom,
    "loc.start": positions[start],
    "loc.end": ends[end - 1],
    "num.mark": end - start,
    "seg.mean": round(mean),
  }));
}

function breakpointRows({ sample, chrom, positions, breakpoints, segments }: Result): Row[] {
  return breakpoints.map(({ index, low, high, probability }, k) => ({
    sample,
    chrom,
    pos: positions[index],
    ci_low: positions[low],
    ci_high: positions[high],
    probability: significant(probability, 4),
    jump: significant(segments[k + 1].mean - segments[k].mean),
  }));
}

function* probeRows(results: Result[]): Generator<Row> {
  for (const { sample, chrom, positions, values, estimate, std, jumpProbability, noiseStd } of results) {
    const round = rounder(noiseStd);
    for (let i = 0; i < values.length; i++) {
      yield {
        sample,
        chrom,
        pos: positions[i],
        observed: values[i],
        estimate: round(estimate[i]),
        std: round(std[i]),
        jump_probability: Math.round(1e7 * jumpProbability[i]) / 1e7,
      };
    }
  }
}

export const segment = defineExperiment({
  schema: z.strictObject({
    ...commonKeys,
    data: z.string().describe("the track file"),
    ...trackOptions,
    ...segmentOptions.shape,
  }),
  tables: {
    "segments.seg": { columns: ["ID", "chrom", "loc.start", "loc.end", "num.mark", "seg.mean"] },
    "breakpoints.csv": { columns: ["sample", "chrom", "pos", "ci_low", "ci_high", "probability", "jump"] },
    "tracks.csv": {
      columns: ["sample", "chrom", "pos", "observed", "estimate", "std", "jump_probability"],
      bulky: true,
    },
  },
  plan(config, note) {
    const tracks = readTracks(config.data, config, note);
    const bySample = groupBy(tracks, ({ sample }) => sample);
    const probes = bySample.map((own) => sum(own.map(({ values }) => values.length)));
    return {
      units: bySample.map((own) => sampleUnit(own, config.sensitivity)),
      taskName: "samples",
      input: digestTracks(tracks),
      bytes: BYTES_PER_PROBE * maxAbs(probes),
      seconds: 8e-6 * sum(probes),
      tabulate(samples: Result[][]) {
        const results = samples.flat();
        const segments = results.flatMap(segmentRows);
        const overview = samples.map((own) => ({
          sample: own[0].sample,
          chromosomes: own.length,
          probes: sum(own.map(({ values }) => values.length)),
          segments: sum(own.map((result) => result.segments.length)),
        }));
        return {
          tables: {
            "segments.seg": segments,
            "breakpoints.csv": results.flatMap(breakpointRows),
            "tracks.csv": lazyRows(() => probeRows(results)),
          },
          summary: segments.length <= 40 ? segments : overview,
        };
      },
    };
  },
});
