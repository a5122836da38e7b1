// Tells a table's data from the totals and remarks that people put under it.

import { isMissing, looksNumeric } from "../text/index.ts";
import { DATED, isNamed } from "./names.ts";

const TOTAL =
  /^((grand|sub) ?)?(totals?|sum|summe|gesamt|mean|average|avg|median|st(andar)?d?\.? ?dev(iation)?\.?|m(in|ax)imum)\s*:?$/i;
/** A total's label stands in one of this many first columns. */
const LABEL_COLUMNS = 3;

type RowTest = (cells: string[]) => boolean;

/** Returns tests for a row of totals, wherever it stands, and for a row that is no data unless data follows it. */
export function footerRules(
  rows: string[][],
  header: string[] | undefined,
): { isTotal: RowTest; mayBeFooter: RowTest } {
  const isCommon = (count: number): boolean => count > Math.max(rows.length / 5, 2);
  // A sample may be called Mean.
  const labelled = [...rows[0].keys()]
    .slice(0, LABEL_COLUMNS)
    .filter((i) => !isNamed(header?.[i] ?? "", "sample", "series") || looksNumeric(rows[0][i]))
    .filter((i) => !isCommon(rows.filter((row) => TOTAL.test(row[i])).length));
  const keys = rows.map(([cell]) => cell).filter((cell) => looksNumeric(cell) || DATED.test(cell));
  // Words may follow numbered chromosomes, but not values, times or an index.
  const takesNoWords = rows[0].length === 1 || new Set(keys).size > rows.length / 2;
  const isIndex = takesNoWords && keys.every((key, k) => k === 0 || !(Number(key) <= Number(keys[k - 1])));
  const isWords = (cell: string): boolean => /^[\p{L}*(]/u.test(cell) && !isMissing(cell);
  return {
    isTotal: (cells) => labelled.some((i) => TOTAL.test(cells[i])),
    mayBeFooter: (cells) =>
      cells[0] === ""
        ? isIndex
        : (takesNoWords || (cells[0].includes(" ") && !cells.slice(1).some(Boolean))) && isWords(cells[0]),
  };
}
