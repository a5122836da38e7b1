// Splits text into records, given its delimiter.
import { parse } from "csv-parse/sync";
import { InputError, messageOf } from "../../base/errors.ts";

/** Stands for any run of blanks. */
export const BLANKS = " ";

export type RecordVisitor = (cells: string[], line: number) => void;

/** Visits each line with its number, until `visit` returns true. */
export function forEachLine(text: string, visit: (line: string, number: number, offset: number) => unknown): void {
  for (let start = 0, number = 1; start < text.length; number++) {
    const newline = text.indexOf("\n", start);
    const end = newline < 0 ? text.length : newline;
    if (visit(text.slice(start, end), number, start) === true) return;
    start = end + 1;
  }
}

const CSV = { relax_quotes: true, relax_column_count: true, record_delimiter: "\n", trim: true };

/** The trimmed cells of a single line. */
export function splitLine(line: string, delimiter: string): string[] {
  if (delimiter === BLANKS)
    return (line.match(/"[^"]*"|[^ \t]+/g) ?? []).map((cell) => cell.replace(/^"(.*)"$/, "$1").trim());
  if (line.includes('"')) {
    try {
      return (parse(line, { ...CSV, trim: delimiter !== "\t", delimiter })[0] ?? []).map((cell) => cell.trim());
    } catch {
      // The quote closes on a later line, or this is not the delimiter. Either way a plain split is a fair guess.
    }
  }
  const cells = line.split(delimiter);
  for (let i = 0; i < cells.length; i++) cells[i] = cells[i].trim();
  return cells;
}

/** Visits the records of `text`, whose first line is line `firstLine` of its file. */
export function forEachRecord(
  text: string,
  delimiter: string,
  firstLine: number,
  skip: (line: string) => boolean,
  visit: RecordVisitor,
): void {
  // Only quoted cells need a real parser, which is several times slower.
  if (delimiter === BLANKS || !text.includes('"')) {
    forEachLine(text, (line, number) => {
      if (!skip(line)) visit(splitLine(line, delimiter), firstLine + number - 1);
    });
    return;
  }
  let lastLine = 0;
  try {
    parse(text, {
      ...CSV,
      trim: delimiter !== "\t",
      delimiter,
      raw: true,
      on_record(found, { lines }) {
        const { record, raw } = found as unknown as { record: string[]; raw: string };
        if (!skip(raw))
          visit(
            record.map((cell) => cell.trim()),
            firstLine + lastLine,
          );
        lastLine = lines;
        return null;
      },
    });
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(`line ${firstLine + lastLine}: bad quoting (${messageOf(error).split(":")[0].toLowerCase()})`);
  }
}
