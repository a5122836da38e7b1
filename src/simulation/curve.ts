// A phase transition as tables.

import type { Note } from "../base/errors.ts";
import { groupBy } from "../base/lists.ts";
import type { RowOf } from "../io/tables.ts";
import type { Series } from "./cells.ts";
import { type Conditions, obstacleTo } from "./obstacles.ts";
import { fitThreshold, tally } from "./search/threshold.ts";
import { matrixLabel } from "./setting.ts";
import { sweptTable } from "./sweep/keys.ts";

export const CURVE = sweptTable(
  "curve.csv",
  {
    solver: "text",
    matrix: "text",
    m_over_n: "number",
    k_over_m: "number",
    ci_low: "number",
    ci_high: "number",
    fit: "text",
    trials: "number",
  },
  { width: "number" },
);
export type CurveRow = RowOf<typeof CURVE>;

export const GRID = sweptTable(
  "grid.csv",
  { solver: "text", matrix: "text", m_over_n: "number", k_over_m: "number", trials: "number", successes: "number" },
  {},
);
export type GridRow = RowOf<typeof GRID>;

export function curveTables(
  all: Series[],
  note: Note,
  config: Conditions & { precision?: number },
): { curve: CurveRow[]; grid: GridRow[] } {
  const { precision = Infinity } = config;
  const round = (value: number): number => Number(value.toFixed(4));
  const columns = groupBy(all, ({ where }) => [where.solver, where.matrix, where.mOverN]).map((group) => {
    const { solver, matrix, mOverN } = group[0].where;
    const place = { solver, matrix: matrixLabel(matrix), m_over_n: mOverN };
    const trials = group.flatMap((series) => series.trials);
    const tallies = tally(trials);
    const { value, low, high, width, fit } = group[0].threshold ?? fitThreshold(tallies);
    const sparsest = trials.filter(({ kOverM }) => kOverM === tallies[0].kOverM);
    return {
      obstacle: fit === "below-range" ? obstacleTo(sparsest, config) : undefined,
      point: {
        ...place,
        k_over_m: round(value),
        ci_low: round(low),
        ci_high: round(high),
        fit,
        trials: trials.length,
        width: round(width),
      },
      cells: tallies.map(({ kOverM, ...counts }) => ({ ...place, k_over_m: kOverM, ...counts })),
    };
  });
  for (const { where, failsBelow } of all) {
    if (failsBelow !== undefined)
      note(
        `warning: ${where.solver} on ${matrixLabel(where.matrix)}, M/N = ${where.mOverN}: success does not fall with K, since trials fail with very few jumps; the threshold is the one above K/M = ${round(failsBelow)}`,
      );
  }
  const curve = columns.map(({ point }) => point);
  const words = {
    "above-range": "lies above the K/M tried",
    "below-range": "lies below the K/M tried",
    "no-fit": "cannot be fitted, since success does not fall with K/M",
  };
  const unfitted = columns.filter(({ point }) => point.fit !== "ok");
  for (const group of groupBy(unfitted, ({ point: { solver, matrix, fit }, obstacle }) => [
    solver,
    matrix,
    fit,
    obstacle,
  ])) {
    const [{ point, obstacle }] = group;
    const rates = group.map((column) => column.point.m_over_n).join(", ");
    const finding = obstacle
      ? `even the fewest jumps fail, since ${obstacle}`
      : `the threshold ${words[point.fit as keyof typeof words]}`;
    note(`${point.solver} on ${point.matrix}, M/N = ${rates}: ${finding}`);
  }
  const loose = curve.filter(({ ci_low, ci_high }) => ci_high - ci_low > 2 * precision + 2e-4);
  for (const group of groupBy(loose, ({ solver, matrix }) => [solver, matrix]))
    note(
      `${group[0].solver} on ${group[0].matrix}, M/N = ${group.map((point) => point.m_over_n).join(", ")}: the trials ran out before the interval was within ${precision}`,
    );
  return { curve, grid: columns.flatMap(({ cells }) => cells) };
}
