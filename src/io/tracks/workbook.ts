// A sheet of a spreadsheet, as tab-separated text with one line for each of its rows.

import { createRequire } from "node:module";
import type { CellObject, WorkBook } from "@e965/xlsx";
import { InputError, messageOf, type Note } from "../../errors.ts";
import { suggest } from "../../validation.ts";
import { LIMITS, requireWithin } from "../limits.ts";
import { isZip, unzip } from "../zip.ts";

export function isWorkbook(bytes: Buffer): boolean {
  return (
    isZip(bytes) && unzip(bytes, LIMITS.workbookBytes, (name) => /^xl\/workbook\.(xml|bin)$/.test(name)).length > 0
  );
}

/** Numbers keep every digit, whatever the cell shows. A time of day is stored as a time on the sheet's first day. */
function cellText(cell: CellObject | undefined): string {
  if (cell?.v === undefined) return "";
  if (cell.t === "e") return "#N/A";
  if (!(cell.v instanceof Date))
    return String(cell.v)
      .replace(/[\t\r\n]/g, " ")
      .replaceAll('"', "'");
  if (Number.isNaN(cell.v.getTime())) return "#N/A";
  const text = cell.v.toISOString().replace(/(T00:00:00)?\.000Z$|Z$/, "");
  return /^(1899-12-3|1904-01-01)/.test(text) ? text.slice(11) || "00:00:00" : text;
}

/** With no name given, the first sheet that holds numbers. */
export function sheetText(bytes: Buffer, wanted: string | undefined, note: Note): string {
  const { read } = createRequire(import.meta.url)("@e965/xlsx") as typeof import("@e965/xlsx");
  let book: WorkBook;
  try {
    book = read(bytes, {
      dense: true,
      cellDates: true,
      UTC: true,
      cellText: false,
      cellHTML: false,
      cellFormula: false,
    });
  } catch (error) {
    throw new InputError(`the workbook cannot be read (${messageOf(error)})`);
  }
  const names = book.SheetNames;
  const rowsOf = (name: string): (CellObject[] | undefined)[] => book.Sheets[name]?.["!data"] ?? [];
  const numbers = (name: string): number => rowsOf(name).filter((row) => row?.some((cell) => cell?.t === "n")).length;
  const filled = names.filter((name) => numbers(name) > 1);
  const name =
    wanted === undefined ? (filled[0] ?? names[0]) : names.includes(wanted) ? wanted : names[Number(wanted) - 1];
  if (name === undefined) throw new InputError(`--sheet: no sheet "${wanted}"; ${suggest(wanted ?? "", names)}`);
  if (wanted === undefined && names.length > 1)
    note(`${filled.length > 1 ? "warning: " : ""}took the sheet "${name}", of ${names.length}; --sheet picks another`);
  const rows = rowsOf(name);
  // A table need not begin in column A.
  const starts = rows.map((row) => row?.findIndex((cell) => cell?.v !== undefined) ?? -1).filter((start) => start >= 0);
  const first = starts.reduce((a, b) => Math.min(a, b), starts[0] ?? 0);
  const width = rows.reduce((most, row) => Math.max(most, row?.length ?? 0), 0) - first;
  requireWithin(rows.length * width, LIMITS.entries, `the cells of sheet "${name}"`);
  return Array.from(rows, (row) => Array.from({ length: width }, (_, k) => cellText(row?.[first + k])).join("\t")).join(
    "\n",
  );
}
