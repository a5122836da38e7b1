// The tables that several simulations write.

import { significant } from "../base/rounding.ts";
import { bulky, lazyRows, type Row, type RowOf } from "../io/tables.ts";
import type { SolverSpec } from "../solvers/registry.ts";
import type { ScoredTrial, Series } from "./cells.ts";
import { matrixLabel, type Setting } from "./setting.ts";
import { sweptTable } from "./sweep/keys.ts";

export const TRIAL_COLUMNS = {
  solver: "text",
  matrix: "text",
  n: "number",
  m: "number",
  m_over_n: "number",
  k_over_m: "number",
  trial: "number",
  jumps: "number",
  status: "text",
  success: "number",
  iterations: "number",
  iterations_to_target: "number",
  nmse_db: "number",
  options: "text",
  seconds: "number",
} as const;
export const TRIALS = bulky(sweptTable("trials.csv", TRIAL_COLUMNS, {}));
export type TrialRow = RowOf<typeof TRIALS>;

/** The trials of the commands that find thresholds, which add the error of the jumps. */
export const THRESHOLD_TRIALS = bulky(sweptTable("trials.csv", TRIAL_COLUMNS, { jump_nmse_db: "number or blank" }));

export const CHOICES = sweptTable(
  "choices.csv",
  {
    solver: "text",
    matrix: "text",
    n: "number",
    m_over_n: "number or blank",
    k_over_m: "number or blank",
    candidates: "number",
    options: "text",
  },
  { scores: "text" },
);

/** The error after each iteration. A prediction has no percentiles. */
export const TRACE = bulky(
  sweptTable(
    "trace.csv",
    {
      solver: "text",
      k_over_m: "number",
      m_over_n: "number",
      iteration: "number",
      nmse_db: "number",
      p10_db: "number?",
      p90_db: "number?",
    },
    { p50_db: "number?" },
  ),
);
export type TraceRow = RowOf<typeof TRACE>;

export function describeOptions({ name: _name, ...options }: SolverSpec): string {
  return Object.entries(options)
    .map((pair) => pair.join("="))
    .join(" ");
}

/** Returns each candidate's score, after the options in which the candidates differ. */
function describeScores({ where: { candidates }, scores = [] }: Series): string {
  const keys = Object.keys(candidates[0]).filter((key) => candidates.some((one) => one[key] !== candidates[0][key]));
  return scores
    .map((score, k) => `${keys.map((key) => `${key}=${candidates[k][key]}`).join(" ")}: ${score}`)
    .join("; ");
}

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
      scores: describeScores(series),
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
