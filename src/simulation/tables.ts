// The tables that every Monte Carlo experiment writes.

import { significant } from "../base/rounding.ts";
import { lazyRows, type Row } from "../io/tables.ts";
import type { SolverSpec } from "../solvers/registry.ts";
import type { ScoredTrial, Series } from "./cells.ts";
import { matrixLabel, type Setting } from "./setting.ts";

export function describeOptions({ name: _name, ...options }: SolverSpec): string {
  return Object.entries(options)
    .map((pair) => pair.join("="))
    .join(" ");
}

export const TRIAL_TABLES = {
  "trials.csv": {
    columns: [
      "solver",
      "matrix",
      "n",
      "m",
      "m_over_n",
      "k_over_m",
      "trial",
      "jumps",
      "status",
      "success",
      "iterations",
      "iterations_to_target",
      "nmse_db",
      "options",
      "seconds",
    ],
    bulky: true,
  },
  "choices.csv": { columns: ["solver", "matrix", "n", "m_over_n", "k_over_m", "candidates", "options"] },
} as const;

/** The same, with the error of the jumps, for the commands that find thresholds. */
export const THRESHOLD_TRIAL_TABLES = {
  ...TRIAL_TABLES,
  "trials.csv": { ...TRIAL_TABLES["trials.csv"], later: ["jump_nmse_db"] },
} as const;

/** `more` gives a trial's row further cells. */
export function trialTables(
  all: Series<Setting & { kOverM?: number }>[],
  more?: (trial: ScoredTrial) => Row,
): Record<string, Iterable<Row>> {
  const place = ({ where, chosen }: Series): Row => ({
    solver: where.solver,
    matrix: matrixLabel(where.matrix),
    n: where.n,
    m_over_n: where.mOverN,
    options: describeOptions(chosen),
  });
  const choices = all
    .filter(({ where }) => where.candidates.length > 1)
    .map((series) => ({
      ...place(series),
      k_over_m: series.where.kOverM ?? "",
      candidates: series.where.candidates.length,
    }));
  const trials = lazyRows(function* () {
    for (const series of all) {
      const shared = { ...place(series), m: series.where.m };
      for (const scored of series.trials) {
        const { kOverM, trial, jumps, status, success, iterations, reachedAt, nmseDb, jumpNmseDb, seconds } = scored;
        yield {
          ...shared,
          k_over_m: kOverM,
          trial,
          jumps,
          status,
          success: Number(success),
          iterations,
          iterations_to_target: reachedAt,
          nmse_db: nmseDb,
          jump_nmse_db: jumpNmseDb ?? "",
          seconds: significant(seconds, 4),
          ...more?.(scored),
        };
      }
    }
  });
  return { "trials.csv": trials, ...(choices.length > 0 ? { "choices.csv": choices } : {}) };
}
