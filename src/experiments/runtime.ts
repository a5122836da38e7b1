// Seconds to the target error against N, and seconds per iteration (the paper's section IV-C).
import { z } from "zod";
import { numberList } from "../io/config/index.ts";
import { significant } from "../io/tables.ts";
import { standardDeviation } from "../numerics/statistics.ts";
import { mean } from "../numerics/vector.ts";
import { byCase, caseName, placeOf, planCases, planCells } from "../trials/cases.ts";
import { type Cell, protocolOf, type Series } from "../trials/cells.ts";
import { caseList, length, simulationKeys } from "../trials/schema.ts";
import { TRIAL_TABLES, trialTables } from "../trials/tables.ts";
import { defineExperiment } from "./common/experiment.ts";

/** `rivals` are the series that must also have reached the target for a trial's time to count. */
function runtimeRow({ where, trials }: Series<Cell>, rivals: Series<Cell>[]) {
  const counted = trials.filter(({ success }, k) => success && rivals.every((rival) => rival.trials[k].success));
  const totals = counted.map(({ seconds }) => seconds);
  const each = trials.map(({ seconds, setupSeconds, iterations }) => (seconds - setupSeconds) / iterations);
  return {
    ...placeOf(where),
    n: where.n,
    trials: trials.length,
    reached: trials.filter(({ success }) => success).length,
    seconds: totals.length > 0 ? significant(mean(totals), 4) : Infinity,
    seconds_per_iteration: significant(mean(each), 4),
    seconds_std: significant(standardDeviation(totals), 3),
    seconds_per_iteration_std: significant(standardDeviation(each), 3),
    counted: totals.length,
  };
}

export const runtime = defineExperiment({
  schema: z.strictObject({
    ...simulationKeys,
    n: numberList(length).prefault([400, 900, 1600]),
    cases: caseList,
    commonTrialsOnly: z
      .boolean()
      .default(false)
      .describe("the paper's rule: time only the trials that every solver solved"),
  }),
  tables: {
    "runtime.csv": {
      columns: [
        "solver",
        "k_over_m",
        "m_over_n",
        "n",
        "trials",
        "reached",
        "seconds",
        "seconds_per_iteration",
        "seconds_std",
        "seconds_per_iteration_std",
        "counted",
      ],
    },
    "table.csv": {},
    ...TRIAL_TABLES,
  },
  plan: (config, note) => ({
    ...planCells(
      config,
      config.n.flatMap((n) => planCases(config, n, note)),
      protocolOf(config, { stopAtTarget: true, timed: true }),
    ),
    tabulate(all: Series<Cell>[]) {
      const rivalsOf = ({ where }: Series<Cell>) =>
        all.filter(
          (other) => config.commonTrialsOnly && other.where.n === where.n && caseName(other.where) === caseName(where),
        );
      const timed = all.map((series) => ({ where: series.where, row: runtimeRow(series, rivalsOf(series)) }));
      const largest = timed.filter(({ where }) => where.n === Math.max(...config.n));
      return {
        tables: {
          "runtime.csv": timed.map(({ row }) => row),
          "table.csv": byCase(largest, ({ row }) => row.seconds_per_iteration),
          ...trialTables(all),
        },
        summary: byCase(
          largest,
          ({ row }) =>
            `${row.counted > 0 ? `${significant(row.seconds, 3)} s` : "inf"}${row.reached < row.trials ? ` (${row.reached}/${row.trials})` : ""}`,
        ).map(({ solver, ...cases }) => ({ [`to target, N = ${largest[0].where.n}`]: solver, ...cases })),
      };
    },
  }),
});
