import { z } from "zod";
import type { Note } from "../../errors.ts";
import { InputError } from "../../errors.ts";
import { indices } from "../../numerics/random.ts";
import { label, suggest } from "../../validation.ts";
import { inFile, readBytes } from "../bytes.ts";
import { digestOf } from "../digest.ts";
import { GrowingArray } from "../growing.ts";
import { LIMITS, requireWithin } from "../limits.ts";
import { decodeText, findTable, isMissing, type Table, textOptions } from "../text/index.ts";
import { describe, looksLinear, requirePlainPositions, requireProbes } from "./checks.ts";
import { chromKey, compareChromosomes } from "./chromosomes.ts";
import { type Columns, chooseColumns, columnOptions, sampleName } from "./columns.ts";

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
  ...textOptions,
};
export type TrackOptions = z.output<z.ZodObject<typeof trackOptions>>;

/** One sample on one chromosome, in order of position, with no missing values. */
export interface Track {
  sample: string;
  chrom: string;
  positions: Float64Array;
  /** Where each probe ends; its position, if the file does not say. */
  ends: Float64Array;
  values: Float64Array;
}

/** The rows of one chromosome, and of one sample if samples are stacked. */
interface Group {
  sample: string | undefined;
  chrom: string;
  positions: GrowingArray;
  ends: GrowingArray;
  signals: GrowingArray[];
}

type Places = Map<string, [chrom: string, pos: number]>;

function openTable(path: string, options: TrackOptions, note: Note): Table {
  const table = findTable(decodeText(readBytes(path, LIMITS.textBytes), note, options.encoding), options, note);
  const [row] = table.sample;
  const named = table.header?.some((name) => /^(chr|pos)/i.test(name));
  if (
    table.sample.length > 1 ||
    table.width === 1 ||
    named ||
    row.slice(1).some((cell) => table.number(cell) === undefined)
  )
    return table;
  // A single row of numbers is a column on its side.
  const header = table.number(row[0]) === undefined ? [row[0]] : undefined;
  const cells = row.slice(header ? 1 : 0, table.width);
  let line = 0;
  table.forEachRow((_, number) => {
    line = number;
  });
  const forEachRow: Table["forEachRow"] = (visit) => {
    for (const cell of cells) visit([cell], line);
  };
  return {
    ...table,
    header,
    comment: undefined,
    width: 1,
    sample: cells.slice(0, 1000).map((cell) => [cell]),
    forEachRow,
  };
}

function numberAt(table: Table, { names }: Columns, cells: string[], column: number, line: number): number {
  const value = table.number(cells[column]);
  if (value !== undefined) return value;
  const hint = /^[-+\d.,]+$/.test(cells[column]) ? "; if the decimal mark was misjudged, give --decimal" : "";
  throw new InputError(
    `line ${line}, column "${names[column]}": "${cells[column].slice(0, 40)}" is not a number${hint}`,
  );
}

function readPlaces(path: string, note: Note): Places {
  return inFile(path, () => {
    const table = openTable(path, {}, note);
    const columns = chooseColumns(table, { column: [] });
    const { marker, chrom, pos } = columns;
    if (marker === undefined || chrom === undefined || pos === undefined)
      throw new InputError("--positions needs the columns Name, Chr and Position");
    const places: Places = new Map();
    table.forEachRow((cells, line) =>
      places.set(cells[marker], [cells[chrom], numberAt(table, columns, cells, pos, line)]),
    );
    return places;
  });
}

function readGroups(table: Table, columns: Columns, places: Places | undefined, note: Note): Group[] {
  const groups = new Map<string, Group>();
  let group: Group | undefined;
  let spelling: string | undefined;
  let row = 0;
  let unplaced = 0;
  table.forEachRow((cells, line) => {
    row++;
    const number = (column: number | undefined, otherwise: number): number =>
      column === undefined ? otherwise : numberAt(table, columns, cells, column, line);
    const [chrom, pos] = places
      ? (places.get(cells[columns.marker ?? 0]) ?? ["", Number.NaN])
      : [columns.chrom === undefined ? "1" : cells[columns.chrom], number(columns.pos, row)];
    if (Number.isNaN(pos) || (chrom !== spelling && isMissing(chrom))) {
      unplaced++;
      return;
    }
    const sample = columns.sample === undefined ? undefined : cells[columns.sample];
    if (!group || chrom !== spelling || sample !== group.sample) {
      // A spreadsheet may have written chromosome 7 as 7.0.
      const numbered = table.number(chrom);
      const name = Number.isInteger(numbered) ? String(numbered) : chrom;
      const key = `${sample}\n${chromKey(name)}`;
      group = groups.get(key) ?? {
        sample,
        chrom: name,
        positions: new GrowingArray(),
        ends: new GrowingArray(),
        signals: columns.signals.map(() => new GrowingArray()),
      };
      groups.set(key, group);
      spelling = chrom;
      requireWithin(
        groups.size * columns.signals.length,
        LIMITS.tracks,
        `line ${line}: the number of samples times chromosomes`,
      );
    }
    group.positions.push(pos);
    if (columns.end !== undefined) group.ends.push(number(columns.end, pos) || pos);
    for (let k = 0; k < columns.signals.length; k++) group.signals[k].push(number(columns.signals[k], 0));
    if (row * columns.signals.length > LIMITS.entries) requireWithin(Infinity, LIMITS.entries, "the number of values");
  });
  if (unplaced > 0) note(`skipped ${unplaced} rows with no chromosome or position`);
  return [...groups.values()];
}

function keepChromosomes(groups: Group[], wanted: string[] | undefined): Group[] {
  const present = [...new Set(groups.map(({ chrom }) => chrom))].sort(compareChromosomes);
  for (const name of wanted ?? []) {
    if (!present.some((chrom) => chromKey(chrom) === chromKey(name)))
      throw new InputError(`--chrom: no chromosome "${name}"; ${suggest(name, present)}`);
  }
  return groups
    .filter(({ chrom }) => wanted?.some((name) => chromKey(name) === chromKey(chrom)) ?? true)
    .sort((a, b) => compareChromosomes(a.chrom, b.chrom));
}

function toTracks(groups: Group[], { names, signals }: Columns, note: Note): Track[] {
  const own = signals.map((i) => sampleName(names[i]));
  const labels = own.map((name, k) => (own.indexOf(name) === k ? name : `${name} (column ${signals[k] + 1})`));
  const bySample = new Map<string, Track[]>();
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
      const kept = order.filter((i) => !Number.isNaN(values[i]));
      missing += order.length - kept.length;
      if (kept.length === 0) return;
      requireWithin(kept.length, LIMITS.length, `the number of probes on chromosome ${group.chrom}`);
      const pick = (from: Float64Array): Float64Array => new Float64Array(kept.length).map((_, i) => from[kept[i]]);
      const sample =
        group.sample === undefined ? labels[k] : signals.length > 1 ? `${group.sample} ${labels[k]}` : group.sample;
      const positions = pick(places);
      if (!bySample.has(sample)) bySample.set(sample, []);
      bySample.get(sample)?.push({
        sample,
        chrom: group.chrom,
        positions,
        ends: group.ends.length > 0 ? pick(group.ends.values) : positions,
        values: pick(values),
      });
    });
  }
  if (missing > 0) note(`skipped ${missing} missing value${missing > 1 ? "s" : ""}`);
  if (unsorted) note("sorted the rows by position");
  return [...bySample.values()].flat();
}

/** The tracks of a file, by sample and then in the natural order of chromosomes. */
export function readTracks(path: string, options: TrackOptions, note: Note): Track[] {
  const places = options.positions === undefined ? undefined : readPlaces(options.positions, note);
  return inFile(path, () => {
    const table = openTable(path, options, note);
    if (!options.column)
      requireWithin(
        table.width,
        LIMITS.columns,
        "the number of columns (a track runs down a column; --column picks some)",
      );
    const columns = chooseColumns(table, options);
    requireProbes(path, columns, options);
    requirePlainPositions(table, columns);
    note(describe(columns));
    const tracks = toTracks(keepChromosomes(readGroups(table, columns, places, note), options.chrom), columns, note);
    if (tracks.length === 0) throw new InputError("every value is missing");
    if (looksLinear(tracks)) note("the values look linear rather than log2; they are used as they are");
    return tracks;
  });
}

export function digestTracks(tracks: readonly Track[]): string {
  return digestOf(tracks.flatMap(({ sample, chrom, positions, values }) => [sample, chrom, positions, values]));
}
