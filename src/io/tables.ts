// Result tables, out to CSV or SEG and back.

import { join } from "node:path";
import { stringify } from "csv-stringify/sync";
import Papa from "papaparse";
import { InputError } from "../base/errors.ts";
import { inFile, readBytes } from "./bytes.ts";

export type Field = string | number;
export type Row = Record<string, Field>;

/** What the cells of a column hold. Text stays text even where it looks like a number. */
interface CellTypes {
  text: string;
  number: number;
  "number or blank": number | "";
  "number or text": Field;
}

/** The type of each column, in order. A question mark marks a column that only some runs have. */
export type Columns = Record<string, keyof CellTypes | `${keyof CellTypes}?`>;

export interface ResultTable<File extends string = string, Own extends Columns = Columns> {
  file: File;
  columns: Own;
  /** Whether its columns depend on the config, and are those of its first row. */
  isOpen?: boolean;
  /** Too long to print with --json. */
  bulky?: boolean;
}

export const defineTable = <const File extends string, const Own extends Columns>(
  file: File,
  columns: Own,
  { isOpen = false } = {},
): ResultTable<File, Own> => ({ file, columns, isOpen });

export const bulky = <Table extends ResultTable>(table: Table): Table & { bulky: true } => ({ ...table, bulky: true });

export type RowOf<Table extends ResultTable, Own = Table["columns"]> = string extends keyof Own
  ? Row
  : {
      -readonly [Name in keyof Own as Own[Name] extends keyof CellTypes ? Name : never]: CellTypes[Own[Name] &
        keyof CellTypes];
    } & {
      -readonly [Name in keyof Own as Own[Name] extends keyof CellTypes
        ? never
        : Name]?: Own[Name] extends `${infer Type extends keyof CellTypes}?` ? CellTypes[Type] : never;
    };

/** Tables by the names of their files. */
export type ResultTables = Record<string, ResultTable>;

export const byFile = <const All extends readonly ResultTable[]>(
  ...tables: All
): { [Table in All[number] as Table["file"]]: Table } =>
  Object.fromEntries(tables.map((table) => [table.file, table])) as { [Table in All[number] as Table["file"]]: Table };

/** Returns the columns that a table has when this is its first row. */
export function headerOf({ columns, isOpen }: ResultTable, first: Row = {}): string[] {
  if (isOpen) return Object.keys(first);
  return Object.keys(columns).filter((name) => !columns[name].endsWith("?") || name in first);
}

/** Gives the rows of one of a run's tables, or none if it has no such table. */
export type ReadTable = <Table extends ResultTable>(table: Table) => RowOf<Table>[];

/** A table for people, whose caption says what its numbers are. */
export interface Sheet {
  caption: string[];
  rows: Row[];
}

/** A spreadsheet takes text that opens with one of these for a formula. */
const FORMULA = /^'*[=+\-@\t\r]/;

export function formatCell(cell: Field | undefined): string {
  if (cell === Infinity || cell === -Infinity) return cell > 0 ? "inf" : "-inf";
  return String(cell ?? "");
}

export const stemOf = (file: string): string => file.replace(/\.\w+$/, "");

const delimiterOf = (path: string): string => (/\.(seg|cns)$/.test(path) ? "\t" : ",");

/** Yields a table's text in pieces, since all of it might not fit in one string. */
function* tableText(columns: readonly string[], rows: Iterable<Row>, delimiter: string): Generator<Buffer> {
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
    yield Buffer.from(text);
    text = "";
  }
  yield Buffer.from(text);
}

/** Returns the contents of a table's file. */
export function tableBytes(table: ResultTable, rows: Iterable<Row>): Uint8Array {
  const [first] = rows;
  return Buffer.concat([...tableText(headerOf(table, first), rows, delimiterOf(table.file))]);
}

function decode(cell: string, isText: boolean): Field {
  if (!isText && cell !== "") {
    const value = Number(cell);
    if (!Number.isNaN(value) || cell === "NaN") return value;
    if (cell === "inf" || cell === "-inf") return cell === "inf" ? Infinity : -Infinity;
  }
  return cell.startsWith("'") && FORMULA.test(cell) ? cell.slice(1) : cell;
}

/** Visits the rows of a table that was saved in this folder. */
export function forEachSavedRow<Table extends ResultTable>(
  folder: string,
  table: Table,
  visit: (row: RowOf<Table>) => void,
): void {
  const path = join(folder, table.file);
  let header: string[] | undefined;
  let isText: boolean[] = [];
  let line = 0;
  const take = (cells: string[]): void => {
    line++;
    if (cells.length === 1 && cells[0].trim() === "") return;
    if (!header) {
      header = cells;
      isText = cells.map((name) => /^text/.test(table.columns[name]));
      return;
    }
    if (cells.length !== header.length)
      throw new InputError(`line ${line} has ${cells.length} cells, where the table has ${header.length}`);
    const row: Row = {};
    for (let i = 0; i < cells.length; i++) row[header[i]] = decode(cells[i], isText[i]);
    visit(row as RowOf<Table>);
  };
  inFile(path, () => {
    const bytes = readBytes(path, 2 ** 31 - 1);
    const parser = new Papa.Parser({ delimiter: delimiterOf(path), newline: "\n", fastMode: false });
    // The table may not fit in one string, so it is parsed in pieces. A row that a piece leaves unfinished opens the next.
    for (let start = 0, rest = ""; start < bytes.length; ) {
      const end = bytes.indexOf("\n", start + (1 << 16)) + 1 || bytes.length;
      const text = rest + bytes.toString("utf8", start, end);
      const { data, meta } = parser.parse(text, 0, end < bytes.length) as Papa.ParseResult<string[]>;
      for (const cells of data) take(cells.map((cell) => cell.trim()));
      rest = text.slice(meta.cursor);
      start = end;
    }
  });
}

export function readSavedTable<Table extends ResultTable>(folder: string, table: Table): RowOf<Table>[] {
  const rows: RowOf<Table>[] = [];
  forEachSavedRow(folder, table, (row) => rows.push(row));
  return rows;
}

/** Rows that are made as they are read. */
export function lazyRows<One extends Row>(generate: () => Iterator<One>): Iterable<One> {
  return { [Symbol.iterator]: generate };
}
