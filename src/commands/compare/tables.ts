// The tables of compare.

import { bulky, defineTable, type Row, type RowOf } from "../../io/tables.ts";
import { sweptTable } from "../../simulation/sweep/keys.ts";

/** The columns that say where a point was measured, and which every comparison has. */
export const PLACES = {
  matrix: "text",
  m_over_n: "number or blank",
  k_over_m: "number or blank",
  noise_variance: "number or blank",
  n: "number or blank",
} as const;

export const COMPARISON = sweptTable(
  "comparison.csv",
  {
    run: "text",
    solver: "text",
    ...PLACES,
    measure: "text",
    value: "number or blank",
    ci_low: "number or blank",
    ci_high: "number or blank",
    against: "text",
    difference: "number or blank",
    difference_low: "number or blank",
    difference_high: "number or blank",
    method: "text",
    verdict: "text",
  },
  {},
);
export type ComparisonRow = RowOf<typeof COMPARISON>;

export const CONFIGS = defineTable("configs.csv", { key: "text", run: "text", setting: "text" });

/** The rows of each run's own main table. */
export const OVERLAY = bulky(
  defineTable("overlay.csv", { run: "text", solver: "text", matrix: "text?" }, { isOpen: true }),
);

export const CAPTIONS = bulky(defineTable("captions.csv", { caption: "text" }));

/** Returns the columns in which a row of a comparison has a swept key's value. */
export const sweptColumnsIn = (row: Row): string[] =>
  Object.keys(row).filter(
    (column) => ["noise_variance", "n", "oversample"].includes(column) || !(column in COMPARISON.columns),
  );

/** Returns all the columns that say where such a row was measured. */
export const placeColumnsIn = (row: Row): string[] => [...new Set([...Object.keys(PLACES), ...sweptColumnsIn(row)])];
