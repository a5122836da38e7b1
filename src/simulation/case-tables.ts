// Tables laid out as the paper's are.

import { groupBy } from "../base/lists.ts";
import type { Row } from "../io/tables.ts";
import { COMPANION } from "../report/typeset.ts";
import { caseName } from "./cases.ts";

/** Solvers down and cases across. Rows that differ in `more` get lines of their own. */
export function acrossCases(rows: Row[], cell: (row: Row) => Row[string], more: (row: Row) => Row = () => ({})): Row[] {
  const heading = ({ k_over_m, m_over_n }: Row): string =>
    caseName({ kOverM: Number(k_over_m), mOverN: Number(m_over_n) });
  return groupBy(rows, (row) => [row.solver, more(row)]).map((own) => ({
    solver: own[0].solver,
    ...Object.fromEntries(own.map((row) => [heading(row), cell(row)])),
    ...more(own[0]),
  }));
}

export const CASE_TABLES = { "table.csv": {}, [COMPANION]: {} };

export const caseTables = (rows: Row[], cell: (row: Row) => Row[string]): Record<string, Row[]> => ({
  "table.csv": acrossCases(rows, cell),
  [COMPANION]: acrossCases(rows, ({ reached }) => reached),
});
