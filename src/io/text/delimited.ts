// Finds the table in a text file: its delimiter, decimal mark, header and first row.
import { z } from "zod";
import { InputError, type Note } from "../../base/errors.ts";
import { type DecimalMark, detectDecimalMark, isMissing, looksNumeric, parseNumber } from "./numbers.ts";
import { BLANKS, forEachLine, forEachRecord, type RecordVisitor, splitLine } from "./records.ts";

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

export interface Table {
  /** One name for each column, if the file has a header. */
  header: string[] | undefined;
  /** The last comment above the data, which may be a header in disguise. */
  comment: string[] | undefined;
  width: number;
  /** The first rows, for telling what each column holds. */
  sample: string[][];
  /** NaN for a missing value, undefined for text. */
  number(cell: string): number | undefined;
  forEachRow(visit: RecordVisitor): void;
}

interface Line {
  text: string;
  number: number;
  offset: number;
}

const SAMPLE_LINES = 1000;
const SAMPLE_CHARACTERS = 300_000;
const COMMENT =
  /^"?\s*(#(?!n\/a|num!|div\/0!|value!)|[%!^]|\/\/|track\s+\w+=|browser (position|hide|pack|full|dense) |sep=|@(hd|sq|rg|pg|co)\s)/i;
const DATED = /^\d+([-/.]\d+[-/.]|:\d)\d/;
const EMPTY = /^[\s,;|]*$/;
export const CHROMOSOME = /^(chr[\w.]+|[XYM]|MT|XY)$/i;
/** The chromosomes of other organisms, and of assemblies: II, 2L, Z, NC_000913.3, scaffold_12. */
export const SEQUENCE =
  /^(X{0,2}(IX|IV|V?I{1,3}|V)|XX|\d+[A-DLR]|[ZW]|MtDNA|Mito|Pt|[A-Z]{2}_?\d{6,}(\.\d+)?|([Ss]caffold|[Cc]ontig|ctg|LG)[_-]?\w+)$/;

/** The first lines that are neither blank nor comments. In a file with a [Data] section, those after its title. */
function sampleLines(text: string): { lines: Line[]; comments: Line[] } {
  let lines: Line[] = [];
  const comments: Line[] = [];
  forEachLine(text, (line, number, offset) => {
    if (/^"?\[data\]/i.test(line)) lines = [];
    else if (COMMENT.test(line)) comments.push({ text: line, number, offset });
    else if (!EMPTY.test(line)) lines.push({ text: line, number, offset });
    return lines.length >= SAMPLE_LINES || (lines.length >= 12 && offset - lines[0].offset > SAMPLE_CHARACTERS);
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
  // pandas numbers the columns that have no names.
  const counted = (row: string[]): boolean =>
    row.length > 1 && row.every((cell, i) => cell === (row[0] === "" ? (i ? `${i - 1}` : "") : `${i}`));
  const fractional = body.some((row) => row.some((cell) => looksNumeric(cell) && !/^-?\d+$/.test(cell)));
  return counted(rows[first]) && rows.length > first + 1 && (rows[first][0] === "" || (fractional && width > 2))
    ? first + 1
    : first;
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
  const titles = first - (header ? 1 : 0);
  if (titles > 0) note(`skipped ${titles} title line${titles > 1 ? "s" : ""} above the table`);

  const sample = rows.slice(first).filter((row) => row.length >= width);
  const mark = givenMark ?? detectDecimalMark(sample.flat(), delimiter);
  const start = lines[first];
  const comment = comments.findLast(({ number }) => number < start.number);
  const commented = comment && splitLine(comment.text.replace(/^\s*[#%]+\s*/, ""), delimiter);
  return {
    header,
    comment: commented?.length === width ? commented : undefined,
    width,
    sample,
    number: (cell) => parseNumber(cell, mark),
    forEachRow(visit) {
      let late = 0;
      const skip = (line: string): boolean => {
        if (!COMMENT.test(line)) return EMPTY.test(line);
        late++;
        return true;
      };
      forEachRecord(text.slice(start.offset), delimiter, start.number, skip, (found, line) => {
        const cells = withoutTrailingEmpties(found, width);
        if (width > 1 && cells.every((cell) => cell === "")) return;
        if (cells.length !== width)
          throw new InputError(`line ${line} has ${cells.length} cells, where the table has ${width}`);
        // Files that were joined end to end repeat their header.
        if (cells[0] !== header?.[0] || looksNumeric(cells[width - 1]) || cells.some((cell, i) => cell !== header[i]))
          visit(cells, line);
      });
      if (late > 0) note(`skipped ${late} comment line${late > 1 ? "s" : ""} among the rows`);
    },
  };
}
