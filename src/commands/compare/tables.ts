// The tables of compare.

import { distinct } from "../../base/lists.ts";
import { bulky, defineTable, type RowOf } from "../../io/tables.ts";
import { ALL_SWEEP_KEYS, sweptTable } from "../../simulation/sweep-keys.ts";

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

/** All the columns that may say where a point was measured. */
export const PLACE_COLUMNS = distinct([...Object.keys(PLACES), ...ALL_SWEEP_KEYS.map(({ column }) => column)]);
