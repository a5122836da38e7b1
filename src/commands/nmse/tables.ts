// The tables of nmse.

import { significant } from "../../base/rounding.ts";
import { type Estimate, meanInterval, median, sortedQuantile, standardError } from "../../base/statistics.ts";
import { decibels, mean } from "../../base/vector.ts";
import { bulky, type RowOf } from "../../io/tables.ts";
import { THUMBNAIL_COLUMNS } from "../../io/thumbnail.ts";
import { placeOf } from "../../simulation/cases.ts";
import type { Cell, Series } from "../../simulation/cells.ts";
import { sweptTable } from "../../simulation/sweep/keys.ts";
import type { TraceRow } from "../../simulation/tables.ts";

export const ITERATIONS = sweptTable(
  "iterations.csv",
  {
    solver: "text",
    k_over_m: "number",
    m_over_n: "number",
    trials: "number",
    reached: "number",
    mean_iterations: "number",
    std_error: "number",
    final_nmse_db: "number",
  },
  {
    paper: "number or blank",
    final_nmse_db_low: "number",
    final_nmse_db_high: "number",
    median_final_nmse_db: "number",
    jump_f1: "number or blank",
  },
);
export type IterationsRow = RowOf<typeof ITERATIONS>;

export const CROSSINGS = sweptTable(
  "crossings.csv",
  {
    solver: "text",
    k_over_m: "number",
    m_over_n: "number",
    trials: "number",
    iteration: "number",
    ci_low: "number",
    ci_high: "number",
  },
  {},
);

export const FLOOR = sweptTable(
  "floor.csv",
  { k_over_m: "number", m_over_n: "number", trials: "number", snr_db: "number", final_nmse_db: "number" },
  {},
);

export const PICTURES = bulky(
  sweptTable(
    "pictures.csv",
    { solver: "text", k_over_m: "number", m_over_n: "number", kind: "text", nmse_db: "number", ...THUMBNAIL_COLUMNS },
    {},
  ),
);
export type PictureRow = RowOf<typeof PICTURES>;

export const roundDb = (value: number): number => Number(value.toFixed(2));

export function iterationsRow({ where, trials }: Series<Cell>): Omit<IterationsRow, "paper"> {
  const counts = trials.map(({ reachedAt }) => reachedAt).filter(Number.isFinite);
  const average = counts.length > 0 ? significant(mean(counts)) : Infinity;
  const errors = trials.map(({ nmseDb }) => nmseDb);
  const { value, low, high } = meanInterval(errors);
  const score = mean(trials.map(({ jumpF1 }) => jumpF1 ?? Number.NaN));
  return {
    ...placeOf(where),
    trials: trials.length,
    reached: counts.length,
    mean_iterations: average,
    std_error: significant(standardError(counts), 4),
    final_nmse_db: roundDb(value),
    final_nmse_db_low: roundDb(low),
    final_nmse_db_high: roundDb(high),
    median_final_nmse_db: roundDb(median(errors)),
    jump_f1: Number.isNaN(score) ? "" : Number(score.toFixed(3)),
  };
}

/** Returns each trial's error in dB at one iteration. A run that has ended keeps its final error. */
const errorsAt = ({ trials }: Series<Cell>, iteration: number): Float64Array =>
  Float64Array.from(trials, ({ trace = [], nmseDb }) => trace[iteration - 1] ?? nmseDb);

function iterationsOf({ trials }: Series<Cell>): number[] {
  // The iteration that lost a good estimate has no entry in the trace, and must be shown.
  const lengths = trials.map(({ trace = [], nmseDb }) => trace.length + Number(nmseDb === Infinity));
  const longest = lengths.reduce((most, length) => Math.max(most, length), 0);
  return Array.from({ length: longest }, (_, k) => k + 1);
}

/** Averages in dB, as the paper does. */
export function traceRows(series: Series<Cell>, every = 1): TraceRow[] {
  return iterationsOf(series)
    .filter((iteration, _, { length }) => iteration <= 100 || iteration % every === 0 || iteration === length)
    .map((iteration) => {
      const values = errorsAt(series, iteration).sort();
      return {
        ...placeOf(series.where),
        iteration,
        nmse_db: roundDb(mean(values)),
        p10_db: roundDb(sortedQuantile(values, 0.1)),
        p90_db: roundDb(sortedQuantile(values, 0.9)),
        p50_db: roundDb(sortedQuantile(values, 0.5)),
      };
    });
}

/** Where the mean trace first reaches the target, and where the ends of its 95 % band do. */
export function crossingRow(series: Series<Cell>, successNmse: number): RowOf<typeof CROSSINGS> {
  const band = iterationsOf(series).map((iteration) => meanInterval(errorsAt(series, iteration)));
  const first = (edge: keyof Estimate): number => {
    if (band.at(-1)?.value === Infinity) return Infinity;
    if (band.some((one) => Number.isNaN(one[edge]))) return Number.NaN;
    return band.findIndex((one) => one[edge] <= decibels(successNmse)) + 1 || Infinity;
  };
  return {
    ...placeOf(series.where),
    trials: series.trials.length,
    iteration: first("value"),
    ci_low: first("low"),
    ci_high: first("high"),
  };
}

/** The first trial's image, estimate and error. */
export function pictureRows({ where, trials: [{ pictures, nmseDb }] }: Series<Cell>): PictureRow[] {
  return Object.entries(pictures ?? {}).map(([kind, picture]) => ({
    ...placeOf(where),
    kind,
    nmse_db: nmseDb,
    ...picture,
  }));
}
