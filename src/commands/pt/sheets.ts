// What pt prints.

import { groupBy } from "../../base/lists.ts";
import { sum } from "../../base/vector.ts";
import type { ReadTable, Row, Sheet } from "../../io/tables.ts";
import { describeCriterion, inDecibels, type Target } from "../../simulation/criterion.ts";
import { CURVE, GRID } from "../../simulation/curve.ts";
import { hasOwnJumps } from "../../simulation/own-jumps.ts";
import { sweptCells } from "../../simulation/sweep-keys.ts";
import { acrossRates } from "../../simulation/threshold-sheets.ts";
import { describeSetup, describeTrials, type Setup } from "../../simulation/wording.ts";
import { LEAST, type LeastRow } from "./least.ts";

type SearchedConfig = Setup & Target;

function leastSheet(least: LeastRow[], config: SearchedConfig): Sheet {
  const rows = least.map((row) => {
    const { m_over_n: value, ci_low: low, ci_high: high } = row;
    const known = row.fit === "ok";
    return {
      solver: row.solver,
      matrix: row.matrix,
      "M/N": known ? value.toPrecision(3) : row.fit.replace("-", " "),
      "95 % interval": known ? `${low.toPrecision(3)} to ${high.toPrecision(3)}` : "",
      M: known ? Math.ceil(value * Number(config.n)) : "",
      ...sweptCells(row, config.sweep),
    };
  });
  const caption = [
    `The fewest measurements with which half the trials reach ${inDecibels(config.successNmse)}.`,
    `${describeSetup(config)}; ${describeTrials(least)}.`,
    describeCriterion(config),
  ];
  return { caption, rows };
}

export function thresholdSheets(read: ReadTable, config: SearchedConfig): Sheet[] {
  if (hasOwnJumps(config.signal)) return [leastSheet(read(LEAST), config)];
  const curve = read(CURVE);
  const [arrived, trials] = (["successes", "trials"] as const).map((column) =>
    sum(read(GRID).map((row) => row[column])),
  );
  const swept = (row: Row): Row => sweptCells(row, config.sweep);
  return [
    {
      caption: [
        `Jumps per measurement, K/M, at which half the trials reach ${inDecibels(config.successNmse)}, \u00b1 95 % interval.`,
        `${describeSetup(config)}; ${describeTrials(curve)}. In all, ${arrived} of ${trials} arrived.`,
        describeCriterion(config),
      ],
      rows: groupBy(curve, swept).flatMap((own) => acrossRates(own).map((row) => ({ ...row, ...swept(own[0]) }))),
    },
  ];
}
