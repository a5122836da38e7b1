// Columns that a table gives in another form: a date in parts, a region's name, or the counts of two alleles.

import { plain } from "./names.ts";
import type { Table } from "./table.ts";
import { clockOf } from "./times.ts";

/** New columns, and the columns that they stand in for. */
export interface Derivation {
  names: string[];
  from: number[];
  cells(row: string[], line: number): string[];
}

const columnNamed = ({ header = [] }: Table, pattern: RegExp): number =>
  header.findIndex((name) => pattern.test(plain(name)));

const DATE_PARTS = [
  /^(year|yr|yyyy)$/,
  /^(month|mo|mm)$/,
  /^(day|dy|dd|doy)$/,
  /^(hour|hr|hh)$/,
  /^(minute|min|mn)$/,
  /^(second|sec)$/,
];

function dateInParts(table: Table): Derivation | undefined {
  const parts = DATE_PARTS.map((part) => columnNamed(table, part));
  if (parts[0] < 0 || (parts[1] < 0 && parts[2] < 0)) return undefined;
  if (parts.some((i) => i >= 0 && table.number(table.sample[0][i]) === undefined)) return undefined;
  function cells(row: string[]): string[] {
    // With no month, the day counts from the first of January.
    const [year, month = 1, day = 1, ...time] = parts.map((i) => (i < 0 ? undefined : Number(table.number(row[i]))));
    const text = new Date(Date.UTC(Number(year), month - 1, day, ...time.map((part) => part ?? 0))).toJSON() ?? "";
    return [text.slice(0, parts[3] < 0 ? 10 : 19)];
  }
  return { names: ["date"], from: parts, cells };
}

/** A date beside a time of day. The date may be written only where it changes. */
function dateAndTime({ sample: [first], header }: Table): Derivation | undefined {
  const clocks = first.map(clockOf);
  const date = clocks.indexOf("date");
  const time = [date + 1, date - 1].find((i) => clocks[i] === "time") ?? -1;
  if (date < 0 || time < 0) return undefined;
  let day = "";
  function cells(row: string[]): string[] {
    day = row[date] || day;
    return [row[time] && `${day} ${row[time]}`];
  }
  return { names: [header?.[date] ?? "date"], from: [date, time], cells };
}

const REGION = /^(chr[\w.]+|\d+|[XYM]T?):([\d,]+)(?:[-\u2013]([\d,]+))?$/i;

/** Names such as chr1:1001-2000, in a table that has no other positions. */
function regionNames(table: Table): Derivation | undefined {
  const isRegion = (i: number): boolean =>
    table.sample.every((row) => REGION.test(row[i])) && !table.sample.every((row) => clockOf(row[i]));
  const i = [0, 1].find(isRegion);
  if (i === undefined || columnNamed(table, /^chr|^(pos|start)/) >= 0) return undefined;
  function cells(row: string[]): string[] {
    const [, chrom = "", start = "", end = start] = REGION.exec(row[i as number]) ?? [];
    return [chrom, start.replaceAll(",", ""), end.replaceAll(",", "")];
  }
  return { names: ["chromosome", "start", "end"], from: [i], cells };
}

function alleleCounts(table: Table): Derivation | undefined {
  const from = [/^t?ref(count|reads|depth)s?$/, /^t?alt(count|reads|depth)s?$/].map((name) => columnNamed(table, name));
  if (from.includes(-1)) return undefined;
  function cells(row: string[]): string[] {
    const [reference, other] = from.map((i) => Number(table.number(row[i])));
    // Millionths need no decimal mark.
    return [reference + other > 0 ? `${Math.round((1e6 * other) / (reference + other))}e-6` : ""];
  }
  return { names: ["BAF"], from, cells };
}

export const derivationsOf = (table: Table): Derivation[] =>
  [dateInParts, dateAndTime, regionNames, alleleCounts].flatMap((derive) => derive(table) ?? []);

/** Returns the table with the new columns on its right. */
export function extended(table: Table, derivations: Derivation[]): Table {
  if (derivations.length === 0) return table;
  const extend = (row: string[], line: number): string[] =>
    row.slice(0, table.width).concat(...derivations.map(({ cells }) => cells(row, line)));
  const sample = table.sample.map(extend);
  return {
    ...table,
    width: sample[0].length,
    sample,
    forEachRow: (visit) => table.forEachRow((row, line) => visit(extend(row, line), line)),
  };
}
