// The one way to open a user's table: text or a workbook, with one row for each place.

import { z } from "zod";
import { InputError, type Note } from "../../base/errors.ts";
import { label } from "../../base/validation.ts";
import { LIMITS, requireWithin } from "../limits.ts";
import { decodeText } from "../text/index.ts";
import { textOptions } from "./find.ts";
import { isNamed } from "./names.ts";
import { type Table, tableOfRows } from "./table.ts";
import { isWorkbook, readWorkbook, sheetText } from "./workbook.ts";

export const tableOptions = {
  sheet: label.optional().describe("the sheet of a workbook, by name or number"),
  dateOrder: z.enum(["dmy", "mdy"]).optional().describe("how to read a date such as 01/02/2024; detected by default"),
  ...textOptions,
};
export type TableOptions = z.output<z.ZodObject<typeof tableOptions>>;

/** Returns a file's text, and the options to find its table with. `name` is used up if a sheet has it. */
export function openText(
  bytes: Buffer,
  options: TableOptions,
  note: Note,
  name?: string,
): { text: string; options: TableOptions; name?: string } {
  requireWithin(bytes.length, LIMITS.textBytes, "its size in bytes");
  if (!isWorkbook(bytes)) return { text: decodeText(bytes, note, options.encoding), options, name };
  const book = readWorkbook(bytes);
  const isSheet = book.SheetNames.includes(name ?? "");
  const text = sheetText(book, isSheet ? name : options.sheet, note);
  return { text, options: { delimiter: "tab", decimal: options.decimal }, name: isSheet ? undefined : name };
}

function transposed(table: Table): Table {
  const rows = table.header ? [table.header] : [];
  table.forEachRow((cells) => cells.some(Boolean) && rows.push(cells));
  const column = (i: number): string[] => rows.map((row) => row[i]);
  const named = table.sample.every(([cell]) => table.number(cell) === undefined);
  const header = named ? column(0) : rows.length > 1 ? rows.map((_, k) => `row${k + 1}`) : undefined;
  return tableOfRows(table.width - Number(named), (k) => column(k + Number(named)), { header, number: table.number });
}

/** A table with fewer columns than this has its signals in them, however short it is. */
const FEW_COLUMNS = 10;

/** Returns the table with its signals in columns. A signal is as long as `length`, or else much longer than there are signals. */
export function oriented(
  table: Table,
  { transpose, column, length }: { transpose?: boolean; column?: string[]; length?: number },
  note: Note,
): Table {
  if (transpose !== undefined) return transpose ? transposed(table) : table;
  const { sample, width, header } = table;
  const numeric = sample.every((row) => row.slice(1).every((cell) => table.number(cell) !== undefined));
  if (!numeric || header?.some((name) => isNamed(name, "chrom", "pos", "time"))) return table;
  if (width <= sample.length && width !== length) return table;
  let height = 0;
  table.forEachRow(() => height++);
  if (height === length) return table;
  // A single row of numbers is a column on its side.
  if (height === 1) return transposed({ ...table, header: undefined });
  if (length !== undefined) return width === length || width === length + 1 ? transposed(table) : table;
  if (width <= height || column || width < FEW_COLUMNS) return table;
  if (width < (height < FEW_COLUMNS ? 2 : 10) * height)
    throw new InputError(
      `it has ${height} rows and ${width} columns; give --transpose if each signal runs along a row, or else --no-transpose`,
    );
  note(`took each of its ${height} rows as a signal; --no-transpose takes the columns`);
  return transposed(table);
}
