// Several series in one table must not be sorted into one. Their sign is that positions repeat, or start over.

import type { Note } from "../../base/errors.ts";
import { sum } from "../../base/vector.ts";
import type { TrackColumns } from "./columns.ts";
import type { Group } from "./rows.ts";

/** Arrays repeat up to a twentieth of their positions. Two series on one grid repeat half. */
const REPEATED = 0.2;
/** Rows in no order rise for two at a time. Series rise for longer than this. */
const SHORTEST_SERIES = 5;

type Stacking = "repeat" | "start over";

interface TableReading {
  columns: TrackColumns;
  groups: Group[];
  notes: string[];
  stacking: Stacking | undefined;
}

function repeatsIn(positions: Float64Array): number {
  const sorted = positions.some((place, i) => place < positions[i - 1]) ? positions.toSorted() : positions;
  let count = 0;
  for (let i = 1; i < sorted.length; i++) if (sorted[i] === sorted[i - 1]) count++;
  return count;
}

/** Whether the rows are a few rising runs, of which a good part lies among the positions of the run before. */
function startsOver(positions: Float64Array): boolean {
  let runs = 1;
  let overlapping = 0;
  let start = 0;
  let low = Infinity;
  let high = -Infinity;
  for (let i = 1; i < positions.length; i++) {
    if (positions[i] < positions[i - 1]) [runs, start, low, high] = [runs + 1, i, positions[start], positions[i - 1]];
    if (positions[i] >= low && positions[i] <= high) overlapping++;
  }
  return runs * SHORTEST_SERIES <= positions.length && overlapping > REPEATED * positions.length;
}

function stackingOf(groups: Group[]): Stacking | undefined {
  const all = groups.map(({ positions }) => positions.values);
  const total = sum(all.map(({ length }) => length));
  if (sum(all.map(repeatsIn)) > REPEATED * total) return "repeat";
  return sum(all.filter(startsOver).map(({ length }) => length)) > total / 2 ? "start over" : undefined;
}

/** The columns with `i` as the one that tells the series apart. Bins with no chromosome are on scaffolds. */
function splitBy(columns: TrackColumns, i: number): TrackColumns {
  const role =
    columns.chrom === undefined && (columns.end !== undefined || columns.sample !== undefined) ? "chrom" : "sample";
  return { ...columns, [role]: i, signals: columns.signals.filter((signal) => signal !== i) };
}

/**
 * Reads the groups, split by a further column if they are stacked and it unstacks them. On a chromosome, positions that only
 * start over may be two kinds of probe of one sample, so those are left together.
 */
export function readUnstacked(
  columns: TrackColumns,
  read: (columns: TrackColumns, note: Note) => Group[],
): TableReading {
  const attempt = (tried: TrackColumns): TableReading => {
    const notes: string[] = [];
    const groups = read(tried, (text) => notes.push(text));
    return { columns: tried, groups, notes, stacking: stackingOf(groups) };
  };
  const whole = attempt(columns);
  const open = columns.chrom === undefined || (whole.stacking === "repeat" && columns.sample === undefined);
  for (const i of whole.stacking && open ? columns.labels : []) {
    const split = attempt(splitBy(columns, i));
    const rows = sum(split.groups.map(({ positions }) => positions.length));
    if (!split.stacking && split.groups.length * SHORTEST_SERIES <= rows) return split;
  }
  return whole;
}
