// A sheet of a spreadsheet, as tab-separated text with one line for each of its rows.

import { createRequire } from "node:module";
import type { CellObject, WorkBook } from "@e965/xlsx";
import { InputError, messageOf, type Note } from "../../base/errors.ts";
import { suggest } from "../../base/validation.ts";
import { LIMITS, requireWithin } from "../limits.ts";
import { isZip, unzip } from "../zip.ts";
import { DAY, formatPosition } from "./times.ts";

/** Whether these are the bytes of an .xls or an .xlsx file. */
export const isWorkbook = (bytes: Buffer): boolean =>
  bytes.toString("latin1", 0, 4) === "\xd0\xcf\x11\xe0" ||
  (isZip(bytes) && unzip(bytes, LIMITS.workbookBytes, (name) => /^xl\/workbook\.(xml|bin)$/.test(name)).length > 0);

/** A number format, less what is only shown: quoted text, escapes, and colours or locales in brackets. */
const codesOf = (format: CellObject["z"]): string =>
  String(format ?? "").replace(/"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general/gi, "");

/** A date is a number of days. Excel's count has a 29 February 1900, so it is true from its 61st day on. */
function momentText(days: number, codes: string, from1904: boolean): string {
  const milliseconds = Math.round(days * DAY);
  if (!(days >= 0 && days < 3e6)) return "#N/A";
  const dated = /[dy]|mmm/i.test(codes) && days >= 1;
  if (!dated) return String(formatPosition(milliseconds, "time"));
  const epoch = from1904 ? Date.UTC(1904, 0, 1) : Date.UTC(1899, 11, days < 61 ? 31 : 30);
  return new Date(epoch + milliseconds).toISOString().replace(/(T00:00:00)?\.000Z$|Z$/, "");
}

/** Numbers keep every digit, whatever the cell shows. A time that shows no date is an elapsed one, and may pass 24 hours. */
function cellText(cell: CellObject | undefined, from1904: boolean): string {
  if (cell?.v === undefined) return "";
  if (cell.t === "e") return "#N/A";
  if (isMoment(cell)) return momentText(Number(cell.v), codesOf(cell.z), from1904);
  return String(cell.v)
    .replace(/[\t\r\n]/g, " ")
    .replaceAll('"', "'");
}

const isMoment = ({ t, z }: CellObject): boolean => t === "n" && z !== "General" && /[dyhms]/i.test(codesOf(z));

export function readWorkbook(bytes: Buffer): WorkBook {
  const { read } = createRequire(import.meta.url)("@e965/xlsx") as typeof import("@e965/xlsx");
  try {
    return read(bytes, { dense: true, cellNF: true, UTC: true, cellText: false, cellHTML: false, cellFormula: false });
  } catch (error) {
    throw new InputError(`the workbook cannot be read (${messageOf(error)})`);
  }
}

/** A sheet holds settings or notes if another has this many times its rows of numbers. */
const MUCH_LONGER = 4;

/** Returns the wanted sheet as text. With no name given, that is the only sheet of data. */
export function sheetText(book: WorkBook, wanted: string | undefined, note: Note): string {
  const names = book.SheetNames;
  const rowsOf = (name: string): (CellObject[] | undefined)[] => book.Sheets[name]?.["!data"] ?? [];
  const lengths = names.map((name) => rowsOf(name).filter((row) => row?.some((cell) => cell?.t === "n")).length);
  const long = names.filter((_, k) => MUCH_LONGER * lengths[k] >= Math.max(...lengths));
  if (wanted === undefined && long.length > 1 && Math.max(...lengths) > 0)
    throw new InputError(`several sheets hold data: ${long.join(", ")}; give --sheet`);
  const name = wanted === undefined ? long[0] : names.includes(wanted) ? wanted : names[Number(wanted) - 1];
  if (name === undefined) throw new InputError(`--sheet: no sheet "${wanted}"; ${suggest(wanted ?? "", names)}`);
  if (wanted === undefined && names.length > 1)
    note(`took the sheet "${name}", of ${names.length}; --sheet picks another`);
  const rows = rowsOf(name);
  const from1904 = Boolean(book.Workbook?.WBProps?.date1904);
  // A table need not begin in column A.
  const starts = rows.map((row) => row?.findIndex((cell) => cell?.v !== undefined) ?? -1).filter((start) => start >= 0);
  const first = starts.reduce((a, b) => Math.min(a, b), starts[0] ?? 0);
  const width = rows.reduce((most, row) => Math.max(most, row?.length ?? 0), 0) - first;
  requireWithin(rows.length * width, LIMITS.entries, `the cells of sheet "${name}"`);
  return Array.from(rows, (row) =>
    Array.from({ length: width }, (_, k) => cellText(row?.[first + k], from1904)).join("\t"),
  ).join("\n");
}
