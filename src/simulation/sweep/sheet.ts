// The table of a sweep, for people: a column for each value of one key, or else a row for each setting.

import { distinct, groupBy } from "../../base/lists.ts";
import type { Row } from "../../io/tables.ts";
import { keysOf, type Sweep } from "./keys.ts";

export type NameOf = (label: string) => string;

/** One cell of such a table, or a part of one. Its other fields say where it was measured. */
export type Entry = Row & { solver: string; text: string };

const HEADINGS: Record<string, string> = { matrix: "matrix", k_over_m: "K/M", m_over_n: "M/N" };

/** More values than this would not fit across a page. */
const MOST_ACROSS = 7;

function transposed(rows: Row[], heading: string): Row[] {
  const solvers = Object.keys(rows[0]).filter((key) => key !== heading);
  // An object puts whole numbers before its other keys. The space keeps them in order.
  return solvers.map((solver) => ({
    [heading]: solver,
    ...Object.fromEntries(rows.map((row) => [` ${row[heading]}`, row[solver]])),
  }));
}

/** `places` are the columns that tell settings apart besides the swept ones. Those that never vary are returned in words. */
export function sweepTable(
  entries: Entry[],
  places: string[],
  sweep: Sweep,
  nameOf: NameOf,
): { rows: Row[]; fixed: string[] } {
  const keys = keysOf(sweep);
  const unswept = places.filter((place) => place in entries[0] && keys.every(({ column }) => column !== place));
  const varying = unswept.filter((place) => entries.some((entry) => entry[place] !== entries[0][place]));
  const columns = [
    ...varying.map((column) => ({ column, heading: HEADINGS[column] })),
    ...keys.map(({ column, paths, title }) => ({
      column,
      heading: nameOf(paths[0]) === paths[0] ? title : nameOf(paths[0]),
    })),
  ];
  const blanks = Object.fromEntries(distinct(entries.map(({ solver }) => solver)).map((solver) => [solver, ""]));
  const rows = groupBy(entries, (entry) => columns.map(({ column }) => entry[column])).map((line) => ({
    ...Object.fromEntries(
      columns.map(({ column, heading }) => [
        heading,
        column === "matrix" ? nameOf(String(line[0].matrix)) : line[0][column],
      ]),
    ),
    ...blanks,
    ...Object.fromEntries(
      groupBy(line, ({ solver }) => solver).map((cell) => [cell[0].solver, cell.map(({ text }) => text).join(" ")]),
    ),
  }));
  const fixed = unswept.filter((place) => place !== "matrix" && !varying.includes(place));
  return {
    rows: columns.length === 1 && rows.length <= MOST_ACROSS ? transposed(rows, columns[0].heading) : rows,
    fixed: fixed.map((place) => `${HEADINGS[place]} = ${entries[0][place]}`),
  };
}

export const isSwept = (sweep: Sweep | undefined): sweep is Sweep => Object.keys(sweep ?? {}).length > 0;

/** Returns the entry of a prediction. A sweep's table is wide already, so there it joins its solver's cell. */
export const theoryEntry = (
  solver: string,
  text: string,
  sweep: Sweep | undefined,
): { solver: string; text: string } =>
  isSwept(sweep) ? { solver, text: `[${text}]` } : { solver: `${solver}, theory`, text };

export const describeTheory = (sweep: Sweep | undefined): string =>
  `${isSwept(sweep) ? "In brackets" : "theory"}: what state evolution predicts for long signals.`;
