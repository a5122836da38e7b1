// Amini and Marvasti's bipolar matrix: its columns are even-weight words of a BCH code of length 2^m - 1.
// Polynomials over GF(2) are bigints, bit b being the coefficient of X^b.

import { z } from "zod";
import { InputError } from "../base/errors.ts";
import { columnSigns, defineMatrix, drawSigns, type Shape } from "./definition.ts";
import { ENTRY_SIZE, RoundedMatrix } from "./rounded.ts";

const MAX_DEGREE = 13;

interface Design {
  /** ceil(log2 of the RIP order) */
  spacing: number;
  degree: number;
  rows: number;
  /** The m-bit numbers whose ones are circularly separated by at least `spacing` zeros. */
  exponents: number[];
}

/** The smallest field whose code has enough words for the columns. */
function designFor(cols: number, spacing: number): Design | undefined {
  for (let degree = spacing + 1; degree <= MAX_DEGREE; degree++) {
    const rows = 2 ** degree - 1;
    const rotated = (e: number, by: number): number => ((e << by) | (e >> (degree - by))) & rows;
    const shifts = Array.from({ length: spacing }, (_, k) => k + 1);
    const exponents = [...Array(rows).keys()].filter((e) => shifts.every((by) => (e & rotated(e, by)) === 0));
    if (2 ** (exponents.length - 1) >= cols) return { spacing, degree, rows, exponents };
  }
  return undefined;
}

function chooseDesign({ rows, cols }: Shape, order: number | undefined): Design {
  const designs = [1, 2, 3, 4, 5, 6]
    .flatMap((spacing) => designFor(cols, spacing) ?? [])
    .filter((design) => design.rows <= cols);
  const match = designs.findLast(
    (design) =>
      Math.abs(design.rows - rows) <= 2 && (order === undefined || design.spacing === Math.ceil(Math.log2(order))),
  );
  if (match) return match;
  const sizes = designs.map((design) => `M = ${design.rows} (order ${2 ** design.spacing})`).join(", ");
  throw new InputError(
    `bch has no ${rows} x ${cols} matrix${order ? ` of order ${order}` : ""}; with N = ${cols} it has ${sizes || "none"}`,
  );
}

/** The powers of a root of the least primitive polynomial of this degree. */
function fieldPowers(degree: number): number[] {
  const size = 2 ** degree;
  for (let polynomial = size + 1; ; polynomial += 2) {
    const powers = [1];
    for (let a = 2; a !== 1; a = 2 * a >= size ? (2 * a) ^ polynomial : 2 * a) powers.push(a);
    if (powers.length === size - 1) return powers;
  }
}

/** G(X) = (X + 1)(X^n + 1) / h(X), where h(X) is the product of X + A^e over the exponents. */
function generator({ degree, rows, exponents }: Design): bigint {
  const powers = fieldPowers(degree);
  const timesRoot = (a: number, e: number): number => (a === 0 ? 0 : powers[(powers.indexOf(a) + e) % rows]);
  let coefficients = [1];
  for (const e of exponents) {
    coefficients = [0, ...coefficients].map((shifted, k) => shifted ^ timesRoot(coefficients[k] ?? 0, e));
  }
  const h = coefficients.reduce((bits, coefficient, k) => bits | (BigInt(coefficient) << BigInt(k)), 0n);
  let remainder = (3n << BigInt(rows)) ^ 3n;
  let quotient = 0n;
  for (let shift = BigInt(rows + 1 - exponents.length); shift >= 0n; shift--) {
    if ((remainder >> (shift + BigInt(exponents.length))) & 1n) {
      remainder ^= h << shift;
      quotient |= 1n << shift;
    }
  }
  return quotient;
}

export const bch = defineMatrix({
  summary: "Amini's deterministic bipolar matrix, such as 255 x 1024",
  isDense: true,
  options: z.strictObject({
    order: z.int().min(2).max(64).optional().describe("RIP order; by default the one whose row count is M"),
    columnSigns,
  }),
  rowsFor: (shape, { order }) => chooseDesign(shape, order).rows,
  bytes: ({ rows, cols }) => 2 * rows * cols,
  create(shape, options, random, workspace) {
    const design = chooseDesign(shape, options.order);
    const { rows } = design;
    const G = generator(design);
    const signs = drawSigns(shape.cols, options.columnSigns, random);
    const bits = new Uint8Array(shape.cols);
    // Column i is u_i(X) G(X), where u_i has the bits of i; row j is the coefficient of X^(rows-1-j).
    return new RoundedMatrix(workspace, rows, shape.cols, (j, row) => {
      for (let b = 0, first = 1; first < bits.length; b++, first *= 2) {
        const tap = Number((G >> BigInt(rows - 1 - j - b)) & 1n);
        for (let i = first; i < 2 * first && i < bits.length; i++) bits[i] = bits[i - first] ^ tap;
      }
      for (let i = 0; i < bits.length; i++) row[i] = signs[i] * (2 * bits[i] - 1) * ENTRY_SIZE;
    });
  },
});
