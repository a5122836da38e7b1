// What the contents of a column say.

import { CHROMOSOME, SEQUENCE, type Table } from "../text/index.ts";
import { clockOf } from "./times.ts";

/** What the first rows of a column look like. */
export function profile(table: Table, i: number) {
  const cells = table.sample.map((row) => row[i]);
  const parsed = cells.map(table.number);
  const numbers = parsed.filter((value): value is number => Number.isFinite(value));
  const text = parsed.filter((value) => value === undefined).length;
  const whole = numbers.length > 0 && numbers.every((value) => Number.isInteger(value) && value >= 0);
  const rises = numbers.filter((value, k) => k > 0 && value > numbers[k - 1]).length;
  const falls = numbers.filter((value, k) => k > 0 && value < numbers[k - 1]).length;
  const distinct = new Set(cells).size;
  return {
    numbers,
    numeric: numbers.length >= text,
    whole,
    rising: numbers.length > 2 && rises >= (whole ? 0.8 : 0.98) * (numbers.length - 1) && distinct > 0.8 * cells.length,
    // Stacked series start over, and series that take turns repeat each value.
    ordered: distinct > 2 && falls <= 0.2 * rises,
    falling: numbers.length > 2 && numbers.every((value, k) => k === 0 || value < numbers[k - 1]),
    clock:
      text > numbers.length && cells.filter(clockOf).length > 0.8 * text ? cells.map(clockOf).find(Boolean) : undefined,
    counting: numbers.length > 2 && numbers.every((value, k) => value === numbers[0] + k),
    distinct: distinct > 0.9 * cells.length,
    varies: distinct > 1,
    repeats: distinct <= cells.length / 2,
    chromosomes: cells.every((cell) => CHROMOSOME.test(cell) || /^([1-9]|[12]\d)$/.test(cell)),
    sequences: text > 0 && cells.every((cell) => SEQUENCE.test(cell) || CHROMOSOME.test(cell) || /^\d+$/.test(cell)),
    fractional: numbers.some((value) => !Number.isInteger(value)),
  };
}
