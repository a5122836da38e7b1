// What nmse prints: the paper's Tables III and IV, and the final errors.

import { groupBy } from "../../base/lists.ts";
import { sum } from "../../base/vector.ts";
import type { ReadTable, Sheet } from "../../io/tables.ts";
import { acrossCases, type CaseRow, matrixCell } from "../../simulation/case-tables.ts";
import { labelOf, type SolverEntry } from "../../simulation/config/schema.ts";
import { describeCriterion, describeTarget, type Target } from "../../simulation/criterion.ts";
import { areFarApart } from "../../simulation/figures/guides.ts";
import { caseAt, isFitted } from "../../simulation/published.ts";
import { sweptCells } from "../../simulation/sweep/keys.ts";
import {
  describeTheory,
  type Entry,
  isSwept,
  type NameOf,
  sweepTable,
  theoryEntry,
} from "../../simulation/sweep/sheet.ts";
import { PREDICTED_TRACES } from "../../simulation/theory/plan.ts";
import {
  arrivals,
  describeArrivals,
  describeSetup,
  describeTrials,
  explainingIntervals,
  plusMinus,
  type Setup,
} from "../../simulation/wording.ts";
import { hasNoiseOrMismatch } from "./mismatch.ts";
import { FLOOR, ITERATIONS, type IterationsRow } from "./tables.ts";

type Config = Setup & Target & { solvers: SolverEntry[]; stopAtTarget?: boolean };

/** Returns a table of these cells, under a caption that opens with `subject` and the setup. */
type LayOut = (subject: string, entries: (Entry & CaseRow)[], notes: string[]) => Sheet;

function iterationSheet(rows: IterationsRow[], config: Config, nameOf: NameOf, layOut: LayOut): Sheet {
  const fitted = ({ solver, k_over_m, m_over_n, paper }: IterationsRow): boolean => {
    const entry = config.solvers.find((one) => labelOf(one) === solver);
    const name = caseAt(k_over_m, m_over_n);
    return Boolean(paper && entry && name && isFitted(entry.name, name));
  };
  const published = (row: IterationsRow): string =>
    row.paper ? ` [${row.paper === Infinity ? "\u221e" : row.paper}${fitted(row) ? "*" : ""}]` : "";
  const count = (row: IterationsRow): string =>
    plusMinus(row.mean_iterations, row.std_error, row.reached, 1) + arrivals(row) + published(row);
  const entries = rows.map((row) => ({ ...row, solver: nameOf(row.solver), text: count(row) }));
  return explainingIntervals(
    layOut(`Iterations to ${describeTarget(config)}`, entries, [
      `Mean of the trials that got there, \u00b1 95 % interval. ${describeArrivals(rows)}`,
      describeCriterion(config),
      ...(rows.some(({ paper }) => paper)
        ? [`In brackets: the value published in the paper's Table ${config.signal.type === "gaussian" ? "III" : "IV"}.`]
        : []),
      ...(rows.some(fitted)
        ? ["* The paper omits the TV weight. We chose ours to match this count, so the match is no test."]
        : []),
    ]),
  );
}

/** A table from an earlier release has no interval and no median. */
function errorText({
  final_nmse_db: mean,
  final_nmse_db_high: high,
  median_final_nmse_db: median,
}: IterationsRow): string {
  const margin = Number.isFinite(high) ? `\u00b1${(high - mean).toFixed(1)}` : "";
  const main = mean === Infinity ? "diverged" : mean.toFixed(1) + margin;
  return Number.isFinite(median) && areFarApart(mean, median) ? `${main} (median ${median.toFixed(1)})` : main;
}

function errorSheet(read: ReadTable, config: Config, nameOf: NameOf, layOut: LayOut): Sheet {
  const rows = read(ITERATIONS);
  const floors = read(FLOOR);
  const traces = groupBy(read(PREDICTED_TRACES), (row) => [
    row.solver,
    row.matrix,
    row.k_over_m,
    row.m_over_n,
    sweptCells(row, config.sweep),
  ]);
  const entries = [
    ...rows.map((row) => ({ ...row, solver: nameOf(row.solver), text: errorText(row) })),
    ...traces
      .map((trace) => trace[trace.length - 1])
      .map((row) => ({ ...row, ...theoryEntry(nameOf(row.solver), row.nmse_db.toFixed(1), config.sweep) })),
    ...floors.map((row) => ({ ...row, solver: nameOf("least squares"), text: row.final_nmse_db.toFixed(1) })),
  ];
  return layOut("Final NMSE in dB", entries, [
    "Mean of all trials, whether or not they reached the target, \u00b1 95 % interval.",
    ...(config.stopAtTarget ? [`Each trial ended if it reached ${describeTarget(config)}.`] : []),
    ...(rows.some((row) => row.final_nmse_db === Infinity)
      ? ["diverged: at least one trial did, so there is no mean."]
      : []),
    ...(traces.length > 0 ? [describeTheory(config.sweep)] : []),
    ...(floors.length > 0 ? [`${nameOf("least squares")}: the fit of the levels, told the true jumps.`] : []),
  ]);
}

/** The final errors come first where they say more than the iterations. */
export function nmseSheets(read: ReadTable, config: Config, nameOf: NameOf = String): Sheet[] {
  const rows = read(ITERATIONS);
  const { sweep } = config;
  const layOut: LayOut = (subject, entries, notes) => {
    const { rows: lines, fixed } = isSwept(sweep)
      ? sweepTable(entries, ["matrix", "k_over_m", "m_over_n"], sweep, nameOf)
      : {
          rows: acrossCases(
            entries,
            ({ text }) => text,
            (row) => matrixCell(row, nameOf),
          ),
          fixed: [],
        };
    const setup = [describeSetup(config), ...fixed].join(", ");
    return { caption: [`${subject}; ${setup}; ${describeTrials(rows)}.`, ...notes], rows: lines };
  };
  const iterations = iterationSheet(rows, config, nameOf, layOut);
  // The first release did not save the final errors.
  if (!("final_nmse_db" in rows[0])) return [iterations];
  const errors = errorSheet(read, config, nameOf, layOut);
  const haveFewArrived = 2 * sum(rows.map(({ reached }) => reached)) < sum(rows.map(({ trials }) => trials));
  if (haveFewArrived || (hasNoiseOrMismatch(config) && !config.stopAtTarget)) return [errors, iterations];
  const isAskedFor = config.shape || (!config.stopAtTarget && (isSwept(sweep) || read(PREDICTED_TRACES).length > 0));
  return isAskedFor ? [iterations, errors] : [iterations];
}
