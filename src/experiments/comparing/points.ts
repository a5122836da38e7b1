// The numbers that a saved run has to compare, by its command.
import { join } from "node:path";
import { groupBy, type Row, readSavedTable } from "../../io/tables.ts";
import { type Estimate, meanInterval } from "../../numerics/statistics.ts";
import type { Manifest } from "../../runner/manifest.ts";
import { canonical } from "../../runner/task.ts";

export interface Run {
  name: string;
  folder: string;
  manifest: Manifest;
}

export interface Point extends Estimate {
  measure: string;
  solver: string;
  /** Its cells in the columns that say where it was measured. */
  place: Row;
  /** For a mean over trials: each trial's value, by a key that is equal only for the same instance. */
  samples?: Map<string, number>;
}

export const PLACES = ["matrix", "m_over_n", "k_over_m", "noise_variance", "n"] as const;

const pick = (row: Row, columns: readonly string[]): Row =>
  Object.fromEntries(columns.filter((column) => column in row).map((column) => [column, row[column]]));

function thresholds({ folder }: Run): Point[] {
  return readSavedTable(join(folder, "curve.csv")).map((row) => ({
    measure: "k_over_m",
    solver: String(row.solver),
    place: pick(row, ["matrix", "m_over_n", "noise_variance", "n"]),
    value: Number(row.k_over_m),
    low: Number(row.ci_low),
    high: Number(row.ci_high),
  }));
}

/** A trial whose measure is not finite, such as a time to a target that it never reached, is left out of that measure. */
function means(measures: Record<string, (trial: Row, config: Manifest["config"]) => number>): (run: Run) => Point[] {
  return ({ folder, manifest: { command, config } }) => {
    // N tells a run's points apart only where the run has several.
    const byLength = command === "runtime" || (config.sweep as { n?: unknown } | undefined)?.n;
    const columns = ["m_over_n", "k_over_m", "noise_variance", ...(byLength ? ["n"] : [])];
    // Neither the noise's size nor the kind of matrix changes the signal that is drawn.
    const law = canonical([config.seed, config.signal]);
    return groupBy(readSavedTable(join(folder, "trials.csv")), (row) => [row.solver, pick(row, columns)]).flatMap(
      (trials) =>
        Object.entries(measures).map(([measure, of]) => {
          const samples = new Map(
            trials
              .filter((row) => Number.isFinite(of(row, config)))
              .map((row) => [[law, row.n, row.m, row.trial].join(), of(row, config)]),
          );
          return {
            measure,
            solver: String(trials[0].solver),
            place: pick(trials[0], columns),
            samples,
            ...meanInterval([...samples.values()]),
          };
        }),
    );
  };
}

/** For each command, the table that its figure is drawn from, and its points. */
export const COMPARABLE: Record<string, { table: string; points(run: Run): Point[] }> = {
  pt: { table: "curve.csv", points: thresholds },
  se: { table: "curve.csv", points: thresholds },
  nmse: {
    table: "trace.csv",
    points: means({
      iterations: (row) => Number(row.iterations_to_target),
      final_nmse_db: (row) => Number(row.nmse_db),
    }),
  },
  runtime: {
    table: "runtime.csv",
    points: means({
      // Runs that were cut short have no time to the target.
      log2_seconds: (row, { perIteration }) =>
        row.success && row.n !== (perIteration as { n: number } | undefined)?.n
          ? Math.log2(Number(row.seconds))
          : Number.NaN,
    }),
  },
  hist: { table: "density.csv", points: means({ final_nmse_db: (row) => Number(row.nmse_db) }) },
};
