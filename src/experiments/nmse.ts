// NMSE against iteration, and the iterations needed to reach a target (the paper's section IV-B).
import { z } from "zod";
import { scalar } from "../io/config/index.ts";
import { type Row, significant } from "../io/tables.ts";
import { sortedQuantile, standardError } from "../numerics/statistics.ts";
import { mean } from "../numerics/vector.ts";
import { byCase, placeOf, planCases, planCells } from "../trials/cases.ts";
import { type Cell, protocolOf, type Series } from "../trials/cells.ts";
import { caseList, length, simulationKeys } from "../trials/schema.ts";
import { TRIAL_TABLES, trialTables } from "../trials/tables.ts";
import { defineExperiment } from "./common/experiment.ts";

function iterationsRow({ where, trials }: Series<Cell>) {
  const counts = trials.map(({ reachedAt }) => reachedAt).filter(Number.isFinite);
  const average = counts.length > 0 ? significant(mean(counts)) : Infinity;
  return {
    ...placeOf(where),
    trials: trials.length,
    reached: counts.length,
    mean_iterations: average,
    std_error: significant(standardError(counts), 4),
  };
}

/** Averages in dB, as the paper does. A run that has ended keeps its last value. */
function traceRows({ where, trials }: Series<Cell>, every = 1): Row[] {
  const traces = trials.map(({ trace = [] }) => trace);
  const longest = traces.reduce((most, { length }) => Math.max(most, length), 0);
  const round = (value: number): number => Number(value.toFixed(2));
  return Array.from({ length: longest }, (_, k) => k + 1)
    .filter((iteration) => iteration <= 100 || iteration % every === 0 || iteration === longest)
    .map((iteration) => {
      const values = Float64Array.from(traces, (trace) => trace[iteration - 1] ?? trace.at(-1) ?? 0).sort();
      return {
        ...placeOf(where),
        iteration,
        nmse_db: round(mean(values)),
        p10_db: round(sortedQuantile(values, 0.1)),
        p90_db: round(sortedQuantile(values, 0.9)),
      };
    });
}

const TRACE_COLUMNS = ["solver", "k_over_m", "m_over_n", "iteration", "nmse_db", "p10_db", "p90_db"];

export const nmse = defineExperiment({
  schema: z.strictObject({
    ...simulationKeys,
    n: scalar(length).prefault(3600),
    cases: caseList,
    stopAtTarget: z.boolean().default(false).describe("end each run at successNmse, when only the tables are wanted"),
    traceEvery: z.int().min(1).default(1).describe("after iteration 100, trace.csv keeps one row in this many"),
  }),
  tables: {
    "iterations.csv": {
      columns: ["solver", "k_over_m", "m_over_n", "trials", "reached", "mean_iterations", "std_error"],
    },
    "trace.csv": { columns: TRACE_COLUMNS, bulky: true },
    "table.csv": {},
    ...TRIAL_TABLES,
  },
  plan: (config, note) => ({
    ...planCells(
      config,
      planCases(config, config.n, note),
      protocolOf(config, { trace: true, stopAtTarget: config.stopAtTarget }),
    ),
    tabulate: (all: Series<Cell>[]) => ({
      tables: {
        "iterations.csv": all.map(iterationsRow),
        "trace.csv": all.flatMap((series) => traceRows(series, config.traceEvery)),
        "table.csv": byCase(all, (series) => Number(iterationsRow(series).mean_iterations.toFixed(1))),
        ...trialTables(all),
      },
      summary: byCase(all, (series) => {
        const { reached, trials, mean_iterations: average } = iterationsRow(series);
        return `${reached > 0 ? average.toFixed(1) : "inf"}${reached < trials ? ` (${reached}/${trials})` : ""}`;
      }),
    }),
  }),
});
