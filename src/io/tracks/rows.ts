// Reads the rows of a track, and groups them by sample and chromosome.
import { InputError, type Note } from "../../base/errors.ts";
import { inFile } from "../bytes.ts";
import { GrowingArray } from "../growing.ts";
import { LIMITS, requireWithin } from "../limits.ts";
import { isMissing, type Table } from "../text/index.ts";
import { chromKey } from "./chromosomes.ts";
import { chooseColumns, type TrackColumns } from "./columns.ts";
import { openSource, type TrackSource } from "./source.ts";

/** The rows of one chromosome, and of one sample if samples are stacked. A column that the file lacks stays empty. */
export interface Group {
  sample: string | undefined;
  chrom: string;
  positions: GrowingArray;
  ends: GrowingArray;
  weights: GrowingArray;
  depths: GrowingArray;
  genes: string[];
  signals: GrowingArray[];
}

/** Where a row lies, given its cells and its number among the rows. */
export type Placing = (cells: string[], row: number, columns: TrackColumns) => [chrom: string, pos: number];

const SUMMARY = /^((grand|sub) ?)?(totals?|sum|summe|gesamt|mean|average|median)\s*:?$/i;

/** Labels that look the same are the same, whatever blanks and accents they were typed with. */
const asSeen = (label: string): string =>
  label
    .replace(/[\u200b\u2060\ufeff\u00ad]/g, "")
    .replace(/\s+/g, " ")
    .trim()
    .normalize("NFC");

/** A row that a spreadsheet adds under a table, known by its first filled cell or its place. */
export function isSummary(cells: string[], { sample, chrom, pos }: TrackColumns): boolean {
  const first = cells[0] === "" ? cells.findIndex(Boolean) : 0;
  return (first !== sample && SUMMARY.test(cells[first])) || SUMMARY.test(cells[chrom ?? pos ?? -1] ?? "");
}

function numberAt(table: Table, { names }: TrackColumns, cells: string[], column: number, line: number): number {
  const value = table.number(cells[column]);
  if (value !== undefined) return value;
  const hint = /^[-+\d.,]+$/.test(cells[column]) ? "; if the decimal mark was misjudged, give --decimal" : "";
  throw new InputError(
    `line ${line}, column "${names[column]}": "${cells[column].slice(0, 40)}" is not a number${hint}`,
  );
}

/** The places of named probes. */
export function readPlaces(path: string, note: Note): Map<string, [chrom: string, pos: number]> {
  return inFile(path, () => {
    const { table } = openSource(path, {}, note);
    const columns = chooseColumns(table, { column: [] });
    const { marker, chrom, pos } = columns;
    if (marker === undefined || chrom === undefined || pos === undefined)
      throw new InputError("--positions needs the columns Name, Chr and Position");
    const places = new Map<string, [string, number]>();
    table.forEachRow((cells, line) =>
      places.set(cells[marker], [cells[chrom], numberAt(table, columns, cells, pos, line)]),
    );
    return places;
  });
}

/** Reads a table's rows into groups. Without `placing`, rows are placed by their columns, or else by their number. */
export function readGroups(
  { table, sampleAt }: TrackSource,
  columns: TrackColumns,
  placing: Placing | undefined,
  note: Note,
): Group[] {
  const groups = new Map<string, Group>();
  function groupOf(given: string | undefined, spelling: string, line: number): Group {
    // A spreadsheet may have written chromosome 7 as 7.0.
    const numbered = table.number(spelling);
    const sample = given && asSeen(given);
    const chrom = Number.isInteger(numbered) ? String(numbered) : asSeen(spelling);
    const key = `${sample}\n${chromKey(chrom)}`;
    const known = groups.get(key);
    if (known) return known;
    const [positions, ends, weights, depths] = [0, 1, 2, 3].map(() => new GrowingArray());
    const group = {
      sample,
      chrom,
      positions,
      ends,
      weights,
      depths,
      genes: [],
      signals: columns.signals.map(() => new GrowingArray()),
    };
    groups.set(key, group);
    requireWithin(
      groups.size * columns.signals.length,
      LIMITS.tracks,
      `line ${line}: the number of samples times chromosomes`,
    );
    return group;
  }

  let last: { sample?: string; chrom: string; group: Group } | undefined;
  let row = 0;
  let unplaced = 0;
  let summaries = 0;
  table.forEachRow((cells, line) => {
    if (isSummary(cells, columns)) {
      summaries++;
      return;
    }
    row++;
    const number = (column: number): number => numberAt(table, columns, cells, column, line);
    const [chrom, pos] = placing?.(cells, row, columns) ?? [
      columns.chrom === undefined ? "1" : cells[columns.chrom],
      columns.pos === undefined ? row : number(columns.pos),
    ];
    if (Number.isNaN(pos) || (chrom !== last?.chrom && isMissing(chrom))) {
      unplaced++;
      return;
    }
    const sample = columns.sample === undefined ? sampleAt?.(line) : cells[columns.sample];
    if (!last || chrom !== last.chrom || sample !== last.sample)
      last = { sample, chrom, group: groupOf(sample, chrom, line) };
    const { group } = last;
    group.positions.push(pos);
    if (columns.end !== undefined) group.ends.push(number(columns.end) || pos);
    if (columns.weight !== undefined) {
      const weight = number(columns.weight) || 0;
      if (weight < 0)
        throw new InputError(
          `line ${line}, column "${columns.names[columns.weight]}": a weight cannot be negative; --weight-column none ignores the column`,
        );
      group.weights.push(weight);
    }
    if (columns.depth !== undefined) group.depths.push(table.number(cells[columns.depth]) ?? Number.NaN);
    if (columns.gene !== undefined) group.genes.push(cells[columns.gene]);
    for (let k = 0; k < columns.signals.length; k++) group.signals[k].push(number(columns.signals[k]));
    if (row * columns.signals.length > LIMITS.entries) requireWithin(Infinity, LIMITS.entries, "the number of values");
  });
  const all = [...groups.values()];
  // A sample may be called Mean, but not one of a single row.
  const kept = all.filter(({ sample = "", positions }) => !(SUMMARY.test(sample) && positions.length === 1));
  summaries += all.length - kept.length;
  if (summaries > 0) note(`skipped ${summaries} row${summaries > 1 ? "s" : ""} of totals`);
  if (unplaced > 0) note(`skipped ${unplaced} rows with no chromosome or position`);
  return kept;
}
