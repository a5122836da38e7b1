// The tables of snp.

import { groupBy } from "../../base/lists.ts";
import { significant } from "../../base/rounding.ts";
import { differences, mean, sum } from "../../base/vector.ts";
import { formatPosition } from "../../io/table/index.ts";
import { bulky, byFile, defineTable, lazyRows, type RowOf } from "../../io/tables.ts";
import type { Track } from "../../io/tracks/index.ts";
import { AXES, axesRow } from "../../report/tracks/axes.ts";
import { agreement } from "../../segment/agreement.ts";
import type { Segment } from "../../segment/result.ts";
import { segment } from "../../segment/segment.ts";
import type { Setting } from "../../simulation/setting.ts";
import { describeOptions } from "../../simulation/tables.ts";
import type { SolverSpec } from "../../solvers/registry.ts";
import type { CompressionResult } from "./task.ts";

export interface Recovered extends CompressionResult {
  track: Track;
  setting: Setting;
  draw: number;
  chosen: SolverSpec;
}

export const ESTIMATES = bulky(
  defineTable("tracks.csv", {
    sample: "text",
    chrom: "text",
    pos: "number or text",
    observed: "number",
    solver: "text",
    estimate: "number",
  }),
);

export const SNP_SUMMARY = defineTable("summary.csv", {
  sample: "text",
  chrom: "text",
  solver: "text",
  matrix: "text",
  n: "number",
  m: "number",
  parameters: "text",
  q: "number or blank",
  noise_variance: "number or blank",
  lambda: "number or blank",
  status: "text",
  iterations: "number",
  seconds: "number",
  l1_norm: "number",
  rms_from_observed: "number",
  total_variation: "number",
  jump_share: "number",
});
export type SummaryRow = RowOf<typeof SNP_SUMMARY>;

export const DRAWS = bulky(
  defineTable("draws.csv", {
    sample: "text",
    chrom: "text",
    solver: "text",
    draw: "number",
    parameters: "text",
    status: "text",
    iterations: "number",
    seconds: "number",
    error_share: "number",
    shape_score: "number",
  }),
);
export type DrawRow = RowOf<typeof DRAWS>;

export const REFERENCE_SEGMENTS = bulky(
  defineTable("reference.csv", {
    sample: "text",
    chrom: "text",
    first_probe: "number",
    last_probe: "number",
    level: "number",
  }),
);
export type ReferenceRow = RowOf<typeof REFERENCE_SEGMENTS>;

export const SNP_TABLES = byFile(ESTIMATES, SNP_SUMMARY, DRAWS, REFERENCE_SEGMENTS, AXES);

function summaryRow({
  track,
  setting,
  chosen,
  status,
  iterations,
  seconds,
  l1Norm,
  estimate = [],
}: Recovered): SummaryRow {
  const steps = differences(Float64Array.from(estimate)).map(Math.abs).sort();
  const parameter = (key: string): number | "" => (chosen[key] as number | undefined) ?? "";
  return {
    sample: track.sample,
    chrom: track.chrom,
    solver: setting.solver,
    matrix: setting.matrix.type,
    n: setting.n,
    m: setting.m,
    parameters: describeOptions(chosen),
    q: parameter("q"),
    noise_variance: parameter("noiseVariance"),
    lambda: parameter("lambda"),
    status,
    iterations,
    seconds: significant(seconds, 4),
    l1_norm: significant(l1Norm),
    rms_from_observed: significant(Math.sqrt(mean(estimate.map((value, i) => (value - track.values[i]) ** 2)))),
    total_variation: significant(sum(steps)),
    jump_share: significant(sum(steps.subarray(Math.floor(0.97 * steps.length))) / sum(steps), 3),
  };
}

function* probeRows(all: Recovered[]): Generator<RowOf<typeof ESTIMATES>> {
  for (const { track, setting, estimate = [] } of all) {
    const { sample, chrom, clock, positions, values } = track;
    for (let i = 0; i < values.length; i++)
      yield {
        sample,
        chrom,
        pos: formatPosition(positions[i], clock),
        observed: values[i],
        solver: setting.solver,
        estimate: significant(estimate[i], 9),
      };
  }
}

function drawRow(
  { track, setting, draw, chosen, status, iterations, seconds, estimate = [] }: Recovered,
  reference: Segment[],
): DrawRow {
  const { errorShare, shapeScore } = agreement(Float64Array.from(estimate), reference);
  return {
    sample: track.sample,
    chrom: track.chrom,
    solver: setting.solver,
    draw,
    parameters: describeOptions(chosen),
    status,
    iterations,
    seconds: significant(seconds, 4),
    error_share: significant(errorShare, 4),
    shape_score: significant(shapeScore, 4),
  };
}

/** Every draw is scored against the segments of the uncompressed track. The other tables show the first draw. */
export function snpTables(tracks: Track[], all: Recovered[]) {
  const first = all.filter(({ draw }) => draw === 1);
  const references = new Map(tracks.map((track) => [track, segment(track.values).segments]));
  return {
    "tracks.csv": lazyRows(() => probeRows(first)),
    "axes.csv": groupBy(tracks, ({ sample }) => sample).map(([track]) => axesRow(track)),
    "summary.csv": first.map(summaryRow),
    "draws.csv": all.map((one) => drawRow(one, references.get(one.track) ?? [])),
    "reference.csv": [...references].flatMap(([{ sample, chrom }, segments]) =>
      segments.map(({ start, end, mean: level }) => ({
        sample,
        chrom,
        first_probe: start + 1,
        last_probe: end,
        level: significant(level),
      })),
    ),
  };
}
