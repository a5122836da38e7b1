// Decides what each column of a track holds: by the user's word, then by its name, then by its contents.

import { z } from "zod";
import { InputError } from "../../errors.ts";
import { label, suggest } from "../../validation.ts";
import { CHROMOSOME, type Table } from "../text/index.ts";
import { clockOf } from "./times.ts";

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
  /** In place of `pos`: a column of dates or times, or one of each. */
  times: number[];
  /** What CNVkit's tables carry beside the signal. */
  weight?: number;
  gene?: number;
  depth?: number;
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
  time: /^(t|time(stamp)?|year|day|frame|sec(ond)?s?)(s|ms|sec|min|h)?$/,
  segments: /^(nummark|nummarkers|numprobes|probes|segmean|segmentmean)$/,
};

const plain = (name: string): string => name.toLowerCase().replace(/[^\p{L}\p{N}]/gu, "");

/** A sample's name: its column's, less the suffix that PennCNV adds. */
export function sampleName(column: string): string {
  return column.replace(/(?<=.)\.log r ratio$/i, "");
}

/** Whether a column's name says what was measured, and not in which sample. */
export function isGeneric(column: string): boolean {
  return /^(log2?|log2?(copy|r)?ratio|ratio|lrr|logr|value|depth|coverage|counts?|signal|cn|copynumber|x|y|v\d|column\d+)$/.test(
    plain(column),
  );
}

/** Control-FREEC's ratio table, which marks a missing value by -1. */
export const isFreec = (names: string[]): boolean =>
  ["ratio", "medianratio"].every((name) => names.map(plain).includes(name));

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
    falling: numbers.length > 2 && numbers.every((value, k) => k === 0 || value < numbers[k - 1]),
    clock:
      text > numbers.length && cells.filter(clockOf).length > 0.8 * text ? cells.map(clockOf).find(Boolean) : undefined,
    counting: numbers.length > 2 && numbers.every((value, k) => value === numbers[0] + k),
    distinct: distinct > 0.9 * cells.length,
    varies: distinct > 1,
    repeats: distinct <= cells.length / 2,
    chromosomes: cells.every((cell) => CHROMOSOME.test(cell) || /^([1-9]|[12]\d)$/.test(cell)),
  };
}

export function chooseColumns(table: Table, options: ColumnOptions & { weightColumn?: string }): Columns {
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
  let weight = options.weightColumn === "none" ? undefined : given(options.weightColumn, "--weight-column");
  const sample = given(options.sampleColumn, "--sample-column") ?? find((i) => is("sample")(i) && profiles[i].repeats);
  chrom ??= find(is("chrom"));
  pos ??= find((i) => is("pos")(i) && profiles[i].numeric);
  pos ??= find((i) => is("time")(i) && profiles[i].falling);
  let end = find((i) => is("end")(i) && profiles[i].numeric);
  const marker = find(is("marker"));
  const named = (name: string): number | undefined => [...free].find((i) => plain(names[i]) === name);
  // Only among genomic columns is a weight sure to be a probe's, and not what was weighed.
  if (options.weightColumn === undefined && chrom !== undefined) weight = named("weight");
  // Beside a chromosome or named positions, a date is when the sample was taken.
  const open = pos === undefined ? (chrom === undefined ? [...names.keys()] : []) : [pos];
  const dated = open.find((i) => profiles[i].clock && profiles[i].varies);
  const times = dated === undefined ? [] : [dated];
  for (const i of [times[0] - 1, times[0] + 1]) {
    const both = [profiles[i]?.clock, profiles[times[0]]?.clock];
    if (times.length === 1 && both.includes("date") && both.includes("time"))
      times.splice(both[0] === "date" ? 0 : 1, 0, i);
  }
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
  pos ??= find((i) => placeLike(i) && !profiles[i].counting) ?? (times.length > 0 ? undefined : find(placeLike));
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

  const preferred = candidates().filter(isFreec(names) ? (i) => i === named("ratio") : is("signal"));
  const depth = named("depth");
  const signals =
    asked ?? [preferred, candidates(), depth === undefined ? [] : [depth]].find(({ length }) => length > 0) ?? [];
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
  const timed = pos === undefined || pos === dated;
  return {
    names,
    signals,
    chrom,
    pos: timed ? undefined : pos,
    times: timed ? times : [],
    weight,
    gene: named("gene"),
    depth,
    end,
    sample,
    marker,
    segmented: pos !== undefined && end !== undefined && names.some((_, i) => is("segments")(i)),
  };
}
