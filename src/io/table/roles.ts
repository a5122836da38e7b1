// Gives each column of a table its role: by the user's word, then by its name, then by its contents.

import { z } from "zod";
import { InputError } from "../../base/errors.ts";
import { label, suggest } from "../../base/validation.ts";
import { isNamed, type NameKind, plain, sampleName } from "./names.ts";
import { profile } from "./profile.ts";
import type { Table } from "./table.ts";

export const roleOptions = {
  column: z
    .union([label.transform((one) => [one]), z.array(label)])
    .optional()
    .describe("the signal columns, by name or number"),
  chromColumn: label.optional().describe("the column of chromosomes"),
  posColumn: label.optional().describe("the column of positions"),
  sampleColumn: label.optional().describe("the column of sample names, when samples are stacked"),
};
export type RoleOptions = z.output<z.ZodObject<typeof roleOptions>> & {
  weightColumn?: string;
  /** Columns that have another use. */
  except?: string[];
};

/** The columns that have each role, counted from 0. */
export interface Roles {
  names: string[];
  signals: number[];
  chrom?: number;
  /** The axis: positions, times or dates. */
  pos?: number;
  end?: number;
  sample?: number;
  /** The rows' numbers, or their names. */
  index?: number;
  /** What CNVkit's tables carry beside the signal. */
  weight?: number;
  gene?: number;
  depth?: number;
  /** Columns whose few values might name stacked series. */
  labels: number[];
}

/** Whole numbers with no more values than this may be copy numbers. With more, they are counts. */
const FEW_LEVELS = 8;

/** Returns the column that has this name, in any case, or this number. */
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

/** `spent` are the columns that others were derived from. */
export function assignRoles(table: Table, names: string[], options: RoleOptions, spent: number[] = []): Roles {
  const { header } = table;
  const of = names.map((_, i) => profile(table, i));
  const free = new Set(names.keys());
  const all = (test: (i: number) => unknown): number[] => [...free].filter(test);
  const take = (i: number | undefined): number | undefined => (i !== undefined && free.delete(i) ? i : undefined);
  const find = (test: (i: number) => unknown): number | undefined => take([...free].find(test));
  const given = (name: string | undefined, flag: string): number | undefined =>
    name === undefined ? undefined : take(resolve(name, names, flag));
  const is = (i: number, ...kinds: NameKind[]): boolean => isNamed(names[i], ...kinds);
  const named = (name: string): number | undefined => all((i) => plain(names[i]) === name)[0];

  // By the user's word. The one column of a table is its signal, whatever it is called.
  const asked =
    options.column?.flatMap((name) => given(name, "--column") ?? []) ??
    (names.length === 1 ? [take(0) ?? 0] : undefined);
  let chrom = given(options.chromColumn, "--chrom-column");
  let pos = given(options.posColumn, "--pos-column");
  let sample = given(options.sampleColumn, "--sample-column");
  let weight = options.weightColumn === "none" ? undefined : given(options.weightColumn, "--weight-column");
  for (const name of options.except ?? []) given(name, "column");
  for (const i of spent) free.delete(i);

  // By name. The last column that could be the signal is never given another role.
  const isIndex = (i: number): boolean => is(i, "index") && !of[i].fractional;
  const measures = (): number[] => all((i) => of[i].numeric && !isIndex(i) && !is(i, "quality"));
  const hasOther = (i: number): boolean => asked !== undefined || measures().some((other) => other !== i);
  const isLabel = (i: number): boolean =>
    of[i].repeats && !of[i].fractional && !of[i].clock && (!of[i].numeric || hasOther(i));
  const isTime = (i: number): boolean =>
    of[i].clock || (is(i, "time") && (of[i].ordered || /^time/i.test(names[i])) && hasOther(i));
  sample ??= find((i) => is(i, "sample") && isLabel(i));
  chrom ??= find((i) => is(i, "chrom") && !of[i].fractional && !of[i].clock && hasOther(i));
  // Off a genome, "position" is what was measured if there is a time, and it is out of order or nothing else was.
  const time = chrom === undefined && !of.some((one) => one.chromosomes && !one.numeric) ? all(isTime)[0] : undefined;
  const moves = (i: number): boolean =>
    time !== undefined && !(of[i].monotone && (asked || measures().some((other) => other !== i && other !== time)));
  pos ??= find((i) => is(i, "pos") && of[i].numeric && !moves(i));
  if (chrom === undefined) pos ??= find((i) => of[i].clock) ?? take(time);
  if (chrom === undefined) pos ??= find((i) => is(i, "axis") && of[i].monotone && hasOther(i));
  let end = find((i) => is(i, "end") && of[i].numeric);
  const index =
    find((i) => isIndex(i) && of[i].distinct && hasOther(i) && !of[i].clock) ??
    find((i) => is(i, "marker") && !isLabel(i));

  // By contents. An axis comes before the signal, or is whole where the signal is not.
  const isSpare = (i: number): boolean =>
    asked !== undefined || measures().some((other) => other > i || (of[i].whole && of[other].fractional));
  const isPlace = (i: number): boolean =>
    of[i]?.whole && !of[i].chromosomes && (i === pos || (free.has(i) && isSpare(i)));
  const endsBins = (i: number): boolean =>
    isPlace(i) && of[i].numbers.every((value, k) => value >= of[i - 1].numbers[k]);
  chrom ??= find(
    (i) =>
      (of[i].chromosomes && !of[i].numeric) ||
      // Numbers, and the names of other organisms, could be anything else too, so positions must follow them.
      (isPlace(i + 1) &&
        !is(i + 1, "time", "axis") &&
        (of[i].sequences ||
          (of[i].chromosomes && (of[i].blocks || of[i].sparse) && (of[i + 1].monotone || !header)))) ||
      // In BED, any name will do.
      (!header && !of[i].numeric && of[i].repeats && isPlace(i + 1) && endsBins(i + 2)),
  );
  const onGenome = chrom !== undefined;
  if (chrom !== undefined)
    pos ??= find((i) => i > (chrom as number) && of[i].whole && isSpare(i) && (i - 1 === chrom || of[i].monotone));
  if (onGenome) end ??= find((i) => i - 1 === pos && !header && endsBins(i));
  const isAxis = (i: number): boolean =>
    of[i].numeric &&
    !is(i, "logRatio") &&
    isSpare(i) &&
    (of[i].even || (of[i].monotone && (asked !== undefined || measures().some((other) => !of[other].monotone))));
  pos ??= find((i) => isAxis(i) && !of[i].counting) ?? find(isAxis);
  // With no positions, only its name can show that a column tells series apart.
  if (pos === undefined) sample ??= find((i) => is(i, "series") && isLabel(i));
  // Further axes are no signals.
  for (const i of all(
    (i) =>
      hasOther(i) &&
      (of[i].even || (isAxis(i) && (of[i].whole || is(i, "time", "axis"))) || (onGenome && is(i, "pos"))),
  ))
    if (hasOther(i)) free.delete(i);

  // Only on a genome is a weight sure to be a probe's, and not what was weighed.
  if (options.weightColumn === undefined && onGenome) weight = named("weight");
  const gene = named("gene") ?? all((i) => i - 1 === end && !of[i].numeric && (!header || is(i, "target")))[0];
  const labels = all((i) => isLabel(i) && i !== named("gene"));
  const ofProbes = onGenome || (index !== undefined && is(index, "marker"));
  const isOwn = (i: number): boolean => !(ofProbes && is(i, "companion", "alleles"));
  const isCount = (i: number): boolean =>
    of[i].whole && (!header || is(i, "count") || new Set(of[i].numbers).size > FEW_LEVELS);
  // The first of these that some column passes says which are signals. On a genome, counts lie behind any fractions.
  const preferences: ((i: number) => boolean)[] = [
    (i) => is(i, "logRatio"),
    (i) => ofProbes && is(i, "result"),
    (i) => isOwn(i) && onGenome && !isCount(i),
    (i) => is(i, "alleles") && onGenome,
    isOwn,
    (i) => i === named("depth"),
  ];
  const signals = asked ?? preferences.map((test) => measures().filter(test)).find(({ length }) => length > 0) ?? [];
  return {
    names,
    signals,
    chrom,
    pos,
    end,
    sample,
    index: index ?? all((i) => i === 0 && !of[i].numeric && of[i].distinct)[0],
    weight,
    gene,
    depth: onGenome ? named("depth") : undefined,
    labels,
  };
}

/** Says which columns were taken for what. */
export function describeRoles(
  { names, signals, chrom, pos, end, sample, weight, labels }: Roles,
  spent: number[],
): string {
  const list = (columns: number[]): string =>
    `${columns
      .slice(0, 12)
      .map((i) => `"${names[i]}"`)
      .join(", ")}${columns.length > 12 ? ", ..." : ""}`;
  const roles = Object.entries({
    chromosome: [chrom],
    position: [pos],
    end: [end],
    sample: [sample, ...labels],
    weight: [weight],
  })
    .map(([role, columns]) => ({ role, columns: columns.filter((i) => i !== undefined) }))
    .filter(({ columns }) => columns.length > 0);
  const used = new Set([...signals, ...spent, ...roles.flatMap(({ columns }) => columns)]);
  const unused = [...names.keys()].filter((i) => !used.has(i));
  const taken = roles.map(({ role, columns }) => `, ${role} ${list(columns)}`).join("");
  return `took signal ${list(signals)}${taken}${unused.length > 0 ? `; left ${list(unused)}` : ""}`;
}
