// Seconds to the target error against N, and seconds per iteration (the paper's section IV-C).
import { z } from "zod";
import { numberList } from "../io/config/index.ts";
import { significant } from "../io/tables.ts";
import { standardDeviation } from "../numerics/statistics.ts";
import { mean } from "../numerics/vector.ts";
import { byCase, caseName, placeOf, planCases, planCells } from "../trials/cases.ts";
import { type Cell, protocolOf, type ScoredTrial, type Series } from "../trials/cells.ts";
import { caseList, labelOf, length, simulationKeys } from "../trials/schema.ts";
import { TRIAL_TABLES, trialTables } from "../trials/tables.ts";
import { defineExperiment } from "./common/experiment.ts";

const perIteration = ({ seconds, setupSeconds, iterations }: ScoredTrial): number =>
  (seconds - setupSeconds) / iterations;

/** `rivals` are the series that must also have reached the target for a trial's time to count. */
function runtimeRow({ where, trials }: Series<Cell>, rivals: Series<Cell>[]) {
  const counted = trials.filter(({ success }, k) => success && rivals.every((rival) => rival.trials[k].success));
  const totals = counted.map(({ seconds }) => seconds);
  const each = trials.map(perIteration);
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
      .union([z.boolean(), z.array(z.string())])
      .default(false)
      .describe("the paper's rule: time only the trials that every solver solved, or every one with these labels"),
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
    "trials.csv": { columns: [...TRIAL_TABLES["trials.csv"].columns, "seconds_per_iteration"], bulky: true },
  },
  plan: (config, note) => ({
    ...planCells(
      config,
      config.n.flatMap((n) => planCases(config, n, note)),
      protocolOf(config, { stopAtTarget: true, timed: true }),
    ),
    tabulate(all: Series<Cell>[], remark) {
      const labels = config.solvers.map(labelOf);
      const { commonTrialsOnly: rule } = config;
      const deciding = Array.isArray(rule) ? rule : rule ? labels : [];
      const absent = deciding.filter((label) => !labels.includes(label));
      if (absent.length > 0) remark(`commonTrialsOnly names ${absent.join(", ")}, which this run does not have`);
      const rivalsOf = ({ where }: Series<Cell>) =>
        all.filter(
          (other) =>
            deciding.includes(other.where.solver) &&
            other.where.n === where.n &&
            caseName(other.where) === caseName(where),
        );
      const timed = all.map((series) => ({ where: series.where, row: runtimeRow(series, rivalsOf(series)) }));
      const largest = timed.filter(({ where }) => where.n === Math.max(...config.n));
      return {
        tables: {
          "runtime.csv": timed.map(({ row }) => row),
          "table.csv": byCase(largest, ({ row }) => row.seconds_per_iteration),
          ...trialTables(all, (trial) => ({ seconds_per_iteration: significant(perIteration(trial), 4) })),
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
