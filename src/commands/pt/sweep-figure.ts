// The figure of a sweep of pt: the threshold against each swept key.

import type { Row } from "../../io/tables.ts";
import { axis, type Figure, layout } from "../../report/chart.ts";
import type { SavedRun } from "../../runs/folder/saved-run.ts";
import { CURVE } from "../../simulation/curve.ts";
import { criterionOf, SPARSITY, setupOf, variantOf } from "../../simulation/figures/legend.ts";
import { drawnKeys, NO_GUIDES, type SweptPoint, sweepPanels } from "../../simulation/figures/sweep.ts";
import { PREDICTED_CURVE } from "../../simulation/theory/plan.ts";
import { LEAST } from "./least.ts";

export function sweepFigures(run: SavedRun): Figure[] {
  const keys = drawnKeys(run);
  if (keys.length === 0) return [];
  const isLeast = run.has(LEAST);
  const placeOf = (row: Row): string => JSON.stringify([row.solver, row.matrix, row.m_over_n, variantOf(run, row)]);
  const theory = new Map(run.rowsIfAny(PREDICTED_CURVE).map((row) => [placeOf(row), row.k_over_m]));
  const points = (run.rows(isLeast ? LEAST : CURVE) as Row[]).map((row): SweptPoint => {
    const { [isLeast ? "m_over_n" : "k_over_m"]: threshold, ci_low, ci_high, ...place } = row;
    // A crossing outside the range is drawn at the end of its interval that is known.
    const bound = { "above-range": ci_low, "below-range": ci_high }[row.fit];
    return {
      ...place,
      ...NO_GUIDES,
      solver: String(row.solver),
      value: Number(bound ?? threshold),
      low: row.fit === "ok" ? Number(ci_low) : Number.NaN,
      high: Number(ci_high),
      is_bound: Number(bound !== undefined),
      theory: theory.get(placeOf(row)) ?? Number.NaN,
    };
  });
  const heights = points.flatMap(({ value, low, high, theory }) => [value, Number.isNaN(low) ? 0 : high, theory]);
  const top = Math.min(1, 1.08 * Math.max(0.05, ...heights.filter(Number.isFinite)));
  const y = axis("value", isLeast ? "measurements needed, M/N" : SPARSITY, { domain: [0, top] });
  const { panels, legend } = sweepPanels(run, points, y, keys);
  const notes = [
    `${setupOf(run)}; bars are 95 % intervals, set a little apart`,
    criterionOf(run),
    points.some((point) => point.is_bound)
      ? "Faint marks are bounds: the threshold lies outside the range tried"
      : undefined,
    legend.footnote,
  ];
  const caption = `The ${isLeast ? "M/N" : "K/M"} at which half the trials succeed, against each swept key.`;
  return [{ name: "sweep", caption, spec: layout("Threshold", notes, panels, 2) }];
}
