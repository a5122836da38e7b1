// The numbers that a saved run has to compare, by its command.
import { join } from "node:path";
import { groupBy } from "../../base/lists.ts";
import { type Estimate, meanInterval } from "../../base/statistics.ts";
import { clamp } from "../../base/vector.ts";
import { type Row, readSavedTable } from "../../io/tables.ts";
import { canonical } from "../../runs/execute/task.ts";
import type { Manifest } from "../../runs/folder/manifest.ts";

export interface ComparedRun {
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

/** `pt` finds the least M/N for a signal from a file. */
export const findsLeast = ({ manifest }: ComparedRun): boolean => manifest.files.includes("least.csv");

function thresholds(run: ComparedRun): Point[] {
  const [table, measure] = findsLeast(run) ? ["least.csv", "m_over_n"] : ["curve.csv", "k_over_m"];
  return readSavedTable(join(run.folder, table)).map((row) => ({
    measure,
    solver: String(row.solver),
    place: pick(
      row,
      ["matrix", "m_over_n", "noise_variance", "n", "oversample"].filter((column) => column !== measure),
    ),
    value: Number(row[measure]),
    low: Number(row.ci_low),
    high: Number(row.ci_high),
  }));
}

/** A trial whose measure is NaN, such as a time to a target that it never reached, is left out of that measure. */
function means(
  measures: Record<string, (trial: Row, config: Manifest["config"]) => number>,
): (run: ComparedRun) => Point[] {
  return ({ folder, manifest: { command, config } }) => {
    // N tells a run's points apart only where the run has several.
    const byLength = command === "runtime" || (config.sweep as { n?: unknown } | undefined)?.n;
    const columns = [
      ...(command === "pt" ? ["matrix"] : []),
      "m_over_n",
      "k_over_m",
      "noise_variance",
      "oversample",
      ...(byLength ? ["n"] : []),
    ];
    // Neither the noise's size nor the kind of matrix changes the signal that is drawn.
    const law = canonical([config.seed, config.signal]);
    return groupBy(readSavedTable(join(folder, "trials.csv")), (row) => [row.solver, pick(row, columns)]).flatMap(
      (trials) =>
        Object.entries(measures).map(([measure, of]) => {
          const samples = new Map(
            trials
              .filter((row) => !Number.isNaN(of(row, config)))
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
export const COMPARABLE: Record<string, { table: string; points(run: ComparedRun): Point[] }> = {
  pt: { table: "curve.csv", points: thresholds },
  se: { table: "curve.csv", points: thresholds },
  nmse: {
    table: "trace.csv",
    points: means({
      iterations: ({ iterations_to_target: count }) => (count === Infinity ? Number.NaN : Number(count)),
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

/** The share of trials that succeeded. A search puts its trials where half do, so it has none to compare. */
export function successRates(run: ComparedRun): Point[] {
  const { command, config } = run.manifest;
  if (command === "se" || (command === "pt" && config.search !== "grid")) return [];
  return means({ success: (row) => Number(row.success) })(run).map((point) => ({
    ...point,
    ...wilsonInterval(point.value, point.samples?.size ?? 0),
  }));
}

/** Unlike Student's, it keeps a width when every trial has one outcome. */
function wilsonInterval(value: number, count: number): Estimate {
  const spread = 1.96 ** 2 / count;
  const reach = Math.sqrt(spread * (value * (1 - value) + spread / 4));
  const [low, high] = [-1, 1].map((side) => clamp((value + spread / 2 + side * reach) / (1 + spread), 0, 1));
  return { value, low, high };
}

/** Where any run swept a key, the others are placed at the one value that they had. */
export function placedAlike(runs: ComparedRun[], points: Point[][]): Point[][] {
  const swept = ["noise_variance", "n", "oversample"].filter((column) =>
    points.flat().some(({ place }) => column in place),
  );
  return points.map((own, k) => {
    const { noiseVariance, n, signal } = runs[k].manifest.config;
    const { oversample = 1 } = signal as { oversample?: number };
    const fixed = pick({ noise_variance: Number(noiseVariance), n: Number(n), oversample }, swept);
    return own.map((point) => ({ ...point, place: { ...fixed, ...point.place } }));
  });
}
