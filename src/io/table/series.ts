// Reads the columns that have a role, and groups the rows into series. `segment`, `snp` and `recover` all read a table so.

import { InputError, type Note } from "../../base/errors.ts";
import { counted } from "../../base/words.ts";
import { GrowingArray } from "../growing.ts";
import { LIMITS, requireWithin } from "../limits.ts";
import { isMissing } from "../text/index.ts";
import { chromKey } from "./chromosomes.ts";
import { clearCodes, endsInSum } from "./codes.ts";
import { type Derivation, derivationsOf, extended } from "./derived.ts";
import type { TableOptions } from "./open.ts";
import { profile } from "./profile.ts";
import { assignRoles, describeRoles, type RoleOptions, type Roles } from "./roles.ts";
import { groupRows, type Series, splitSeries, unstack } from "./stacking.ts";
import type { Table } from "./table.ts";
import { type Clock, readTimes } from "./times.ts";

export interface Reading {
  roles: Roles;
  /** The columns that have a role, with an entry for each row. NaN is a missing number. */
  numbers: Float64Array[];
  texts: string[][];
  lines: Float64Array;
  /** Each row's position, or else its number. `places` puts them in order, and differs where a clock was set forward or back. */
  positions: Float64Array;
  places: Float64Array;
  clock?: Clock;
  series: Series[];
}

/** Labels that look the same are the same, whatever blanks and accents they were typed with. */
const asSeen = (label: string): string =>
  label
    .replace(/[\u200b\u2060\ufeff\u00ad]/g, "")
    .replace(/\s+/g, " ")
    .trim()
    .normalize("NFC");

/** Returns a reader of a column's labels. Where most are empty, each stands for the rows down to the next. */
function labelReader(table: Table, column: number): (cell: string) => string {
  const { sparse } = profile(table, column);
  let lastCell: string | undefined;
  let label = "";
  return (cell) => {
    if (cell === lastCell || (sparse && cell === "")) return label;
    lastCell = cell;
    // A spreadsheet may have written chromosome 7 as 7.0.
    label = /^\d+[.,]0+$/.test(cell) ? String(Number.parseInt(cell, 10)) : asSeen(cell);
    return label;
  };
}

function readColumns(table: Table, names: string[], numeric: number[], textual: number[]) {
  const lines = new GrowingArray();
  const growing = numeric.map(() => new GrowingArray());
  const readers = textual.map((i) => labelReader(table, i));
  const texts: string[][] = [];
  for (const i of textual) texts[i] = [];
  table.forEachRow((cells, line) => {
    lines.push(line);
    for (let k = 0; k < numeric.length; k++) {
      const cell = cells[numeric[k]];
      const value = table.number(cell);
      if (value === undefined) {
        const hint = /^[-+\d.,]+$/.test(cell) ? "; if the decimal mark was misjudged, give --decimal" : "";
        throw new InputError(
          `line ${line}, column "${names[numeric[k]]}": "${cell.slice(0, 40)}" is not a number${hint}`,
        );
      }
      growing[k].push(value);
    }
    for (let k = 0; k < textual.length; k++) texts[textual[k]].push(readers[k](cells[textual[k]]));
    if (lines.length * numeric.length > LIMITS.entries) requireWithin(Infinity, LIMITS.entries, "the number of values");
  });
  const numbers: Float64Array[] = [];
  for (const [k, i] of numeric.entries()) numbers[i] = growing[k].values;
  return { numbers, texts, lines: lines.values };
}

/** Among decimal points, a position of 2.241 next to one of 468 has a thousands separator that would misplace it. */
function requirePlainPositions(table: Table, { pos = -1, names }: Roles): void {
  const cells = table.sample.map((row) => row[pos] ?? "");
  const grouped = cells.filter((cell) => /^[1-9]\d{0,2}[.,]\d{3}$/.test(cell) && Number(table.number(cell)) < 1000);
  const whole = cells.filter((cell) => /^\d{1,3}$/.test(cell));
  if (grouped.length === 0 || grouped.length + whole.length < cells.length) return;
  if (whole.some((cell) => Number(cell) > Number(table.number(grouped[grouped.length - 1]))))
    throw new InputError(
      `column "${names[pos]}": "${grouped[0]}" seems to use the decimal mark as a thousands separator; write positions without one`,
    );
}

/** Groups the rows by sample and chromosome. 7 and chr7 are one chromosome, and a row on none is left out. */
function groupByLabels(rows: number[], samples: string[] | undefined, chroms: string[] | undefined): Series[] {
  const whole = [{ labels: [], chrom: "1", rows }];
  const bySample = samples ? splitSeries(whole, (row) => samples[row]) : whole;
  if (!chroms) return bySample;
  const keys = new Map([...new Set(chroms)].map((chrom) => [chrom, isMissing(chrom) ? "" : chromKey(chrom)]));
  return bySample.flatMap((series) =>
    [...groupRows(series.rows, (row) => keys.get(chroms[row]) ?? "")]
      .filter(([key]) => key !== "")
      .map(([, own]) => ({ ...series, chrom: chroms[own[0]], rows: own })),
  );
}

export interface SeriesOptions extends RoleOptions, Pick<TableOptions, "dateOrder"> {
  /** Columns to add to the table's own. */
  derivations?: Derivation[];
  /** Throws if the roles do not suit the caller. It is called before the rows are read. */
  check?(roles: Roles, table: Table): void;
  /** Whether the values are a kernel's, or another list that has no missing values, total or rows' names. */
  complete?: boolean;
}

export function readSeries(stored: Table, options: SeriesOptions, note: Note): Reading {
  const derivations = [...(options.derivations ?? []), ...derivationsOf(stored)];
  const table = extended(stored, derivations);
  const spent = derivations.flatMap(({ from }) => from);
  const ownNames = stored.header ?? Array.from({ length: stored.width }, (_, i) => `column${i + 1}`);
  const names = [...ownNames, ...derivations.flatMap((derivation) => derivation.names)];
  if (!options.column)
    requireWithin(
      names.length,
      LIMITS.columns,
      "the number of columns (--column picks some, and --transpose takes the rows)",
    );
  const roles = assignRoles(table, names, options, spent);
  options.check?.(roles, table);
  if (roles.signals.length === 0)
    throw new InputError(
      `no column looks like a signal; give --column, with one of: ${names.filter(Boolean).slice(0, 40).join(", ")}`,
    );
  requirePlainPositions(table, roles);

  const { pos, end, chrom, sample, gene, weight, depth, labels } = roles;
  const dated = pos !== undefined && profile(table, pos).clock;
  const index = pos === undefined ? roles.index : undefined;
  const present = (columns: (number | undefined)[]): number[] => [...new Set(columns)].filter((i) => i !== undefined);
  const { numbers, texts, lines } = readColumns(
    table,
    names,
    present([...roles.signals, dated ? undefined : pos, end, weight, depth]),
    present([chrom, sample, gene, index, dated ? pos : undefined, ...labels]),
  );
  const times = dated ? readTimes(texts[pos], lines, options.dateOrder, note) : undefined;
  const positions = times?.positions ?? numbers[pos ?? -1] ?? lines.map((_, row) => row + 1);
  const places = times?.elapsed ?? positions;
  const rows = [...lines.keys()];
  if (!options.complete && pos === undefined && roles.signals.every((i) => endsInSum(numbers[i])))
    note(`skipped line ${lines[rows.pop() ?? 0]}, which is the sum of those above it`);

  const grouped = groupByLabels(rows, texts[sample ?? -1], texts[chrom ?? -1]);
  const values = numbers[roles.signals[roles.signals.length - 1]];
  const { series, by } = unstack(
    grouped,
    { places, values, onGenome: chrom !== undefined },
    labels.map((i) => texts[i]),
  );
  requireWithin(series.length * roles.signals.length, LIMITS.tracks, "the number of samples times chromosomes");
  // Off a genome, a column that is constant within each of several series describes them, and is no signal.
  const describes = (i: number): boolean =>
    chrom === undefined &&
    series.length > 1 &&
    labels.includes(i) &&
    series.every(({ rows }) => rows.every((row) => texts[i][row] === texts[i][rows[0]]));
  const measured = roles.signals.filter((i) => !describes(i));
  const filled = measured.filter((i) => !numbers[i].every(Number.isNaN));
  if (filled.length === 0)
    throw new InputError(`every value of "${names[measured[0] ?? roles.signals[0]]}" is missing`);
  const found = { ...roles, signals: filled, labels: by?.map((k) => labels[k]) ?? [] };
  if (names.length > 1 && !(options.complete && options.column)) note(describeRoles(found, spent));
  if (by?.length === 0)
    note(`its positions repeat or start over, so it was split into ${counted(series.length, "part")}`);
  if (!options.complete) for (const i of filled) clearCodes(numbers[i], names[i], note);
  return { roles: found, numbers, texts, lines, positions, places, clock: times?.clock, series };
}
