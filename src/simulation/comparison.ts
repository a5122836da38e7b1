// The numbers that a saved run offers to compare.

import { distinct, groupBy } from "../base/lists.ts";
import { type Estimate, meanInterval } from "../base/statistics.ts";
import { clamp } from "../base/vector.ts";
import type { ResultTable, Row } from "../io/tables.ts";
import { canonical } from "../runs/execute/task.ts";
import type { SavedRun } from "../runs/folder/saved-run.ts";
import { keysOf, type Sweep } from "./sweep/keys.ts";
import { TRIALS, type TrialRow } from "./tables.ts";

export interface Point extends Estimate {
  measure: string;
  solver: string;
  /** Its cells in the columns that say where it was measured. */
  place: Row;
  /** For a mean over trials: each trial's value, by a key that is equal only for the same instance. */
  samples?: Map<string, number>;
}

/** What a simulation declares, so that its runs can be compared. */
export interface Comparison {
  /** Returns the table that the runs are drawn from, over each other. */
  table(run: SavedRun): ResultTable;
  points(run: SavedRun): Point[];
  /** Returns the share of trials that succeeded at each place, where that means something. */
  successRates?(run: SavedRun): Point[];
  /** Whether its points are predictions, which no criterion judges. */
  isPrediction?: boolean;
}

const pick = (row: Row, columns: readonly string[]): Row =>
  Object.fromEntries(columns.filter((column) => column in row).map((column) => [column, row[column]]));

const sweptColumns = ({ manifest }: SavedRun): string[] =>
  keysOf(manifest.config.sweep as Sweep | undefined).map(({ column }) => column);

/** Returns a point for each row of a table of thresholds, whose value is in the column `measure`. */
export function thresholdPoints(run: SavedRun, table: ResultTable, measure: string): Point[] {
  const places = ["matrix", "m_over_n", ...sweptColumns(run)].filter((column) => column !== measure);
  return run.rows(table).map((row) => ({
    measure,
    solver: String(row.solver),
    place: pick(row, places),
    value: Number(row[measure]),
    low: Number(row.ci_low),
    high: Number(row.ci_high),
  }));
}

/**
 * Returns the mean of each measure, for each solver in each case. `places` names any further columns that tell points apart.
 * A trial whose measure is NaN, such as a time to a target that it never reached, is left out of that measure.
 */
export function meanPoints(
  run: SavedRun,
  measures: Record<string, (trial: TrialRow) => number>,
  places: string[] = [],
): Point[] {
  const { seed, signal, matrix } = run.manifest.config;
  const columns = distinct([
    ...places,
    ...(Array.isArray(matrix) ? ["matrix"] : []),
    "m_over_n",
    "k_over_m",
    ...sweptColumns(run),
  ]);
  // Neither the noise's size nor the kind of matrix changes the signal that is drawn.
  const law = canonical([seed, signal]);
  return groupBy(run.rows(TRIALS), (row) => [row.solver, pick(row, columns)]).flatMap((trials) =>
    Object.entries(measures).map(([measure, read]) => {
      const counted = trials.filter((row) => !Number.isNaN(read(row)));
      const samples = new Map(counted.map((row) => [[law, row.n, row.m, row.trial].join(), read(row)]));
      const place = pick(trials[0], columns);
      return { measure, solver: trials[0].solver, place, samples, ...meanInterval([...samples.values()]) };
    }),
  );
}

export function successRates(run: SavedRun, places: string[] = []): Point[] {
  return meanPoints(run, { success: (row) => row.success }, places).map((point) => ({
    ...point,
    ...wilsonInterval(point.value, point.samples?.size ?? 0),
  }));
}

/** Returns Wilson's interval for a share. Unlike Student's, it keeps a width when every trial has one outcome. */
function wilsonInterval(value: number, count: number): Estimate {
  const spread = 1.96 ** 2 / count;
  const reach = Math.sqrt(spread * (value * (1 - value) + spread / 4));
  const [low, high] = [-1, 1].map((side) => clamp((value + spread / 2 + side * reach) / (1 + spread), 0, 1));
  return { value, low, high };
}
