// Checks a caller's H, y and sigma against each other, and makes a real problem of a complex one.

import { z } from "zod";
import { InputError } from "../errors.ts";
import { sharedWorkspace } from "../kernels/workspace.ts";
import { concatenate, maxAbs } from "../numerics/vector.ts";
import type { Edge } from "../operators/convolution.ts";
import { convolution, EDGES } from "../operators/convolution.ts";
import { apply, applyAdjoint } from "../operators/operator.ts";
import { parseOptions, requireFinite } from "../validation.ts";
import type { Data } from "./answer.ts";
import type { RealMatrix, Source } from "./matrix-input.ts";
import { toSource } from "./matrix-input.ts";

/** x stays real: each complex measurement counts as two real ones. */
export interface Complex<Part> {
  real: Part;
  imaginary: Part;
}

/** A convolution that keeps the length of x. */
export interface Kernel {
  kernel: ArrayLike<number>;
  /** What x is beyond its ends; zero by default. */
  edge?: Edge;
}

export type MatrixInput = RealMatrix | Kernel | Complex<RealMatrix | Kernel>;
/** NaN marks a missing measurement. */
export type MeasurementInput = ArrayLike<number> | Complex<ArrayLike<number>>;

/** The products that a direct convolution may take; a longer one would run for many minutes. */
const MOST_PRODUCTS = 2 ** 29;

const isObject = (value: unknown): value is object => typeof value === "object" && value !== null;
const partsOf = <Part>(value: Part | Complex<Part>): Part[] =>
  (isObject(value) && "real" in value ? [value.real, value.imaginary] : [value]) as Part[];

export function requireKernel(kernel: ArrayLike<number>, length: number): void {
  requireFinite(kernel, "H.kernel");
  if (!(maxAbs(kernel) > 0)) throw new InputError("the kernel is empty, or all zeros");
  if (kernel.length > length)
    throw new InputError(
      `the kernel has ${kernel.length} taps, but y has only ${length} entries; are the two swapped?`,
    );
  if (kernel.length * length > MOST_PRODUCTS)
    throw new InputError(
      `the kernel's taps times the length of y is ${kernel.length * length}, over the limit of 2^29`,
    );
}

export function realSource(H: RealMatrix | Kernel, length: number): Source {
  if (!(isObject(H) && "kernel" in H)) return toSource(H, sharedWorkspace());
  const { edge } = parseOptions(z.object({ edge: z.enum(EDGES).default("zero") }), H, "H");
  requireKernel(H.kernel, length);
  return convolution(Float64Array.from(H.kernel), length, edge);
}

function stacked([upper, lower]: Source[]): Source {
  const { rows, cols } = upper;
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

export function weightsOf(sigma: number | ArrayLike<number>, count: number): Float64Array {
  const levels = typeof sigma === "number" ? [sigma] : sigma;
  requireFinite(levels, "sigma");
  if (levels.length !== 1 && levels.length !== count)
    throw new InputError(`sigma has ${levels.length} entries, but y has ${count}`);
  const k = Array.from(levels).findIndex((level) => !(level > 0));
  if (k >= 0) throw new InputError(`sigma[${k}] is ${levels[k]}; a noise level must be above zero`);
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
  const sources = partsOf(H).map((part) => realSource(part, count));
  const [{ rows, cols }] = sources;
  const unfit = yParts.find(({ length }) => length !== rows);
  if (unfit)
    throw new InputError(
      `H is ${rows} x ${cols}, but y has ${unfit.length} entries${unfit.length === cols ? "; its transpose would fit" : ""}`,
    );
  if (rows < 2 || cols < 2) throw new InputError(`H is ${rows} x ${cols}; it needs at least two rows and two columns`);
  const weights = sigma === undefined ? undefined : weightsOf(sigma, count);
  const [real, imaginary] = yParts.map((part) => Float64Array.from(part));
  if (sources.length === 1) {
    if (imaginary?.some((value) => value !== 0))
      throw new InputError(
        "y is complex and H is real, so x would be complex; recover its real and imaginary parts one at a time",
      );
    return { all: { H: sources[0], y: real }, weights, count, notes: [] };
  }
  if (!imaginary)
    throw new InputError(
      "H is complex but y is real; give both parts of y, since its magnitude or its real part alone is another problem",
    );
  return {
    all: { H: stacked(sources), y: concatenate([real, imaginary]) },
    weights: weights && concatenate([weights, weights]),
    count,
    notes: ["the data is complex, so its real and imaginary parts are stacked, and x is taken to be real"],
  };
}
