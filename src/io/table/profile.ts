// What the contents of a column say.

import { differences } from "../../base/vector.ts";
import { CHROMOSOME, SEQUENCE } from "./names.ts";
import type { Table } from "./table.ts";
import { clockOf } from "./times.ts";

/** Fewer fractions than this run one way by chance. */
const LEAST_TELLING = 8;

/** What the first rows of a column look like. */
export function profile({ sample, number }: Table, i: number) {
  const cells = sample.map((row) => row[i]).filter(Boolean);
  const numbers = Float64Array.from(cells, (cell) => number(cell) ?? Number.NaN).filter(Number.isFinite);
  const text = cells.filter((cell) => number(cell) === undefined);
  const steps = differences(numbers);
  const rises = steps.filter((step) => step > 0).length;
  const falls = steps.filter((step) => step < 0).length;
  const onward = Math.max(rises, falls);
  const distinct = new Set(cells).size;
  const fractional = !numbers.every(Number.isInteger);
  const whole = numbers.length > 0 && !fractional && numbers.every((value) => value >= 0);
  const even =
    steps.length > 1 &&
    2 * numbers.length > sample.length &&
    steps.every((step) => Math.abs(step / steps[0] - 1) < 0.01);
  return {
    numbers,
    numeric: numbers.length >= text.length,
    fractional,
    whole,
    even,
    counting: even && steps[0] === 1,
    /** Whether it runs one way, as an axis does. Whole positions may start over now and then. */
    monotone:
      even ||
      (whole
        ? steps.length > Math.max(1, sample.length / 2) && onward >= 0.8 * steps.length
        : steps.length >= LEAST_TELLING && onward >= 0.98 * steps.length),
    /** The same, but that series which take turns repeat each value. */
    ordered: distinct > 1 && Math.min(rises, falls) <= 0.25 * onward,
    clock: text.length > numbers.length && distinct > 1 && text.filter(clockOf).length > 0.8 * text.length,
    distinct: distinct > 0.9 * sample.length,
    repeats: cells.length > 0 && distinct <= sample.length / 2,
    /** Whether it is mostly empty, as when a label is written only where it changes. */
    sparse: cells.length <= sample.length / 2,
    /** Whether equal cells mostly stand together. */
    blocks: cells.filter((cell, k) => cell === cells[k - 1]).length >= cells.length / 2,
    chromosomes: cells.length > 0 && cells.every((cell) => CHROMOSOME.test(cell) || /^([1-9]|[12]\d)$/.test(cell)),
    sequences: text.length > 0 && text.every((cell) => SEQUENCE.test(cell) || CHROMOSOME.test(cell)),
  };
}
