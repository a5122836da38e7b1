// What runtime prints: the paper's Table V, and the points of its Figure 12.

import { significant } from "../../base/rounding.ts";
import { sum } from "../../base/vector.ts";
import type { ReadTable, Sheet } from "../../io/tables.ts";
import { acrossCases, matrixCell } from "../../simulation/case-tables.ts";
import type { Simulation } from "../../simulation/config/schema.ts";
import { describeCriterion, inDecibels, type Target } from "../../simulation/criterion.ts";
import {
  arrivals,
  describeArrivals,
  describeSetup,
  describeTrials,
  explainingIntervals,
  plusMinus,
  type Setup,
} from "../../simulation/wording.ts";
import { RUNTIME, type RuntimeRow } from "./tables.ts";

interface Timed
  extends Omit<Simulation, "n" | "signal" | "matrix">,
    Pick<Setup, "signal" | "shape" | "matrix">,
    Pick<Target, "criterion"> {
  n: number[];
  perIteration?: { n: number; maxIterations: number };
  commonTrialsOnly: boolean | string[];
}

const milliseconds = (row: RuntimeRow, column: "seconds" | "seconds_per_iteration", count: number): string =>
  plusMinus(1000 * row[column], (1000 * row[`${column}_std`]) / Math.sqrt(count), count);

/** The N of table.csv. */
export const tabledSize = ({ perIteration, n }: Pick<Timed, "n" | "perIteration">): number =>
  perIteration?.n ?? Math.max(...n);

function iterationSheet(all: RuntimeRow[], config: Timed): Sheet {
  const n = tabledSize(config);
  const rows = all.filter((row) => row.n === n);
  const { maxIterations } = config.perIteration ?? config;
  // Few runs that are cut short arrive, and a count in each cell would look like a failure.
  const cutShort = config.perIteration !== undefined;
  const total = (column: "reached" | "trials"): number => sum(rows.map((row) => row[column]));
  const published = ({ paper }: RuntimeRow): string => (paper ? ` [${significant(1000 * paper)}]` : "");
  return {
    caption: [
      `Milliseconds per iteration; ${describeSetup({ ...config, n })}; ${describeTrials(rows)}.`,
      `Mean of all trials, \u00b1 95 % interval. They end at ${inDecibels(config.successNmse)} or after ${maxIterations} iterations.`,
      cutShort
        ? `${total("reached")} of the ${total("trials")} trials reached the target that soon.`
        : describeArrivals(rows),
      describeCriterion(config),
      ...(rows.some(({ paper }) => paper)
        ? ["In brackets: the paper's Table V. It timed MATLAB on a Core i7-3770, so it is not comparable."]
        : []),
    ],
    rows: acrossCases(
      rows,
      (row) =>
        milliseconds(row, "seconds_per_iteration", row.trials) + (cutShort ? "" : arrivals(row)) + published(row),
      (row) => matrixCell(row, String),
    ),
  };
}

function targetSheet(all: RuntimeRow[], config: Timed): Sheet {
  const rows = all.filter((row) => config.n.includes(row.n));
  const counted = ({ counted, reached }: RuntimeRow): string => (counted === reached ? "" : `, ${counted} timed`);
  const which = config.commonTrialsOnly === false ? "that got there" : "in which the other solvers got there too";
  return {
    caption: [
      `Milliseconds to ${inDecibels(config.successNmse)}, setup included; ${describeSetup(config)}; ${describeTrials(rows)}.`,
      `Mean of the trials ${which}, \u00b1 95 % interval. ${describeArrivals(rows)}`,
      describeCriterion(config),
    ],
    rows: acrossCases(
      rows,
      (row) => milliseconds(row, "seconds", row.counted) + arrivals(row) + counted(row),
      (row) => ({ n: row.n, ...matrixCell(row, String) }),
    ),
  };
}

export function timeSheets(read: ReadTable, config: Timed, nameOf: (label: string) => string = String): Sheet[] {
  const rows = read(RUNTIME).map((row) => ({
    ...row,
    solver: nameOf(row.solver),
    ...(row.matrix && { matrix: nameOf(row.matrix) }),
  }));
  return [iterationSheet(rows, config), targetSheet(rows, config)].map(explainingIntervals);
}
