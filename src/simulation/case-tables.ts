// Tables laid out as the paper's are.

import { groupBy } from "../base/lists.ts";
import { defineTable, type Field, type Row } from "../io/tables.ts";
import { COMPANION } from "../report/typeset.ts";
import { caseName } from "./cases.ts";

/** A row that belongs to one solver in one case. */
export type CaseRow = { solver: string; k_over_m: number; m_over_n: number };

/** Returns a table with solvers down and cases across. Rows that differ in `more` get lines of their own. */
export function acrossCases<One extends CaseRow>(
  rows: One[],
  cell: (row: One) => Field,
  more: (row: One) => Row = () => ({}),
): Row[] {
  const heading = ({ k_over_m, m_over_n }: One): string => caseName({ kOverM: k_over_m, mOverN: m_over_n });
  return groupBy(rows, (row) => [row.solver, more(row)]).map((line) => ({
    solver: line[0].solver,
    ...Object.fromEntries(line.map((row) => [heading(row), cell(row)])),
    ...more(line[0]),
  }));
}

export const CASE_TABLES = [
  defineTable("table.csv", { solver: "text" }, { isOpen: true }),
  defineTable(COMPANION, { solver: "text" }, { isOpen: true }),
] as const;

export const caseTables = <One extends CaseRow & { reached: number }>(
  rows: One[],
  cell: (row: One) => Field,
): Record<string, Row[]> => ({
  "table.csv": acrossCases(rows, cell),
  [COMPANION]: acrossCases(rows, ({ reached }) => reached),
});

/** Returns the cell that names a row's matrix, which it has only if the run has several. */
export const matrixCell = ({ matrix }: Row, nameOf: (label: string) => string): Row =>
  matrix === undefined ? {} : { matrix: nameOf(String(matrix)) };
