import type { z } from "zod";
import { InputError } from "../../base/errors.ts";
import { suggest } from "../../base/validation.ts";
import type { expectation } from "../../io/config/index.ts";
import { type Field, formatCell, type ResultTables, type Row, stemOf } from "../../io/tables.ts";

export type Expectation = z.output<typeof expectation>;

export interface ExpectationResult {
  met: boolean;
  message: string;
}

function fileOf({ table }: Expectation, tables: object): string | undefined {
  return Object.keys(tables).find((file) => stemOf(file) === stemOf(table));
}

/** Catches a misspelt table or column before the run, not after it. */
export function checkNames(expectations: Expectation[], tables: ResultTables): void {
  expectations.forEach((wanted, k) => {
    const file = fileOf(wanted, tables);
    if (!file)
      throw new InputError(
        `expect[${k}].table: no table "${wanted.table}"; ${suggest(wanted.table, Object.keys(tables).map(stemOf))}`,
      );
    const columns = tables[file].isOpen ? undefined : Object.keys(tables[file].columns);
    const unknown = [wanted.column, ...Object.keys(wanted.where)].find(
      (column) => columns && !columns.includes(column),
    );
    if (unknown)
      throw new InputError(`expect[${k}]: ${file} has no column "${unknown}"; ${suggest(unknown, columns ?? [])}`);
  });
}

const same = (a: Field | undefined, b: Field): boolean => formatCell(a) === formatCell(b);

/** Every row that an expectation picks must meet it, and it must pick at least one. */
export function evaluate(wanted: Expectation, tables: Record<string, Iterable<Row>>): ExpectationResult {
  const { where, column, min, max, equals } = wanted;
  const picked = Object.entries(where);
  const file = fileOf(wanted, tables);
  const subject = `${file ?? wanted.table} ${column}${picked.length > 0 ? ` where ${picked.map((pair) => pair.join("=")).join(", ")}` : ""}`;
  const bounds = Object.entries({ "at least": min, "at most": max, "equal to": equals })
    .flatMap(([words, bound]) => (bound === undefined ? [] : `${words} ${bound}`))
    .join(" and ");
  const within = (value: Field | undefined): boolean =>
    (equals === undefined || same(value, equals)) &&
    (min === undefined || (typeof value === "number" && value >= min)) &&
    (max === undefined || (typeof value === "number" && value <= max));

  const values: (Field | undefined)[] = [];
  for (const row of file ? tables[file] : [])
    if (picked.every(([key, value]) => same(row[key], value))) values.push(row[column]);
  if (values.length === 0) return { met: false, message: `${subject}: no such row, expected ${bounds}` };
  const misses = values.filter((value) => !within(value));
  const shown = misses.length > 0 ? misses : values;
  const listed = `${shown
    .slice(0, 5)
    .map((value) => formatCell(value ?? "absent"))
    .join(", ")}${shown.length > 5 ? `, and ${shown.length - 5} more` : ""}`;
  return { met: misses.length === 0, message: `${subject}: ${listed}, expected ${bounds}` };
}
