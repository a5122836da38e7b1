// Several series in one table must not be sorted into one. Their sign is that positions repeat, or start over.

import { counter } from "../../base/lists.ts";
import { sum } from "../../base/vector.ts";

/** The rows of one sample on one chromosome, in the file's order. */
export interface Series {
  /** The labels that name its sample. */
  labels: string[];
  chrom: string;
  rows: number[];
}

/** Arrays repeat up to a twentieth of their positions. Two series on one grid repeat half. */
const REPEATED = 0.2;
/** Rows in no order run one way for two at a time. Series run for longer than this. */
const SHORTEST_SERIES = 5;
/** Series differ if sorting them into one makes neighbours differ this many times as much. */
const ROUGHER = 1.25;
/** No more columns than this are tried as labels. */
const MOST_LABELS = 5;

/** Returns the groups of rows that have one label. */
export function groupRows(rows: number[], labelOf: (row: number) => string): Map<string, number[]> {
  const groups = new Map<string, number[]>();
  for (const row of rows) if (!groups.get(labelOf(row))?.push(row)) groups.set(labelOf(row), [row]);
  return groups;
}

export const splitSeries = (all: Series[], labelOf: (row: number) => string): Series[] =>
  all.flatMap((series) =>
    [...groupRows(series.rows, labelOf)].map(([label, rows]) => ({
      ...series,
      labels: [...series.labels, label],
      rows,
    })),
  );

/** Returns the rows in order of position. */
export const inOrder = (rows: number[], places: Float64Array): number[] =>
  rows.some((row, k) => places[row] < places[rows[k - 1]]) ? rows.toSorted((a, b) => places[a] - places[b]) : rows;

/** Numbers each row by its run. A run ends where the positions go back among those that it has passed. */
function runsOf(rows: number[], places: Float64Array): number[] {
  const way = Math.sign(sum(rows.map((row, k) => Math.sign(places[row] - places[rows[k - 1]]) || 0)));
  let run = 1;
  return rows.map((row, k) => (way * (places[row] - places[rows[k - 1]]) < 0 ? ++run : run));
}

function repeats({ rows }: Series, places: Float64Array): number {
  return inOrder(rows, places).filter((row, k, sorted) => places[row] === places[sorted[k - 1]]).length;
}

/** Whether the rows are a few long runs which, once sorted, keep giving way to one another. */
function startsOver({ rows }: Series, places: Float64Array): boolean {
  if (inOrder(rows, places) === rows) return false;
  const runs = runsOf(rows, places);
  const count = runs[runs.length - 1];
  if (count === 1 || count * SHORTEST_SERIES > rows.length) return false;
  const sorted = [...rows.keys()].sort((a, b) => places[rows[a]] - places[rows[b]]);
  return sorted.filter((k, j) => runs[k] !== runs[sorted[j - 1]]).length > Math.max(REPEATED * rows.length, count);
}

const rowCount = (all: Series[]): number => sum(all.map(({ rows }) => rows.length));

/** The mean difference between neighbours. */
function roughness(all: Series[], places: Float64Array, values: Float64Array): number {
  const steps = all.flatMap(({ rows }) =>
    inOrder(rows, places).map((row, k, sorted) => values[row] - values[sorted[k - 1]]),
  );
  return sum(steps.map((step) => Math.abs(step) || 0)) / steps.filter(Number.isFinite).length;
}

/**
 * Splits stacked series by the fewest `labels` that cure the stacking, or else by their runs or their turns. Where the positions
 * could be those of one series, as with two kinds of probe on a chromosome, they are split only if their `values` differ.
 */
export function unstack(
  all: Series[],
  { places, values, onGenome }: { places: Float64Array; values: Float64Array; onGenome: boolean },
  labels: string[][],
): { series: Series[]; by?: number[] } {
  const repeat = (some: Series[]): boolean => sum(some.map((one) => repeats(one, places))) > REPEATED * rowCount(some);
  const restart = (some: Series[]): boolean =>
    rowCount(some.filter((one) => startsOver(one, places))) > rowCount(some) / 2;
  const [repeated, restarted] = [repeat(all), restart(all)];
  if (!repeated && !restarted) return { series: all };
  const isCure = (split: Series[], isSure: boolean): boolean =>
    split.length * SHORTEST_SERIES <= rowCount(all) &&
    !repeat(split) &&
    !restart(split) &&
    (isSure || roughness(all, places, values) > ROUGHER * roughness(split, places, values));
  const subsets: number[][] = [[]];
  for (let k = 0; k < Math.min(labels.length, MOST_LABELS); k++) subsets.push(...subsets.map((one) => [...one, k]));
  for (const by of subsets.slice(1).sort((a, b) => a.length - b.length)) {
    const series = by.reduce((split, k) => splitSeries(split, (row) => labels[k][row]), all);
    if (isCure(series, repeated || !onGenome)) return { series, by };
  }
  const numbers = new Int32Array(places.length);
  for (const { rows } of all) {
    const turn = counter<number>();
    for (const [k, number] of (restarted ? runsOf(rows, places) : rows.map((row) => turn(places[row]))).entries())
      numbers[rows[k]] = number;
  }
  const series = splitSeries(all, (row) => `series ${numbers[row]}`);
  return isCure(series, restarted && (repeated || !onGenome)) ? { series, by: [] } : { series: all };
}
