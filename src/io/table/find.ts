// Finds the table in a text file: its delimiter, decimal mark and header, and where its rows begin and end.
import { z } from "zod";
import { InputError, type Note } from "../../base/errors.ts";
import { counted } from "../../base/words.ts";
import {
  BLANKS,
  type DecimalMark,
  detectDecimalMark,
  forEachLine,
  forEachRecord,
  isMissing,
  looksNumeric,
  parseNumber,
  splitLine,
} from "../text/index.ts";
import { footerRules } from "./footer.ts";
import { CHROMOSOME, DATED, isNamed, SEQUENCE } from "./names.ts";
import { SAMPLE_ROWS, type Table } from "./table.ts";

const DELIMITERS = { tab: "\t", semicolon: ";", pipe: "|", comma: ",", space: BLANKS };

export const textOptions = {
  delimiter: z
    .enum(["tab", "semicolon", "pipe", "comma", "space", "\t", ";", "|", ","])
    .optional()
    .describe("what separates the cells; detected by default"),
  decimal: z.enum(["point", "comma", ".", ","]).optional().describe("the decimal mark; detected by default"),
  encoding: z.string().optional().describe("the code page of text that is not Unicode"),
};
export type TextOptions = z.output<z.ZodObject<typeof textOptions>>;

interface Line {
  text: string;
  number: number;
  offset: number;
}

const SAMPLE_CHARACTERS = 300_000;
const COMMENT =
  /^"?\s*(#(?!n\/a|num!|div\/0!|value!)|[%!^]|\/\/|track\s+\w+=|browser (position|hide|pack|full|dense) |sep=|@(hd|sq|rg|pg|co)\s)/i;
const EMPTY = /^[\s,;|]*$/;

/** The first lines that are neither blank nor comments. In a file with a [Data] section, those after its title. */
function sampleLines(text: string): { lines: Line[]; comments: Line[] } {
  let lines: Line[] = [];
  const comments: Line[] = [];
  forEachLine(text, (line, number, offset) => {
    if (/^"?\[data\]/i.test(line)) lines = [];
    else if (COMMENT.test(line)) comments.push({ text: line, number, offset });
    else if (!EMPTY.test(line)) lines.push({ text: line, number, offset });
    return lines.length >= SAMPLE_ROWS || (lines.length >= 12 && offset - lines[0].offset > SAMPLE_CHARACTERS);
  });
  return { lines, comments };
}

/** The most common count; among equals, the last to get there, since titles come first. */
function commonest(counts: number[]): number {
  const tally = new Map<number, number>();
  let best = 0;
  for (const count of counts) {
    tally.set(count, (tally.get(count) ?? 0) + 1);
    if ((tally.get(count) ?? 0) >= (tally.get(best) ?? 0)) best = count;
  }
  return best;
}

function detectDelimiter(lines: Line[], mark: DecimalMark | undefined): string {
  const tail = lines.slice(-Math.min(40, Math.ceil(lines.length / 2))).map(({ text }) => text);
  const cells = (delimiter: string): string[][] => tail.map((line) => splitLine(line, delimiter));
  const plain = ["\t", ";", "|"].find(
    (delimiter) => cells(delimiter).filter((row) => row.length > 1 && row.some(looksNumeric)).length > tail.length / 2,
  );
  if (plain) return plain;

  // "0,33" is one number or two. A header, or a form that only one reading allows, settles it.
  if (
    tail.every((line) => /^\s*[-+]?\d+(,\d+(e[-+]?\d+)?)?\s*$/i.test(line) || isMissing(line.trim())) &&
    tail.some((line) => line.includes(","))
  ) {
    if (mark) return mark === "," ? BLANKS : ",";
    const header = lines.findLast(({ text }) => !/^\s*[-+]?\d/.test(text) && !isMissing(text.trim()));
    if (header) return splitLine(header.text, ",").length === 2 ? "," : "\t";
    if (lines.some(({ text }) => /^\s*-0,|,0\d|^[^,]*$/.test(text))) return BLANKS;
    const { number, text } = lines[0];
    throw new InputError(
      `line ${number}: "${text}" could be one number or two; give --decimal comma or --delimiter comma`,
    );
  }
  const score = (delimiter: string): number =>
    cells(delimiter)
      .flat()
      .reduce((total, cell) => total + (looksNumeric(cell) ? 1 : isMissing(cell) ? 0 : -1), 0);
  return score(",") >= score(BLANKS) ? "," : BLANKS;
}

/** The index of the first data row. Above it may stand a header, and above that, titles. */
function findFirstRow(rows: string[][], width: number): number {
  const body = rows.slice(Math.floor(rows.length / 2));
  const share = (test: (cell: string) => boolean, i: number): number => body.filter((row) => test(row[i] ?? "")).length;
  const numeric = Array.from(
    { length: width },
    (_, i) => share(looksNumeric, i) > share((cell) => !looksNumeric(cell) && !isMissing(cell), i),
  );
  const fits = (row: string[]): boolean =>
    row.length >= width &&
    row.every(
      (cell, i) =>
        !numeric[i] ||
        looksNumeric(cell) ||
        isMissing(cell) ||
        ((CHROMOSOME.test(cell) || SEQUENCE.test(cell)) && i < width - 1 && row.some(looksNumeric)),
    );
  const numbers = (row: string[]): number => row.filter(looksNumeric).length;
  const isDated = (cell: string, i: number): boolean => DATED.test(cell) && DATED.test(body[0][i] ?? "");
  const names = (row: string[] | undefined): boolean =>
    row !== undefined &&
    numbers(row) === 0 &&
    !row.some(isDated) &&
    row.filter(Boolean).length >= Math.max(width - 1, 2);

  let first = rows.findIndex((row) => fits(row) && numbers(row) > 0);
  if (first < 0) return rows.findIndex((row) => row.length >= width && numbers(row) > 0);
  while (
    first > 0 &&
    fits(rows[first - 1]) &&
    rows[first - 1].some((cell) => (cell !== "" || width === 1) && isMissing(cell))
  )
    first--;
  // Rows with a slip in them are data, to be reported, and not titles to pass over.
  const header = rows.slice(0, first).findLastIndex(names);
  if (header >= 0) return header + 1;
  const slipped = (row: string[]): boolean => {
    const fractions = row.filter((cell) => /\d[.,]\d\d/.test(cell)).length;
    return width === 1
      ? fractions === 1 && /^\S* ?\S*$/.test(row.join(" "))
      : looksNumeric(row[0]) || fractions >= width / 2;
  };
  while (first > 0 && slipped(rows[first - 1])) first--;
  return numbersTheColumns(rows[first], rows.slice(first + 1)) ? first + 1 : first;
}

/** pandas heads nameless columns 0, 1 and so on. A short such row is a header only if the rows below spell numbers otherwise. */
function numbersTheColumns(row: string[], below: string[][]): boolean {
  const indexed = row.length > 1 && row[0] === "";
  const counts = row.slice(Number(indexed)).every((cell, i) => cell === String(i));
  const isWhole = (cell: string): boolean => /^-?\d+$/.test(cell);
  const unlike = row.length > 2 || !below.flat().some(isWhole);
  return counts && below.length > 0 && (indexed || unlike);
}

function withoutTrailingEmpties(row: string[], width: number): string[] {
  let end = row.length;
  while (end > width && row[end - 1] === "") end--;
  return end === row.length ? row : row.slice(0, end);
}

export function findTable(text: string, options: TextOptions, note: Note): Table {
  const { lines, comments } = sampleLines(text);
  if (lines.length === 0) throw new InputError("it holds no data");
  const givenMark = options.decimal && (["comma", ","].includes(options.decimal) ? "," : ".");
  const delimiter =
    (DELIMITERS as Record<string, string>)[options.delimiter ?? ""] ??
    options.delimiter ??
    detectDelimiter(lines, givenMark);
  const rows = lines.map((line) => splitLine(line.text, delimiter));
  const numericRows = rows.filter((row) => row.some(looksNumeric));
  if (numericRows.length === 0) {
    throw new InputError(
      `no numbers from line ${lines[0].number} on: it has no data rows, or an unusual separator, in which case give --delimiter`,
    );
  }

  const usual = commonest(numericRows.map(({ length }) => length));
  const first = findFirstRow(rows, usual);
  const above = rows[first - 1];
  // A delimiter at the end of every line adds no column.
  const filled = Math.max(...rows.slice(Math.max(first - 1, 0)).map((row) => withoutTrailingEmpties(row, 0).length));
  const width = Math.min(usual, filled);
  const named = above && withoutTrailingEmpties(above, width);
  let header: string[] | undefined;
  if (
    named?.length === width &&
    (width === 1 || named.filter(Boolean).length >= width - 1 || named.filter(Boolean).length > 1)
  )
    header = named;
  else if (
    named?.length === width - 1 &&
    new Set(rows.slice(first).map((row) => row[0])).size === rows.length - first &&
    (width > 2 || lines[first].text.startsWith('"'))
  ) {
    header = ["", ...named]; // R's write.table gives its row names no name
  } else if (
    named &&
    named.length > 1 &&
    width > 1 &&
    delimiter !== BLANKS &&
    named.every(Boolean) &&
    Math.abs(named.length - width) <= 2
  ) {
    throw new InputError(
      `line ${lines[first - 1].number} has ${named.length} names, but line ${lines[first].number} has ${width} cells; check --delimiter and --decimal`,
    );
  } else if (named && width === 1 && delimiter === BLANKS) header = [named.join(" ")];
  if (header?.join() === "0")
    note('took its first line, "0", for the header that pandas writes; write 0.0 if it is a value');
  const titles = first - (header ? 1 : 0);
  if (titles > 0) note(`skipped ${counted(titles, "title line")} above the table`);

  const comment = comments.findLast(({ number }) => number < lines[first].number);
  const commented = comment && splitLine(comment.text.replace(/^\s*[#%]+\s*/, ""), delimiter);
  if (commented?.length === width && commented.some((name) => isNamed(name, "chrom", "pos", "time", "logRatio")))
    header ??= commented;

  const full = rows.slice(first).filter((row) => row.length >= width);
  const { isTotal, mayBeFooter } = footerRules(full, header);
  const sample = full.slice(0, full.findLastIndex((row) => !mayBeFooter(row)) + 1).filter((row) => !isTotal(row));
  if (sample.length === 0) throw new InputError("it holds no data");
  const mark = givenMark ?? detectDecimalMark(sample.flat(), delimiter);
  // The lines that one row takes up: 2, if there is an empty line between all rows.
  const pitch = Math.min(...lines.slice(first + 1).map(({ number }, k) => number - lines[first + k].number));
  return {
    header,
    width,
    sample,
    number: (cell) => parseNumber(cell, mark),
    forEachRow(visit) {
      const skipped = { comment: 0, total: 0 };
      let emptyLines = 0;
      // Rows that are data only if more data follows them.
      const held: [cells: string[], line: number][] = [];
      const visitWhole = (cells: string[], line: number): void => {
        if (cells.length !== width)
          throw new InputError(`line ${line} has ${cells.length} cells, where the table has ${width}`);
        visit(cells, line);
      };
      const skip = (line: string): boolean => COMMENT.test(line) && ++skipped.comment > 0;
      forEachRecord(text.slice(lines[first].offset), delimiter, lines[first].number, skip, (found, line) => {
        const cells = withoutTrailingEmpties(found, width);
        if (!cells[0] && cells.every((cell) => cell === "")) {
          // In a table of several columns, a line with no delimiters has no cells.
          if (++emptyLines % pitch === 0 && (width === 1 || cells.length > 1)) held.push([Array(width).fill(""), line]);
          return;
        }
        emptyLines = 0;
        // Files that were joined end to end repeat their header.
        if (cells[0] === header?.[0] && cells.join() === header.join() && !looksNumeric(cells[width - 1])) return;
        if (isTotal(cells)) skipped.total++;
        else if (mayBeFooter(cells)) held.push([cells, line]);
        else {
          if (held.length > 0) for (const row of held.splice(0)) visitWhole(...row);
          visitWhole(cells, line);
        }
      });
      const footer = held.find(([cells]) => cells.some(Boolean));
      if (footer) note(`skipped the footer, from line ${footer[1]} on`);
      if (skipped.total > 0) note(`skipped ${counted(skipped.total, "row")} of totals`);
      if (skipped.comment > 0) note(`skipped ${counted(skipped.comment, "comment line")} among the rows`);
    },
  };
}
