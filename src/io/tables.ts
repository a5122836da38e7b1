// Result tables, out to CSV or SEG and back.

import { closeSync, openSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { stringify } from "csv-stringify/sync";
import { InputError } from "../base/errors.ts";
import { inFile, readBytes } from "./bytes.ts";
import { forEachRecord } from "./text/index.ts";

export type Field = string | number;
export type Row = Record<string, Field>;

/** Columns whose cells are labels, even when they look like numbers. */
const LABELS = [
  "solver",
  "matrix",
  "sample",
  "chrom",
  "ID",
  "signal",
  "run",
  "against",
  "key",
  "setting",
  "gene",
  "position_name",
  "value_name",
] as const;
export type TextColumn =
  | (typeof LABELS)[number]
  | "fit"
  | "measure"
  | "method"
  | "status"
  | "options"
  | "parameters"
  | "verdict"
  | "kind"
  | "source"
  | "subject"
  | "case"
  | "evidence"
  | "reasons";

export interface TableSpec {
  /** Left out when they depend on the config: they are then those of the first row. */
  columns?: readonly string[];
  /** Last columns that only some runs have. */
  optional?: readonly string[];
  /** Columns that every run has, and which follow the optional ones because they are newer. */
  later?: readonly string[];
  /** Too long to print with --json. */
  bulky?: boolean;
}

/** A table for people, whose caption says what its numbers are. */
export interface Sheet {
  caption: string[];
  rows: Row[];
}

/** Writes beside the target and renames, so that a reader sees the old file or the new one, never a part. */
export function writeAtomically(path: string, pieces: Iterable<string | Uint8Array>): void {
  const partial = join(dirname(path), `.${basename(path)}.amp-fd-partial`);
  const descriptor = openSync(partial, "w");
  try {
    for (const piece of pieces) writeFileSync(descriptor, piece);
  } catch (error) {
    rmSync(partial);
    throw error;
  } finally {
    closeSync(descriptor);
  }
  renameSync(partial, path);
}

/** A spreadsheet takes text that opens with one of these for a formula. */
const FORMULA = /^'*[=+\-@\t\r]/;

export function formatCell(cell: Field | undefined): string {
  if (cell === Infinity || cell === -Infinity) return cell > 0 ? "inf" : "-inf";
  return String(cell ?? "");
}

export const stemOf = (file: string): string => file.replace(/\.\w+$/, "");

const delimiterOf = (path: string): string => (/\.(seg|cns)$/.test(path) ? "\t" : ",");

function* tableText(columns: readonly string[], rows: Iterable<Row>, delimiter: string): Generator<string> {
  // Labels repeat down a long table, so each is quoted once. Numbers never need it.
  const labels = new Map<string, string>();
  const encode = (cell: Field | undefined): string => {
    if (typeof cell !== "string" || cell === "") return formatCell(cell);
    if (!labels.has(cell)) {
      const text = FORMULA.test(cell) && cell !== "-" ? `'${cell}` : cell;
      // IGV knows nothing of quotes.
      labels.set(
        cell,
        delimiter === "\t"
          ? text.replace(/[\t\r\n]/g, " ").replaceAll('"', "'")
          : stringify([[text]], { eof: false, quoted_match: /[\r;\t]/ }),
      );
    }
    return labels.get(cell) as string;
  };
  let text = `${columns.map(encode).join(delimiter)}\n`;
  for (const row of rows) {
    text += `${columns.map((column) => encode(row[column])).join(delimiter)}\n`;
    if (text.length < 1 << 16) continue;
    yield text;
    text = "";
  }
  yield text;
}

export function writeTable(path: string, columns: readonly string[], rows: Iterable<Row>): void {
  writeAtomically(path, tableText(columns, rows, delimiterOf(path)));
}

const labelColumns = new Set<string>(LABELS);

function decode(cell: string, column: string): Field {
  if (!labelColumns.has(column) && cell !== "") {
    const value = Number(cell);
    if (!Number.isNaN(value) || cell === "NaN") return value;
    if (cell === "inf" || cell === "-inf") return cell === "inf" ? Infinity : -Infinity;
  }
  return cell.startsWith("'") && FORMULA.test(cell) ? cell.slice(1) : cell;
}

/** Visits the rows of a table that `writeTable` wrote. */
export function forEachSavedRow(path: string, visit: (row: Row) => void): void {
  inFile(path, () => {
    const bytes = readBytes(path, 2 ** 31 - 1);
    let columns: string[] | undefined;
    // A long table is taken in pieces, since all of it might not fit in one string. Pieces end outside quotes.
    for (let start = 0, line = 1; start < bytes.length; ) {
      let text = "";
      do {
        const end = bytes.indexOf(10, start + (1 << 22)) + 1 || bytes.length;
        text += bytes.toString("utf8", start, end);
        start = end;
      } while (start < bytes.length && text.split('"').length % 2 === 0);
      forEachRecord(
        text,
        delimiterOf(path),
        line,
        (record) => record.trim() === "",
        (cells, number) => {
          line = number + 1;
          if (!columns) {
            columns = cells;
            return;
          }
          if (cells.length !== columns.length)
            throw new InputError(`line ${number} has ${cells.length} cells, where the table has ${columns.length}`);
          const row: Row = {};
          for (let i = 0; i < cells.length; i++) row[columns[i]] = decode(cells[i], columns[i]);
          visit(row);
        },
      );
    }
  });
}

export function readSavedTable(path: string): Row[] {
  const rows: Row[] = [];
  forEachSavedRow(path, (row) => rows.push(row));
  return rows;
}

/** Rows that are made as they are read. */
export function lazyRows(generate: () => Iterator<Row>): Iterable<Row> {
  return { [Symbol.iterator]: generate };
}
