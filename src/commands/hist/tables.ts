// The tables of hist.

import { significant, tidy } from "../../base/rounding.ts";
import { decibels, mean, sum } from "../../base/vector.ts";
import { bulky, defineTable, type RowOf } from "../../io/tables.ts";
import type { CaseRow } from "../../simulation/case-tables.ts";
import { placeOf } from "../../simulation/cases.ts";
import type { Cell, Series } from "../../simulation/cells.ts";
import type { Bins } from "../../simulation/trial.ts";

export const DENSITY = bulky(
  defineTable("density.csv", {
    solver: "text",
    k_over_m: "number",
    m_over_n: "number",
    difference: "number",
    density: "number",
    density_db: "number",
  }),
);
export type DensityRow = RowOf<typeof DENSITY>;

export const PEAKS = bulky(
  defineTable("peaks.csv", {
    solver: "text",
    k_over_m: "number",
    m_over_n: "number",
    trial: "number",
    density_db: "number",
  }),
);
export const WIDE_PEAKS = bulky(defineTable("wide-peaks.csv", { ...PEAKS.columns, bin_width: "number" }));

/** The label of the density of the true differences. */
export const TRUE_SIGNAL = "true-signal";

/** The height of a peak depends on the width of its bin, so it is also taken over this many bins. */
export const WIDER_BINS = [3, 9];

export type Counted = "estimate" | "truth";

const placeFor = (where: Cell, of: Counted): CaseRow => ({
  ...placeOf(where),
  ...(of === "truth" ? { solver: TRUE_SIGNAL } : {}),
});

const widthOf = ({ count, range }: Bins): number => (2 * range) / count;

/** The density in one bin, over these trials. */
function densityIn({ where, trials }: Series<Cell>, of: Counted, bins: Bins, bin: number): number {
  return (
    sum(trials.map(({ histogram }) => histogram?.[of][bin] ?? 0)) / (trials.length * (where.n - 1) * widthOf(bins))
  );
}

export function densityRows(series: Series<Cell>, of: Counted, bins: Bins): DensityRow[] {
  return Array.from({ length: bins.count }, (_, bin) => {
    const density = densityIn(series, of, bins, bin);
    return {
      ...placeFor(series.where, of),
      difference: tidy((bin - (bins.count - 1) / 2) * widthOf(bins)),
      density: significant(density),
      density_db: significant(decibels(density), 4),
    };
  });
}

/** The density at zero in each trial, with an odd number of bins merged into one. */
export function peakRows(series: Series<Cell>, of: Counted, bins: Bins, merged = 1): RowOf<typeof PEAKS>[] {
  const middle = Array.from({ length: merged }, (_, k) => (bins.count - merged) / 2 + k);
  return series.trials.map((one) => ({
    ...placeFor(series.where, of),
    trial: one.trial,
    density_db: significant(
      decibels(mean(middle.map((bin) => densityIn({ ...series, trials: [one] }, of, bins, bin)))),
      5,
    ),
  }));
}
