// The tables of `recover`. Entries and rows count from 1.

import { significant } from "../../base/rounding.ts";
import { sum } from "../../base/vector.ts";
import type { Axis, Measurements } from "../../io/arrays/index.ts";
import type { Row } from "../../io/tables.ts";
import { callJumps, type Interval } from "../../recover/signal/calls.ts";
import type { Recovery } from "../../recover/signal/recover.ts";

const withBounds = (name: string): string[] => [name, `${name}_low`, `${name}_high`];

export const RECOVERY_TABLES = {
  "estimate.csv": {
    columns: ["index", "estimate", "std", "jump_probability"],
    optional: ["signal", "position"],
    bulky: true,
  },
  "summary.csv": {
    columns: ["verdict", "solver", "m", "n", "status", "iterations", "jumps", "noise_std", "reasons"],
    optional: ["signal"],
    later: [
      "checks",
      "edge",
      "offset",
      "kernel_width",
      "drift",
      "filtered_noise",
      "noise_growth",
      "between_samples",
      "position_name",
    ],
  },
  "fit.csv": { columns: ["row", "measured", "fitted", "used"], optional: ["signal", "position"], bulky: true },
  "jumps.csv": {
    columns: ["signal", ...withBounds("position"), ...withBounds("size"), "probability", ...withBounds("index")],
    bulky: true,
  },
  "segments.csv": {
    columns: ["signal", "start", "end", ...withBounds("level"), "start_index", "end_index"],
    bulky: true,
  },
} as const;

/** What standard output shows. */
export function briefRow(found: Recovery, m: number): Row {
  const { verdict, solver, estimate, status, iterations, jumpProbability, noiseStd } = found;
  const [n, jumps] = [estimate.length, significant(sum(jumpProbability), 4)];
  return { verdict, solver, m, n, status, iterations, jumps, noise_std: significant(noiseStd, 3) };
}

export function summaryRow(found: Recovery, m: number, axis?: Axis): Row {
  const { edge = "", offset, kernelWidth, drift, filteredNoise, noiseGrowth, betweenSamples } = found.instrument;
  const shown = (value: number | undefined, digits = 3): number | string =>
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

export function* estimateRows({ estimate, std, jumpProbability }: Recovery, axis?: Axis): Generator<Row> {
  for (let i = 0; i < estimate.length; i++)
    yield {
      index: i + 1,
      estimate: estimate[i],
      std: significant(std[i]),
      jump_probability: Number(jumpProbability[i].toFixed(7)),
      ...(axis && { position: axis.places[i] }),
    };
}

export function* fitRows({ fitted, dropped }: Recovery, { real, imaginary, axis }: Measurements): Generator<Row> {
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
  return Object.fromEntries(withBounds(name).map((column, k) => [column, show([value, low, high][k])]));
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
