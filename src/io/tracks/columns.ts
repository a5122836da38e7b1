// Decides what each column of a track holds: by the user's word, then by its name, then by its contents.

import { z } from "zod";
import { InputError } from "../../base/errors.ts";
import { label, suggest } from "../../base/validation.ts";
import type { Table } from "../text/index.ts";
import { isFreec, NAMES, plain, sampleName } from "./names.ts";
import { profile } from "./profile.ts";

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

export interface TrackColumns {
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
  /** Columns with no role, whose few values might name stacked series. */
  labels: number[];
  /** Whether the file names its columns. */
  headed: boolean;
  /** Whether the names are those of a file of segments. */
  segmented: boolean;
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

export function chooseColumns(table: Table, options: ColumnOptions & { weightColumn?: string }): TrackColumns {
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
  let sample = given(options.sampleColumn, "--sample-column") ?? find((i) => is("sample")(i) && profiles[i].repeats);
  chrom ??= find((i) => is("chrom")(i) && !profiles[i].fractional);
  // Off a genome, time is the axis if "position" is out of order or is all that there is to measure.
  const isTime = (i: number): boolean =>
    (is("time")(i) && (profiles[i].ordered || profiles[i].falling)) || Boolean(profiles[i].clock && profiles[i].varies);
  const isMeasure = (i: number): boolean =>
    profiles[i].numeric && !isTime(i) && !is("index")(i) && !is("series")(i) && !is("sample")(i);
  const others = (i: number): boolean =>
    asked !== undefined || [...free].some((other) => other !== i && isMeasure(other));
  const inTime =
    chrom === undefined &&
    pos === undefined &&
    [...free].some(isTime) &&
    !profiles.some((one) => one.chromosomes && !one.numeric);
  const moving = new Set(
    [...free].filter((i) => inTime && is("pos")(i) && !(others(i) && (profiles[i].ordered || profiles[i].falling))),
  );
  const isPlace = (i: number): boolean => is("pos")(i) && !moving.has(i);
  pos ??= find((i) => isPlace(i) && profiles[i].numeric);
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
  for (const i of [...free]) if (is("index")(i) || is("sample")(i) || isPlace(i)) free.delete(i);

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
      !moving.has(i) &&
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
  // Other organisms' names could be anything else too, so positions must follow them. In BED, any name does.
  const bins = (i: number): boolean =>
    !header &&
    Boolean(profiles[i + 1]?.whole) &&
    spare(i + 1) &&
    profiles[i + 1].numbers.every((end, k) => end > profiles[i].numbers[k]);
  chrom ??= find(
    (i) =>
      profiles[i + 1]?.whole &&
      ((profiles[i].sequences && (i + 1 === pos || spare(i + 1)) && !is("time")(i + 1)) ||
        (!profiles[i].numeric && profiles[i].repeats && bins(i + 1))),
  );
  if (!header && chrom !== undefined) pos ??= find((i) => i === (chrom as number) + 1 && profiles[i].whole && spare(i));
  pos ??= find((i) => placeLike(i) && !profiles[i].counting) ?? (times.length > 0 ? undefined : find(placeLike));
  if (times.length === 0) pos ??= find((i) => is("time")(i) && profiles[i].ordered && others(i));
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
  const isSeries = (i: number): boolean =>
    is("series")(i) && profiles[i].repeats && !profiles[i].fractional && (!profiles[i].numeric || others(i));
  // With no positions, only its name can show that a column tells series apart.
  if (pos === undefined && times.length === 0) sample ??= find(isSeries);
  const gene =
    named("gene") ?? [...free].find((i) => i - 1 === end && !profiles[i].numeric && (!header || is("target")(i)));
  const isLabel = (i: number): boolean =>
    !profiles[i].numeric && profiles[i].repeats && !profiles[i].clock && i !== named("gene");
  const unused = [...free, ...(marker === undefined ? [] : [marker])];
  const labels = [...new Set([...unused.filter(isSeries), ...unused.filter(isLabel)])];

  const preferred = candidates().filter(isFreec(names) ? (i) => i === named("ratio") : is("signal"));
  const depth = named("depth");
  const signals =
    asked ?? [preferred, candidates(), depth === undefined ? [] : [depth]].find(({ length }) => length > 0) ?? [];
  const [only] = signals;
  if (
    !asked &&
    signals.length === 1 &&
    !is("signal")(only) &&
    !moving.has(only) &&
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
    gene,
    labels,
    headed: header !== undefined,
    depth,
    end,
    sample,
    marker,
    segmented: pos !== undefined && end !== undefined && names.some((_, i) => is("segments")(i)),
  };
}
