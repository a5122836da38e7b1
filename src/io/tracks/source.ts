// Opens a track file of any kind as a table with one row for each probe.
import { z } from "zod";
import { InputError, type Note } from "../../base/errors.ts";
import { label } from "../../base/validation.ts";
import { readBytes } from "../bytes.ts";
import { LIMITS } from "../limits.ts";
import { decodeText, findTable, type Table, textOptions } from "../text/index.ts";
import { isWig, samplesByLine, wigTable } from "./wig.ts";
import { isWorkbook, sheetText } from "./workbook.ts";

export const sourceOptions = {
  sheet: label.optional().describe("the sheet of a workbook, by name or number"),
  transpose: z.boolean().optional().describe("whether each signal runs along a row; detected by default"),
  ...textOptions,
};
type SourceOptions = z.output<z.ZodObject<typeof sourceOptions>> & { column?: string[] };

/** The table, and what the lines above it say. */
export interface TrackSource {
  table: Table;
  sample?: string;
  /** Where lines between the rows name the samples. */
  sampleAt?: (line: number) => string;
  /** The number of a chromosome's first base. */
  firstBase?: 0 | 1;
}

function transposed(table: Table): Table {
  const rows = table.header ? [table.header] : [];
  let last = 0;
  table.forEachRow((cells, line) => {
    rows.push(cells);
    last = line;
  });
  const column = (i: number): string[] => rows.map((row) => row[i]);
  const named = table.sample.every(([cell]) => table.number(cell) === undefined);
  const first = Number(named);
  return {
    header: named ? column(0) : rows.length > 1 ? rows.map((_, k) => `row${k + 1}`) : undefined,
    comment: undefined,
    width: rows.length,
    sample: Array.from({ length: Math.min(table.width - first, 1000) }, (_, i) => column(first + i)),
    number: table.number,
    forEachRow(visit) {
      for (let i = first; i < table.width; i++) visit(column(i), last);
    },
  };
}

/** A track has more probes than there are samples. With positions named in a header, the rows are probes in any case. */
function oriented(table: Table, { transpose, column }: SourceOptions, note: Note): Table {
  if (transpose !== undefined) return transpose ? transposed(table) : table;
  const { sample, width, header } = table;
  const placed = (header ?? table.comment)?.some((name) => /^(chr|pos|start)\D*$/i.test(name));
  const numeric = sample.every((row) => row.slice(1).every((cell) => table.number(cell) !== undefined));
  if (width <= sample.length || placed || !numeric) return table;
  // A single row of numbers is a column on its side.
  if (sample.length === 1) return transposed({ ...table, header: undefined });
  if (column || width < 10) return table;
  if (sample.length < 10 ? width >= 2 * sample.length : width >= 10 * sample.length) {
    note(`took each of its ${sample.length} rows as a signal; --no-transpose takes the columns`);
    return transposed(table);
  }
  note("warning: it has more columns than rows; if each signal runs along a row, give --transpose");
  return table;
}

export function openSource(path: string, options: SourceOptions, note: Note): TrackSource {
  const bytes = readBytes(path, LIMITS.textBytes);
  if (isWorkbook(bytes))
    return {
      table: oriented(
        findTable(sheetText(bytes, options.sheet, note), { ...options, delimiter: "tab" }, note),
        options,
        note,
      ),
    };
  if (options.sheet !== undefined) throw new InputError("--sheet is for a workbook, and this is not one");
  const text = decodeText(bytes, note, options.encoding);
  const sampleAt = samplesByLine(text);
  if (isWig(text))
    return {
      sampleAt,
      table: wigTable(text),
      firstBase: 1,
      sample: /^track\s.*\bname=(?:"([^"]+)"|(\S+))/im.exec(text.slice(0, 1e5))?.slice(1).join(""),
    };
  const table = oriented(findTable(text, options, note), options, note);
  // GATK's tables open with a SAM header.
  if (text.startsWith("@")) return { table, firstBase: 1, sample: /^@RG\s.*\bSM:([^\t\n]+)/m.exec(text)?.[1].trim() };
  const start = text.slice(0, 1e4);
  const coords =
    /^#track\s.*\bcoords=([01])/im.exec(start)?.[1] ?? (/^track\s.*type=bedgraph/im.test(start) ? "0" : undefined);
  return { table, sampleAt, firstBase: coords === undefined ? undefined : coords === "0" ? 0 : 1 };
}
