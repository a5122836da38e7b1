// Matrix Market: a banner, comments, a line of sizes, then entries by columns or as (row, column, value).
import { InputError } from "../../errors.ts";
import { GrowingArray } from "../growing.ts";
import { COMPLEX, forEachLine, parseNumber } from "../text/index.ts";
import { denseFrom, type Entries, requireShape, sparseFrom } from "./entries.ts";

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
  const [, , format, field, symmetry] = text.slice(0, 400).trim().split("\n")[0].toLowerCase().split(/\s+/);
  if (field === "complex") throw new InputError(COMPLEX);
  const mirror = MIRRORS.get(symmetry);
  if (
    !["coordinate", "array"].includes(format) ||
    !["real", "double", "integer", "pattern"].includes(field) ||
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
    const expected = sizes ? (sparse ? (field === "pattern" ? 2 : 3) : 1) : sparse ? 3 : 2;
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
    if (!sparse) return values.push(cells[0]);
    const [row, column, value = 1] = cells;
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
  const [rows, cols, declared = mirror === 0 ? rows * cols : (rows * (rows + mirror)) / 2] = sizes as number[];
  if (count !== declared) throw new InputError(`it declares ${declared} entries, but holds ${count}`);
  const stored = values.values;
  if (sparse) return sparseFrom(rows, cols, rowOf.values, columnOf.values, stored);
  if (mirror === 0) return denseFrom(rows, cols, true, (k) => stored[k]);
  const full = denseFrom(rows, cols, false, () => 0);
  for (let i = 0, k = 0; i < cols; i++) {
    for (let j = mirror > 0 ? i : i + 1; j < rows; j++, k++) {
      full.values[i * cols + j] = mirror * stored[k];
      full.values[j * cols + i] = stored[k];
    }
  }
  return full;
}
