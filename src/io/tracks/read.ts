import { z } from "zod";
import { InputError, type Note } from "../../base/errors.ts";
import { indices } from "../../base/random.ts";
import { label, suggest } from "../../base/validation.ts";
import { inFile } from "../bytes.ts";
import type { GrowingArray } from "../growing.ts";
import { LIMITS, requireWithin } from "../limits.ts";
import type { Table } from "../text/index.ts";
import { describe, looksLinear, looksUnfolded, requirePlainPositions, requireProbes } from "./checks.ts";
import { byChromosome, chromKey } from "./chromosomes.ts";
import { chooseColumns, columnOptions, type TrackColumns } from "./columns.ts";
import { axesOf, firstBaseOf, logOfZeroIn, titleOf, windowEnds } from "./conventions.ts";
import { isFreec, sampleName } from "./names.ts";
import { type Group, isSummary, type Placing, readGroups, readPlaces } from "./rows.ts";
import { openSource, sourceOptions } from "./source.ts";
import { readUnstacked } from "./stacking.ts";
import { type Clock, readTimes } from "./times.ts";
import type { Track } from "./track.ts";

export const trackOptions = {
  ...columnOptions,
  chrom: z
    .union([label.transform((one) => one.split(",")), z.array(label)])
    .optional()
    .describe("the chromosomes to keep"),
  positions: z.string().optional().describe("a file that gives each named probe its chromosome and position"),
  asProbes: z
    .boolean()
    .optional()
    .describe("take the rows as probes in order, though they look like segments or an unordered report"),
  dateOrder: z.enum(["dmy", "mdy"]).optional().describe("how to read a date such as 01/02/2024; detected by default"),
  ...sourceOptions,
};
export type TrackOptions = z.output<z.ZodObject<typeof trackOptions>>;

function keepChromosomes(groups: Group[], wanted: string[] | undefined): Group[] {
  const ordered = byChromosome(groups);
  const present = [...new Set(ordered.map(({ chrom }) => chrom))];
  for (const name of wanted ?? []) {
    if (!present.some((chrom) => chromKey(chrom) === chromKey(name)))
      throw new InputError(`--chrom: no chromosome "${name}"; ${suggest(name, present)}`);
  }
  return ordered.filter(({ chrom }) => wanted?.some((name) => chromKey(name) === chromKey(chrom)) ?? true);
}

type Read = Track & { column: number };

function toTracks(groups: Group[], { names, signals }: TrackColumns, note: Note): Read[] {
  const own = signals.map((i) => sampleName(names[i]));
  const labels = own.map((name, k) => (own.indexOf(name) === k ? name : `${name} (column ${signals[k] + 1})`));
  const bySample = new Map<string, Read[]>();
  const missingCode = isFreec(names) ? -1 : undefined;
  let missing = 0;
  let unsorted = false;
  for (const group of groups) {
    const places = group.positions.values;
    const order = indices(places.length);
    if (places.some((place, i) => i > 0 && place < places[i - 1])) {
      order.sort((a, b) => places[a] - places[b] || a - b);
      unsorted = true;
    }
    group.signals.forEach(({ values }, k) => {
      const kept = order.filter((i) => !Number.isNaN(values[i]) && values[i] !== missingCode);
      missing += order.length - kept.length;
      if (kept.length === 0) return;
      requireWithin(kept.length, LIMITS.length, `the number of probes on chromosome ${group.chrom}`);
      const pick = (from: Float64Array): Float64Array => new Float64Array(kept.length).map((_, i) => from[kept[i]]);
      const given = (column: GrowingArray): Float64Array | undefined =>
        column.length > 0 ? pick(column.values) : undefined;
      const sample =
        group.sample === undefined ? labels[k] : signals.length > 1 ? `${group.sample} ${labels[k]}` : group.sample;
      const positions = pick(places);
      if (!bySample.has(sample)) bySample.set(sample, []);
      bySample.get(sample)?.push({
        sample,
        column: signals[k],
        chrom: group.chrom,
        positions,
        ends: given(group.ends) ?? (missingCode ? windowEnds(positions) : positions),
        values: pick(values),
        weights: given(group.weights),
        depths: given(group.depths),
        genes: group.genes.length > 0 ? Array.from(kept, (i) => group.genes[i]) : undefined,
      });
    });
  }
  if (missing > 0)
    note(
      `skipped ${missing} missing value${missing > 1 ? "s" : ""}${missingCode ? ", which Control-FREEC writes as -1" : ""}`,
    );
  if (unsorted) note("sorted the rows by position");
  return [...bySample.values()].flat();
}

/** Dates are read in a pass of their own, since how to read one depends on all the others. */
function placingByTime(
  table: Table,
  columns: TrackColumns,
  { dateOrder }: TrackOptions,
  note: Note,
): { placing: Placing; clock: Clock } {
  const [texts, lines]: [string[], number[]] = [[], []];
  table.forEachRow((cells, line) => {
    if (isSummary(cells, columns)) return;
    texts.push(
      columns.times
        .map((i) => cells[i])
        .join(" ")
        .trim(),
    );
    lines.push(line);
  });
  const { positions, clock } = readTimes(texts, lines, dateOrder, note);
  return {
    clock,
    placing: (cells, row, { chrom }) => [chrom === undefined ? "1" : cells[chrom], positions[row - 1]],
  };
}

/** The tracks of a file, by sample and then in the natural order of chromosomes. */
export function readTracks(path: string, options: TrackOptions & { weightColumn?: string }, note: Note): Track[] {
  const places = options.positions === undefined ? undefined : readPlaces(options.positions, note);
  return inFile(path, () => {
    const source = openSource(path, options, note);
    const { table } = source;
    if (!options.column)
      requireWithin(
        table.width,
        LIMITS.columns,
        "the number of columns (--column picks some, and --transpose takes the rows)",
      );
    const chosen = chooseColumns(table, options);
    requireProbes(path, chosen, options);
    requirePlainPositions(table, chosen);
    const timed = chosen.times.length > 0 && !places ? placingByTime(table, chosen, options, note) : undefined;
    const byName: Placing | undefined =
      places && ((cells) => places.get(cells[chosen.marker ?? 0]) ?? ["", Number.NaN]);
    const { columns, groups, notes, stacking } = readUnstacked(chosen, (tried, tell) =>
      readGroups(source, tried, byName ?? timed?.placing, tell),
    );
    for (const text of [describe(columns), ...notes]) note(text);
    if (stacking)
      note(
        `warning: its positions ${stacking}, as if several series were stacked, and they were taken as one; --sample-column or --chrom-column names a column that tells them apart`,
      );
    const tracks = toTracks(keepChromosomes(groups, options.chrom), columns, note);
    if (tracks.length === 0) throw new InputError("every value is missing");
    if (looksLinear(tracks)) note("the values look linear rather than log2; they are used as they are");
    if (looksUnfolded(tracks, columns))
      note(
        "warning: the values look like raw B-allele frequencies, whose mean hides every change; keep the heterozygous probes and fold them, as |BAF - 0.5|",
      );
    const shared = {
      title: titleOf(path, source, columns),
      firstBase: places ? 1 : firstBaseOf(path, source, columns, tracks),
      clock: timed?.clock,
      logOfZero: logOfZeroIn(columns, tracks, note),
    } as const;
    const axes = axesOf(columns, tracks, columns.chrom !== undefined || places !== undefined);
    return tracks.map(({ column, ...track }) => ({ ...track, ...shared, axes: axes.get(column) }));
  });
}
