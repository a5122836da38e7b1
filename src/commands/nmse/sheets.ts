// What nmse prints: the paper's Tables III and IV.

import type { ReadTable, Row, Sheet } from "../../io/tables.ts";
import { acrossCases } from "../../simulation/case-tables.ts";
import { labelOf, type Simulation } from "../../simulation/config/schema.ts";
import { describeCriterion, inDecibels, type Target } from "../../simulation/criterion.ts";
import { caseAt, isFitted } from "../../simulation/published.ts";
import { sweptCells } from "../../simulation/sweep-keys.ts";
import {
  arrivals,
  describeArrivals,
  describeSetup,
  describeTrials,
  explainingIntervals,
  plusMinus,
  type Setup,
} from "../../simulation/wording.ts";
import { ITERATIONS, type IterationsRow } from "./tables.ts";

export function iterationSheets(read: ReadTable, config: Omit<Simulation, "signal"> & Setup & Target): Sheet[] {
  const rows = read(ITERATIONS);
  const setup = `${describeSetup(config)}; ${describeTrials(rows)}.`;
  const swept = (row: Row): Row => sweptCells(row, config.sweep);
  const fitted = ({ solver, k_over_m, m_over_n, paper }: IterationsRow): boolean => {
    const entry = config.solvers.find((one) => labelOf(one) === solver);
    const name = caseAt(k_over_m, m_over_n);
    return Boolean(paper && entry && name && isFitted(entry.name, name));
  };
  const published = (row: IterationsRow): string =>
    row.paper ? ` [${row.paper === Infinity ? "\u221e" : row.paper}${fitted(row) ? "*" : ""}]` : "";
  const count = (row: IterationsRow): string =>
    plusMinus(row.mean_iterations, row.std_error, row.reached, 1) + arrivals(row) + published(row);

  const iterations = explainingIntervals({
    caption: [
      `Iterations to ${inDecibels(config.successNmse)}; ${setup}`,
      `Mean of those that arrived, \u00b1 95 % interval. ${describeArrivals(rows)}`,
      describeCriterion(config),
      ...(rows.some(({ paper }) => paper)
        ? [`[Table ${config.signal.type === "gaussian" ? "III" : "IV"} of the paper]`]
        : []),
      ...(rows.some(fitted)
        ? ["* Its weight is not published. We fitted ours to this count, so a match shows nothing."]
        : []),
    ],
    rows: acrossCases(rows, count, swept),
  });
  if (!config.sweep?.noiseVariance && !config.shape) return [iterations];
  const errors = {
    caption: [`Final NMSE in dB; ${setup}`, "Mean of all trials, whether or not they arrived."],
    rows: acrossCases(
      rows,
      ({ final_nmse_db: error }) => (error === Infinity ? "diverged" : `${error.toFixed(1)} dB`),
      swept,
    ),
  };
  return [iterations, errors];
}
