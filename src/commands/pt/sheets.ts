// What pt prints.

import { sum } from "../../base/vector.ts";
import type { ReadTable, Sheet } from "../../io/tables.ts";
import { describeCriterion, describeTarget, type Target } from "../../simulation/criterion.ts";
import { CURVE, GRID } from "../../simulation/curve.ts";
import { hasOwnJumps } from "../../simulation/own-jumps.ts";
import { sweptCells } from "../../simulation/sweep/keys.ts";
import { describeTheory, isSwept, type NameOf, sweepTable, theoryEntry } from "../../simulation/sweep/sheet.ts";
import { PREDICTED_CURVE } from "../../simulation/theory/plan.ts";
import { acrossRates, thresholdText } from "../../simulation/threshold-sheets.ts";
import { describeSetup, describeTrials, type Setup } from "../../simulation/wording.ts";
import { LEAST, type LeastRow } from "./least.ts";

type SearchedConfig = Setup & Target;

function leastSheet(least: LeastRow[], config: SearchedConfig, nameOf: NameOf): Sheet {
  const rows = least.map((row) => {
    const { m_over_n: value, ci_low: low, ci_high: high } = row;
    const known = row.fit === "ok";
    return {
      solver: row.solver,
      matrix: nameOf(row.matrix),
      "M/N": known ? value.toPrecision(3) : row.fit.replace("-", " "),
      "95 % interval": known ? `${low.toPrecision(3)} to ${high.toPrecision(3)}` : "",
      M: known ? Math.ceil(value * Number(row.n ?? config.n)) : "",
      ...sweptCells(row, config.sweep),
    };
  });
  const caption = [
    `The fewest measurements with which half the trials reach ${describeTarget(config)}.`,
    `${describeSetup(config)}; ${describeTrials(least)}.`,
    describeCriterion(config),
  ];
  return { caption, rows };
}

export function thresholdSheets(read: ReadTable, config: SearchedConfig, nameOf: NameOf = String): Sheet[] {
  const named = <One extends { solver: string }>(row: One): One => ({ ...row, solver: nameOf(row.solver) });
  if (hasOwnJumps(config.signal)) return [leastSheet(read(LEAST).map(named), config, nameOf)];
  const curve = read(CURVE);
  const theory = read(PREDICTED_CURVE);
  const points = [
    ...curve.map((row) => ({ ...named(row), text: thresholdText(row) })),
    ...theory.map((row) => ({ ...row, ...theoryEntry(nameOf(row.solver), thresholdText(row), config.sweep) })),
  ];
  const { rows, fixed } = isSwept(config.sweep)
    ? sweepTable(points, ["matrix", "m_over_n"], config.sweep, nameOf)
    : { rows: acrossRates(points.map((point) => ({ ...point, matrix: nameOf(point.matrix) }))), fixed: [] };
  const total = (column: "successes" | "trials"): number => sum(read(GRID).map((row) => row[column]));
  const caption = [
    `Jumps per measurement, K/M, at which half the trials reach ${describeTarget(config)}, \u00b1 95 % interval.`,
    `${[describeSetup(config), ...fixed].join(", ")}; ${describeTrials(curve)}. In all, ${total("successes")} of ${total("trials")} succeeded.`,
    describeCriterion(config),
    ...(curve.some(({ fit }) => fit === "above-range" || fit === "below-range")
      ? ["below, above: the threshold lies outside the K/M that were tried."]
      : []),
    ...(theory.length > 0 ? [describeTheory(config.sweep)] : []),
  ];
  return [{ caption, rows }];
}
