// Splits text into records, given its delimiter.
import Papa from "papaparse";
import { InputError } from "../../base/errors.ts";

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

const splitAtBlanks = (line: string): string[] =>
  (line.match(/"[^"]*"|[^ \t]+/g) ?? []).map((cell) => cell.replace(/^"(.*)"$/, "$1").trim());

/** People type a space before an opening quote, where CSV allows none. */
const withoutSpaceBeforeQuotes = (text: string, delimiter: string): string =>
  text.replace(new RegExp(`(^|[${delimiter}]) +"`, "gm"), '$1"');

/** Returns the trimmed cells of a single line. */
export function splitLine(line: string, delimiter: string): string[] {
  if (delimiter === BLANKS) return splitAtBlanks(line);
  const [cells = [""]] = Papa.parse<string[]>(withoutSpaceBeforeQuotes(line, delimiter), { delimiter }).data;
  return cells.map((cell) => cell.trim());
}

/** Visits the records of `text`, whose first line is line `firstLine` of its file. */
export function forEachRecord(
  text: string,
  delimiter: string,
  firstLine: number,
  skip: (line: string) => boolean,
  visit: RecordVisitor,
): void {
  if (delimiter === BLANKS) {
    forEachLine(text, (line, number) => {
      if (!skip(line)) visit(splitAtBlanks(line), firstLine + number - 1);
    });
    return;
  }
  const csv = text.includes(' "') ? withoutSpaceBeforeQuotes(text, delimiter) : text;
  let line = firstLine;
  let start = 0;
  Papa.parse<string[]>(csv, {
    delimiter,
    newline: "\n",
    // Its fast mode splits the whole text at once, which is slower and takes several times the memory.
    fastMode: false,
    step({ data: cells, errors: [error], meta: { cursor } }) {
      if (error) throw new InputError(`line ${line}: bad quoting (${error.message.toLowerCase()})`);
      const record = csv.slice(start, csv[cursor - 1] === "\n" ? cursor - 1 : cursor);
      for (let i = 0; i < cells.length; i++) cells[i] = cells[i].trim();
      if (!skip(record)) visit(cells, line);
      line += record.includes("\n") ? record.split("\n").length : 1;
      start = cursor;
    },
  });
}
