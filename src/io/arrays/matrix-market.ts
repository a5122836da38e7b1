// Matrix Market: a banner, comments, a line of sizes, then entries by columns or as (row, column, value).

import { InputError } from "../../base/errors.ts";
import { GrowingArray } from "../growing.ts";
import { forEachLine, parseNumber } from "../text/index.ts";
import { denseFrom, type Entries, requireShape, sparseFrom, withParts } from "./entries.ts";

export function isMatrixMarket(text: string): boolean {
  return /^\s*\S*%MatrixMarket/i.test(text.slice(0, 200));
}

/** What the entry across the diagonal is multiplied by; 0 when it is stored for itself. */
const MIRRORS = new Map([
  ["general", 0],
  ["symmetric", 1],
  ["skew-symmetric", -1],
]);

export function readMatrixMarket(text: string): Entries {
  const banner = text.slice(0, 400).trim().split("\n")[0].toLowerCase().split(/\s+/);
  return withParts(banner[3] === "complex" ? [0, 1] : [0], (part) => readPart(text, banner, part));
}

/** Part 0 is the real one, and part 1 the imaginary. */
function readPart(text: string, [, , format, field, symmetry]: string[], part: number): Entries {
  const mirror = symmetry === "hermitian" ? 1 - 2 * part : MIRRORS.get(symmetry);
  if (
    !["coordinate", "array"].includes(format) ||
    !["real", "complex", "double", "integer", "unsigned-integer", "pattern"].includes(field) ||
    mirror === undefined
  ) {
    throw new InputError('line 1: expected a banner such as "%%MatrixMarket matrix coordinate real general"');
  }
  const sparse = format === "coordinate";
  const [rowOf, columnOf, values] = [0, 1, 2].map(() => new GrowingArray());
  let sizes: number[] | undefined;
  let count = 0;
  forEachLine(text, (line, number) => {
    const trimmed = line.trim();
    if (trimmed === "" || trimmed.startsWith("%")) return;
    const cells = trimmed.split(/\s+/).map((cell) => parseNumber(cell, ".") ?? Number.NaN);
    const numbers = field === "pattern" ? 0 : field === "complex" ? 2 : 1;
    const expected = sizes ? numbers + (sparse ? 2 : 0) : sparse ? 3 : 2;
    if (cells.length !== expected || cells.some(Number.isNaN))
      throw new InputError(`line ${number}: expected ${expected} finite numbers, got "${trimmed.slice(0, 60)}"`);
    if (!sizes) {
      sizes = cells;
      requireShape(sizes[0], sizes[1], sizes[2] ?? sizes[0] * sizes[1]);
      if (mirror !== 0 && sizes[0] !== sizes[1])
        throw new InputError(`line ${number}: a ${symmetry} matrix must be square`);
      return;
    }
    count++;
    if (!sparse) return values.push(cells[part]);
    const row = cells[0];
    const column = cells[1];
    const value = cells[2 + part] ?? 1;
    if (![row, column].every((place, k) => Number.isInteger(place) && place >= 1 && place <= (sizes as number[])[k])) {
      throw new InputError(
        `line ${number}: (${row}, ${column}) is outside a ${sizes[0]} x ${sizes[1]} matrix, whose indices start at 1`,
      );
    }
    for (const [j, i, factor] of [
      [row, column, 1],
      [column, row, row === column ? 0 : mirror],
    ]) {
      if (factor === 0) continue;
      rowOf.push(j - 1);
      columnOf.push(i - 1);
      values.push(factor * value);
    }
  });
  if (!sizes) throw new InputError("it has no line of sizes");
  const diagonal = symmetry === "skew-symmetric" ? -1 : 1;
  const [rows, cols, declared = mirror === 0 ? rows * cols : (rows * (rows + diagonal)) / 2] = sizes as number[];
  if (count !== declared) throw new InputError(`it declares ${declared} entries, but holds ${count}`);
  const stored = values.values;
  if (sparse) return sparseFrom(rows, cols, rowOf.values, columnOf.values, stored);
  if (mirror === 0) return denseFrom(rows, cols, true, (k) => stored[k]);
  const full = denseFrom(rows, cols, false, () => 0);
  for (let i = 0, k = 0; i < cols; i++) {
    for (let j = diagonal > 0 ? i : i + 1; j < rows; j++, k++) {
      full.values[i * cols + j] = mirror * stored[k];
      full.values[j * cols + i] = stored[k];
    }
  }
  return full;
}
