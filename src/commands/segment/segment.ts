// Denoises and segments the uncompressed tracks of some files.

import { z } from "zod";
import { median } from "../../base/statistics.ts";
import { label } from "../../base/validation.ts";
import { maxAbs, sum } from "../../base/vector.ts";
import { counted } from "../../base/words.ts";
import { inFile } from "../../io/bytes.ts";
import { commonKeys } from "../../io/config/index.ts";
import { byFile, lazyRows } from "../../io/tables.ts";
import {
  digestTracks,
  distance,
  type NamedSample,
  readSamples,
  splitAtGaps,
  type Track,
  trackOptions,
} from "../../io/tracks/index.ts";
import { AXES, axesRow } from "../../report/tracks/axes.ts";
import { defineCommand, unusedBecause } from "../../runs/command.ts";
import type { Unit } from "../../runs/execute/task.ts";
import { refuseAngles } from "../../segment/angles.ts";
import { heldReadings, type Runs } from "../../segment/readings.ts";
import { segmentOptions } from "../../segment/segment.ts";
import { CNS, cnsFiles, cnsRows, log2Converter, SCALES } from "./cns.ts";
import { segmentFigures } from "./figures.ts";
import { intervalsOf } from "./intervals.ts";
import { remarkOn } from "./remarks.ts";
import {
  BREAKPOINTS,
  breakpointRows,
  LEVELS,
  levelRows,
  OUTLIERS,
  outlierRows,
  PROBES,
  probeRows,
  type Result,
  SEGMENTS,
  segmentRows,
} from "./tables.ts";
import { segmentationTask } from "./task.ts";

const BYTES_PER_PROBE = 500;
/** QDNAseq's code is raised to this, which is still far below any bin with a read. */
const DEEPEST = -30;

/** Bins with no reads differ only by the corrections made to them, so all get one value. */
function withOneZero({ values, logOfZero = -Infinity }: Track): Float64Array {
  const zeros = values.filter((value) => value <= logOfZero);
  const zero = Math.max(median(zeros), DEEPEST);
  return zeros.length > 0 ? values.map((value) => (value <= logOfZero ? zero : value)) : values;
}

/** Throws, before anything is run, for a track that no model suits. */
function requireSegmentable({ name, path, tracks }: NamedSample, runs: Runs | undefined): void {
  for (const { values, weights } of tracks) {
    const fitted = weights ? values.filter((_, i) => weights[i] > 0) : values;
    inFile(path, () => inFile(`"${name}"`, () => [refuseAngles(fitted), heldReadings(fitted, runs)]));
  }
}

function sampleUnit(
  { name, tracks }: NamedSample,
  { sensitivity, runs }: { sensitivity: number; runs?: Runs },
): Unit<Result[]> {
  // Where a whole chromosome has no weight, its probes are still the best that is known of it.
  const weights = tracks.map((track) => (track.weights?.some(Boolean) ? track.weights : undefined));
  return {
    tasks: 1,
    async run(execute) {
      const found = await execute(segmentationTask({ chains: tracks.map(withOneZero), weights, sensitivity, runs }));
      return tracks.map((track, k) => ({
        ...track,
        ...found[k],
        sample: name,
        intervals: intervalsOf(track, found[k].segments),
      }));
    },
  };
}

const probesOf = (tracks: Track[]): number => sum(tracks.map(({ values }) => values.length));

export const segment = defineCommand({
  schema: () =>
    z.strictObject({
      ...commonKeys,
      data: z.union([z.string(), z.array(z.string()).min(1)]).describe("the track file, or several"),
      ...trackOptions,
      weightColumn: label.optional().describe("the column of probe weights, or none; by default that named weight"),
      gap: distance
        .optional()
        .describe("no segment spans more than this without a probe, or none; by default only a centromere splits"),
      cns: z.boolean().optional().describe("also write each sample's segments in CNVkit's format"),
      values: z.enum(SCALES).optional().describe("for cns: what the values are; by default their column's name says"),
      ...segmentOptions.shape,
    }),
  fileKeys: ["data", "positions"],
  tables: byFile(SEGMENTS, BREAKPOINTS, OUTLIERS, LEVELS, AXES, PROBES),
  unusedKeys: ({ cns }) => (cns ? {} : unusedBecause("it is for --cns", "values")),
  plan(config, { note }) {
    const { gap } = config;
    const whole = readSamples([config.data].flat(), config, note);
    const samples = whole.map((sample) => ({
      ...sample,
      tracks: sample.tracks.flatMap((track) => splitAtGaps(track, gap)),
    }));
    for (const sample of samples) requireSegmentable(sample, config.runs);
    const probes = samples.map(({ tracks }) => probesOf(tracks));
    const files = config.cns ? cnsFiles(samples) : [];
    const converters = files.map((_, k) => log2Converter(samples[k], config.values, note));
    const split = sum(samples.map(({ tracks }, k) => tracks.length - whole[k].tracks.length));
    if (gap === undefined && split > 0)
      note(`split ${counted(split, "chromosome")} at the centromere; --gap none joins the arms`);
    return {
      units: samples.map((sample) => sampleUnit(sample, config)),
      taskName: "samples",
      input: digestTracks(whole.flatMap(({ tracks }) => tracks)),
      bytes: BYTES_PER_PROBE * maxAbs(probes),
      seconds: 1e-5 * sum(probes),
      moreTables: byFile(...files.map((file) => ({ ...CNS, file }))),
      tabulate(bySample: Result[][], remark) {
        const results = bySample.flat();
        remarkOn(results, gap !== undefined, remark);
        const segments = results.flatMap(segmentRows);
        const overview = bySample.map((own, k) => ({
          sample: own[0].sample,
          chromosomes: whole[k].tracks.length,
          probes: probes[k],
          segments: sum(own.map((result) => result.segments.length)),
        }));
        return {
          tables: {
            "segments.seg": segments,
            "breakpoints.csv": results.flatMap(breakpointRows),
            "outliers.csv": results.flatMap(outlierRows),
            "levels.csv": bySample.flatMap(([first]) => levelRows(first)),
            "axes.csv": bySample.map(([first]) => axesRow(first)),
            "tracks.csv": lazyRows(() => probeRows(results)),
            ...Object.fromEntries(files.map((file, k) => [file, cnsRows(bySample[k], converters[k])])),
          },
          summary: segments.length <= 40 ? segments : overview,
        };
      },
    };
  },
  figures: { names: ["tracks"], isPaged: true, draw: segmentFigures },
});
