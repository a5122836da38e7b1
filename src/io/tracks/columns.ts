// Decides what each column of a track holds: by the user's word, then by its name, then by its contents.

import { z } from "zod";
import { InputError } from "../../errors.ts";
import { label, suggest } from "../../validation.ts";
import { CHROMOSOME, type Table } from "../text/index.ts";

export const columnOptions = {
  column: z
    .union([label.transform((one) => [one]), z.array(label)])
    .optional()
    .describe("the signal columns, by name or number"),
  chromColumn: label.optional().describe("the column of chromosomes"),
  posColumn: label.optional().describe("the column of positions"),
  sampleColumn: label.optional().describe("the column of sample names, when samples are stacked"),
};
export type ColumnOptions = z.output<z.ZodObject<typeof columnOptions>>;

export interface Columns {
  names: string[];
  signals: number[];
  chrom?: number;
  pos?: number;
  end?: number;
  sample?: number;
  /** The probes' names. */
  marker?: number;
  /** Whether the names are those of a file of segments. */
  segmented: boolean;
}

/** Tested against names in lower case, with everything but letters and digits removed. */
const NAMES = {
  chrom: /^(ch|chr|chrom|chromosome?|chr(om)?(osome)?(name|id)|seqnames?|contig)$/,
  pos: /^((physical|genomic|map|chr|chrom|probe)?(pos|position|start|loc|location|coordinate)(start|pos|position)?(bp|kb|mb)?|bp|mapinfo)$/,
  end: /^(chrom|pos|loc|probe)?(end|stop)(pos|position)?(bp|kb|mb)?$/,
  sample: /^(sample(id|name)?|patient|tumou?r(id|name)|id)$/,
  marker: /^(snpname|snp|name|probe(id|name)?|probesetid|marker|clone)$/,
  index: /^(|i|idx|index.*|rows?(id|names?|number)?|no|nr|spot|id|idref|unnamed\d+|bin)$/,
  signal: /(log2|log2?ratio|logrratio|lrr|logr)$|^value$/,
  auxiliary:
    /^(depth|weight|baf|gc|gccontent|rmask|spread|intensityonly|gcscore|noreplicates|annotator)$|ballelefreq|stddev$/,
  segments: /^(nummark|nummarkers|numprobes|probes|segmean|segmentmean)$/,
};

const plain = (name: string): string => name.toLowerCase().replace(/[^\p{L}\p{N}]/gu, "");

/** A sample's name: its column's, less the suffix that PennCNV adds. */
export function sampleName(column: string): string {
  return column.replace(/(?<=.)\.log r ratio$/i, "");
}

function resolve(wanted: string, names: string[], flag: string): number {
  const tests = [
    (name: string) => name === wanted,
    (name: string) => name !== "" && [name, sampleName(name)].map(plain).includes(plain(wanted)),
  ];
  for (const test of tests) {
    const matches = names.flatMap((name, i) => (test(name) ? [i] : []));
    if (matches.length > 1)
      throw new InputError(
        `columns ${matches.map((i) => i + 1).join(" and ")} are both named "${wanted}"; give ${flag} a number`,
      );
    if (matches.length === 1) return matches[0];
  }
  if (/^\d+$/.test(wanted) && Number(wanted) >= 1 && Number(wanted) <= names.length) return Number(wanted) - 1;
  throw new InputError(`${flag}: no column "${wanted}"; ${suggest(wanted, names.filter(Boolean))}`);
}

/** What the first rows of a column look like. */
function profile(table: Table, i: number) {
  const cells = table.sample.map((row) => row[i]);
  const parsed = cells.map(table.number);
  const numbers = parsed.filter((value): value is number => Number.isFinite(value));
  const text = parsed.filter((value) => value === undefined).length;
  const whole = numbers.length > 0 && numbers.every((value) => Number.isInteger(value) && value >= 0);
  const rises = numbers.filter((value, k) => k > 0 && value > numbers[k - 1]).length;
  const distinct = new Set(cells).size;
  return {
    numbers,
    numeric: numbers.length >= text,
    whole,
    rising: numbers.length > 2 && rises >= (whole ? 0.8 : 0.98) * (numbers.length - 1) && distinct > 0.8 * cells.length,
    counting: numbers.length > 2 && numbers.every((value, k) => value === numbers[0] + k),
    distinct: distinct > 0.9 * cells.length,
    repeats: distinct <= cells.length / 2,
    chromosomes: cells.every((cell) => CHROMOSOME.test(cell) || /^([1-9]|[12]\d)$/.test(cell)),
  };
}

export function chooseColumns(table: Table, options: ColumnOptions): Columns {
  const known = (names: string[] | undefined): boolean =>
    names?.some((name) => [NAMES.chrom, NAMES.pos, NAMES.signal].some((role) => role.test(plain(name)))) ?? false;
  const header = table.header ?? (known(table.comment) ? table.comment : undefined);
  const names = header ?? Array.from({ length: table.width }, (_, i) => `column${i + 1}`);
  const profiles = names.map((_, i) => profile(table, i));
  const free = new Set(names.keys());
  const take = (i: number | undefined): number | undefined => (i !== undefined && free.delete(i) ? i : undefined);
  const find = (test: (i: number) => boolean): number | undefined => take([...free].find(test));
  const given = (name: string | undefined, flag: string): number | undefined =>
    name === undefined ? undefined : take(resolve(name, names, flag));
  const is = (role: keyof typeof NAMES) => (i: number) => NAMES[role].test(plain(names[i]));

  const asked = options.column?.flatMap((name) => given(name, "--column") ?? []);
  let chrom = given(options.chromColumn, "--chrom-column");
  let pos = given(options.posColumn, "--pos-column");
  const sample = given(options.sampleColumn, "--sample-column") ?? find((i) => is("sample")(i) && profiles[i].repeats);
  chrom ??= find(is("chrom"));
  pos ??= find((i) => is("pos")(i) && profiles[i].numeric);
  let end = find((i) => is("end")(i) && profiles[i].numeric);
  const marker = find(is("marker"));
  for (const i of [...free]) if (is("index")(i) || is("sample")(i) || is("pos")(i)) free.delete(i);

  // Unnamed columns. The last one that could be the signal is never given another role.
  const candidates = (): number[] => [...free].filter((i) => profiles[i].numeric && !is("auxiliary")(i));
  const spare = (i: number): boolean =>
    asked !== undefined ||
    candidates().some((other) => other > i) ||
    (profiles[i].whole && candidates().some((other) => !profiles[other].whole));
  const placeLike = (i: number): boolean => {
    const { rising, whole, distinct } = profiles[i];
    return (
      spare(i) &&
      !is("signal")(i) &&
      (rising || (whole && distinct && candidates().some((other) => !profiles[other].whole)))
    );
  };
  chrom ??= find(
    (i) =>
      profiles[i].chromosomes &&
      (!profiles[i].numeric ||
        (!profiles[i].counting &&
          free.has(i + 1) &&
          spare(i + 1) &&
          (placeLike(i + 1) || (!header && profiles[i + 1].whole && !profiles[i + 1].chromosomes)))),
  );
  if (!header && chrom !== undefined) pos ??= find((i) => i === (chrom as number) + 1 && profiles[i].whole && spare(i));
  pos ??= find((i) => placeLike(i) && !profiles[i].counting) ?? find(placeLike);
  const starts = pos === undefined ? [] : profiles[pos].numbers;
  end ??= find(
    (i) =>
      !header &&
      i - 1 === pos &&
      spare(i) &&
      profiles[i].whole &&
      profiles[i].numbers.every((value, k) => value >= starts[k]),
  );
  for (const i of candidates()) if (placeLike(i)) free.delete(i);

  const preferred = candidates().filter(is("signal"));
  const depth = [...free].filter((i) => plain(names[i]) === "depth");
  const signals = asked ?? [preferred, candidates(), depth].find(({ length }) => length > 0) ?? [];
  const [only] = signals;
  if (
    !asked &&
    signals.length === 1 &&
    !is("signal")(only) &&
    profiles[only].whole &&
    profiles[only].rising &&
    profiles[only].numbers.length > 9
  ) {
    throw new InputError(
      `"${names[only]}" only rises, as an index or a position does; if it is the signal, give --column ${only + 1}`,
    );
  }
  if (!header && signals.length === 1) names[only] = "value";
  return {
    names,
    signals,
    chrom,
    pos,
    end,
    sample,
    marker,
    segmented: pos !== undefined && end !== undefined && names.some((_, i) => is("segments")(i)),
  };
}
