// Checks a caller's H, y and sigma against each other, and makes a real problem of a complex one.

import { z } from "zod";
import { InputError } from "../../base/errors.ts";
import { parseOptions, requireFinite } from "../../base/validation.ts";
import { concatenate, maxAbs } from "../../base/vector.ts";
import { sharedWorkspace } from "../../kernels/workspace.ts";
import { centreOf, convolution, EDGES, type Edge } from "../../operators/convolution.ts";
import { apply, applyAdjoint } from "../../operators/operator.ts";
import { type MatrixSource, type RealMatrix, toSource } from "../../operators/source.ts";
import type { Data } from "./answer.ts";
import { requireCentred } from "./origin.ts";
import { everyRow } from "./rows.ts";

/** x stays real: each complex measurement counts as two real ones. */
export interface Complex<Part> {
  real: Part;
  imaginary: Part;
}

export const originSchema = z.union([z.int().nonnegative(), z.enum(["centre", "causal"])]);
export type Origin = z.output<typeof originSchema>;

/** A convolution that keeps the length of x. */
export interface Kernel {
  kernel: ArrayLike<number>;
  /** What x is beyond its ends. By default the data choose between zero and open. */
  edge?: Edge;
  /** The tap that weighs x_j in y_j, from 0. Only a centred kernel may leave it out. */
  origin?: Origin;
}

export type MatrixInput = RealMatrix | Kernel | Complex<RealMatrix | Kernel>;
/** NaN marks a missing measurement. */
export type MeasurementInput = ArrayLike<number> | Complex<ArrayLike<number>>;

/** The products that a direct convolution may take; a longer one would run for many minutes. */
export const MOST_PRODUCTS = 2 ** 29;

const isObject = (value: unknown): value is object => typeof value === "object" && value !== null;
const partsOf = <Part>(value: Part | Complex<Part>): Part[] =>
  (isObject(value) && "real" in value ? [value.real, value.imaginary] : [value]) as Part[];

export function requireKernel({ kernel, origin }: Kernel, length: number): void {
  requireFinite(kernel, "H.kernel");
  if (!(maxAbs(kernel) > 0)) throw new InputError("the kernel is empty, or all zeros");
  if (origin === undefined) requireCentred(Float64Array.from(kernel));
  if (typeof origin === "number" && origin >= kernel.length)
    throw new InputError(`the origin is ${origin}, but the kernel's taps run from 0 to ${kernel.length - 1}`);
  if (kernel.length * length > MOST_PRODUCTS)
    throw new InputError(
      `the kernel's taps times the length of y is ${kernel.length * length}, over the limit of 2^29`,
    );
}

function kernelSource(H: Kernel, length: number, notes: Set<string>): MatrixSource {
  const schema = z.object({ edge: z.enum(EDGES).optional(), origin: originSchema.optional() });
  const { edge, origin: stated } = parseOptions(schema, H, "H");
  requireKernel(H, length);
  const taps = Float64Array.from(H.kernel);
  const origin = typeof stated === "number" ? stated : stated === "causal" ? 0 : centreOf(taps);
  if (taps.length > length)
    notes.add(`the kernel has ${taps.length} taps, and y only ${length} entries; check that the two are not swapped`);
  return { ...convolution(taps, length, edge ?? "zero", origin), kernel: { taps, origin, edge } };
}

export function realSource(H: RealMatrix | Kernel, length: number, notes = new Set<string>()): MatrixSource {
  return isObject(H) && "kernel" in H ? kernelSource(H, length, notes) : toSource(H, sharedWorkspace());
}

function stacked([upper, lower]: MatrixSource[]): MatrixSource {
  const { rows, cols } = upper;
  if (upper.kernel?.edge === "open") throw new InputError("a complex kernel cannot have open ends");
  if (lower.rows !== rows || lower.cols !== cols)
    throw new InputError(`H.real is ${rows} x ${cols}, but H.imaginary is ${lower.rows} x ${lower.cols}`);
  return {
    rows: 2 * rows,
    cols,
    row: upper.row && lower.row && ((j, out) => (j < rows ? upper : lower).row?.(j % rows, out)),
    forward: (x, out) => out.set(concatenate([apply(upper, x), apply(lower, x)])),
    adjoint(r, out) {
      const below = applyAdjoint(lower, r.subarray(rows));
      out.set(applyAdjoint(upper, r.subarray(0, rows)).map((value, i) => value + below[i]));
    },
  };
}

/** Where y is missing, sigma may be anything. */
export function weightsOf(sigma: number | ArrayLike<number>, y: ArrayLike<number>): Float64Array {
  const count = y.length;
  const levels = typeof sigma === "number" ? [sigma] : sigma;
  requireFinite(levels, "sigma", { missing: true });
  if (levels.length !== 1 && levels.length !== count)
    throw new InputError(`sigma has ${levels.length} entries, but y has ${count}`);
  const k = Array.from(levels).findIndex((level, j) => !(level > 0) && !(levels.length > 1 && Number.isNaN(y[j])));
  if (k >= 0)
    throw new InputError(
      `sigma[${k}], for row ${k + 1}, is ${levels[k]}; a noise level must be above zero, unless y is missing there`,
    );
  return new Float64Array(count).map((_, j) => 1 / levels[j % levels.length]);
}

/** `count` is the number of the caller's measurements. The real problem has twice as many if they are complex. */
export function readProblem(
  H: MatrixInput,
  y: MeasurementInput,
  sigma?: number | ArrayLike<number>,
): { all: Data; weights?: Float64Array; count: number; notes: string[] } {
  const yParts = partsOf(y);
  for (const part of yParts) requireFinite(part, "y", { missing: true });
  const count = yParts[0].length;
  const notes = new Set<string>();
  const sources = partsOf(H).map((part) => realSource(part, count, notes));
  const [{ rows, cols }] = sources;
  const unfit = yParts.find(({ length }) => length !== rows);
  if (unfit)
    throw new InputError(
      `H is ${rows} x ${cols}, but y has ${unfit.length} entries${unfit.length === cols ? "; its transpose would fit" : ""}`,
    );
  if (rows < 2 || cols < 2) throw new InputError(`H is ${rows} x ${cols}; it needs at least two rows and two columns`);
  const weights = sigma === undefined ? undefined : weightsOf(sigma, yParts[0]);
  const [real, imaginary] = yParts.map((part) => Float64Array.from(part));
  if (sources.length === 1) {
    if (imaginary?.some((value) => value !== 0))
      throw new InputError(
        "y is complex and H is real, so x would be complex; recover its real and imaginary parts one at a time",
      );
    return { all: everyRow(sources[0], real), weights, count, notes: [...notes] };
  }
  if (!imaginary)
    throw new InputError(
      "H is complex but y is real; give both parts of y, since its magnitude or its real part alone is another problem",
    );
  return {
    all: everyRow(stacked(sources), concatenate([real, imaginary])),
    weights: weights && concatenate([weights, weights]),
    count,
    notes: ["the data is complex, so its real and imaginary parts are stacked, and x is taken to be real"],
  };
}
