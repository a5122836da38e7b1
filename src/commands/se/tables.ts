// The tables of se.

import { defineTable } from "../../io/tables.ts";
import { CURVE } from "../../simulation/curve.ts";
import { TRACE } from "../../simulation/tables.ts";

export const PREDICTED = defineTable("curve.csv", {
  solver: "text",
  matrix: "text",
  m_over_n: "number",
  k_over_m: "number",
});

export const MEASURED = defineTable("measured.csv", CURVE.columns);

/** A predicted trace is short enough to print. */
export const PREDICTED_TRACE = defineTable("trace.csv", TRACE.columns);
