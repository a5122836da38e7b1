// The tables of `recover`. Entries and rows count from 1.

import { significant } from "../../base/rounding.ts";
import { sum } from "../../base/vector.ts";
import type { Axis, Measurements } from "../../io/arrays/index.ts";
import { bulky, byFile, defineTable, type Row, type RowOf } from "../../io/tables.ts";
import { THUMBNAIL_COLUMNS } from "../../io/thumbnail.ts";
import { callJumps, type Interval } from "../../recover/signal/calls.ts";
import type { Recovery } from "../../recover/signal/recover.ts";

export const ESTIMATE = bulky(
  defineTable("estimate.csv", {
    index: "number",
    estimate: "number",
    std: "number",
    jump_probability: "number",
    signal: "text?",
    position: "number or text?",
  }),
);

export const RECOVERY_SUMMARY = defineTable("summary.csv", {
  verdict: "text",
  solver: "text",
  m: "number",
  n: "number",
  status: "text",
  iterations: "number",
  jumps: "number",
  noise_std: "number",
  reasons: "text",
  signal: "text?",
  checks: "text",
  edge: "text",
  offset: "number or blank",
  kernel_width: "number or blank",
  drift: "number or blank",
  filtered_noise: "number or blank",
  noise_growth: "number or blank",
  between_samples: "number",
  position_name: "text",
});

export const FIT = bulky(
  defineTable("fit.csv", {
    row: "number",
    measured: "number",
    fitted: "number",
    used: "number",
    signal: "text?",
    position: "number or text?",
  }),
);

const JUMPS = bulky(
  defineTable("jumps.csv", {
    signal: "text",
    position: "number or text",
    position_low: "number or text",
    position_high: "number or text",
    size: "number",
    size_low: "number",
    size_high: "number",
    probability: "number",
    index: "number",
    index_low: "number",
    index_high: "number",
  }),
);

const SEGMENTS = bulky(
  defineTable("segments.csv", {
    signal: "text",
    start: "number or text",
    end: "number or text",
    level: "number",
    level_low: "number",
    level_high: "number",
    start_index: "number",
    end_index: "number",
  }),
);

export const RECOVERY_TABLES = byFile(ESTIMATE, RECOVERY_SUMMARY, FIT, JUMPS, SEGMENTS);

/** What standard output shows. */
export function briefRow(found: Recovery, m: number) {
  const { verdict, solver, estimate, status, iterations, jumpProbability, noiseStd } = found;
  const n = estimate.length;
  const jumps = significant(sum(jumpProbability), 4);
  return { verdict, solver, m, n, status, iterations, jumps, noise_std: significant(noiseStd, 3) };
}

export function summaryRow(found: Recovery, m: number, axis?: Axis): RowOf<typeof RECOVERY_SUMMARY> {
  const { edge = "", offset, kernelWidth, drift, filteredNoise, noiseGrowth, betweenSamples } = found.instrument;
  const shown = (value: number | undefined, digits = 3): number | "" =>
    value === undefined ? "" : significant(value, digits);
  return {
    ...briefRow(found, m),
    reasons: found.reasons.join("; "),
    checks: found.checks.join("; "),
    edge,
    offset: shown(offset, 6),
    kernel_width: shown(kernelWidth, 4),
    drift: shown(drift),
    filtered_noise: shown(filteredNoise),
    noise_growth: shown(noiseGrowth),
    between_samples: Number(betweenSamples ?? false),
    position_name: axis?.name ?? "",
  };
}

export function* estimateRows(
  { estimate, std, jumpProbability }: Recovery,
  axis?: Axis,
): Generator<RowOf<typeof ESTIMATE>> {
  for (let i = 0; i < estimate.length; i++)
    yield {
      index: i + 1,
      estimate: estimate[i],
      std: significant(std[i]),
      jump_probability: Number(jumpProbability[i].toFixed(7)),
      ...(axis && { position: axis.places[i] }),
    };
}

export function* fitRows(
  { fitted, dropped }: Recovery,
  { real, imaginary, axis }: Measurements,
): Generator<RowOf<typeof FIT>> {
  const unused = new Set(dropped);
  for (let j = 0; j < fitted.length; j++)
    yield {
      row: j + 1,
      measured: real[j] ?? imaginary?.[j - real.length],
      fitted: significant(fitted[j], 9),
      used: Number(!unused.has(j)),
      ...(axis && { position: axis.places[j % real.length] }),
    };
}

function intervalCells(name: string, { value, low, high }: Interval, show: (value: number) => Row[string]): Row {
  return Object.fromEntries(
    [name, `${name}_low`, `${name}_high`].map((column, k) => [column, show([value, low, high][k])]),
  );
}

/** An answer that failed has no jumps or segments to list. */
export function callRows(found: Recovery, signal: string, axis?: Axis): { jumps: Row[]; segments: Row[] } {
  if (found.verdict === "failed") return { jumps: [], segments: [] };
  const { jumps, segments } = callJumps(found);
  const position = (i: number): Row[string] => axis?.places[i] ?? i + 1;
  const value = (level: number): number => significant(level, 9);
  return {
    jumps: jumps.map(({ index, size, probability }) => ({
      signal,
      ...intervalCells("position", index, position),
      ...intervalCells("size", size, value),
      probability: Number(probability.toFixed(3)),
      ...intervalCells("index", index, (i) => i + 1),
    })),
    segments: segments.map(({ start, end, level }) => ({
      signal,
      start: position(start),
      end: position(end),
      ...intervalCells("level", level, value),
      start_index: start + 1,
      end_index: end + 1,
    })),
  };
}

export const IMAGE_SUMMARY = defineTable("summary.csv", {
  solver: "text",
  verdict: "text",
  error_db: "number",
  kind: "text",
  height: "number",
  width: "number",
  m: "number",
  residual: "number",
  sharpness: "number",
  nonnegative: "number",
  regions: "number or blank",
  axis: "number or blank",
  pixel_width: "number or blank",
  checks: "text",
  reasons: "text",
  conventions: "text?",
});

export const IMAGE_PICTURES = bulky(defineTable("pictures.csv", { kind: "text", ...THUMBNAIL_COLUMNS }));

export const IMAGE_TABLES = byFile(
  IMAGE_SUMMARY,
  IMAGE_PICTURES,
  ...["estimate.npy", "estimate.tiff"].map((file) => bulky(defineTable(file, {}))),
);
