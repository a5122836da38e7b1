// The tables of runtime.

import { bulky, defineTable, type RowOf } from "../../io/tables.ts";
import { TRIAL_COLUMNS } from "../../simulation/tables.ts";

export const RUNTIME = defineTable("runtime.csv", {
  solver: "text",
  k_over_m: "number",
  m_over_n: "number",
  n: "number",
  trials: "number",
  reached: "number",
  seconds: "number",
  seconds_per_iteration: "number",
  seconds_std: "number",
  seconds_per_iteration_std: "number",
  counted: "number",
  paper: "number or blank",
  matrix: "text?",
});
export type RuntimeRow = RowOf<typeof RUNTIME>;

export const TIMED_TRIALS = bulky(defineTable("trials.csv", { ...TRIAL_COLUMNS, seconds_per_iteration: "number" }));
