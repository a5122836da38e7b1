import { InputError } from "../base/errors.ts";
import type { ResidualVectors } from "../kernels/dense.ts";
import type { Workspace } from "../kernels/workspace.ts";
import type { ImageMap } from "./images/image-map.ts";

/** An M x N matrix H, known by its products. Both write every entry of `out`. */
export interface LinearMap {
  readonly rows: number;
  readonly cols: number;
  /** out = H x */
  forward(x: Float64Array, out: Float64Array): void;
  /** out = H' r */
  adjoint(r: Float64Array, out: Float64Array): void;
}

/** What the solvers need of a measurement matrix. */
export interface Operator extends LinearMap {
  /** Where solvers of this matrix keep their vectors. */
  readonly workspace: Workspace;
  /** The sum of the squared entries. */
  readonly frobeniusSquared: number;
  /** Whether H H' is a multiple of the identity. */
  readonly orthogonalRows?: boolean;
  /** Whether it lacks the randomness on which message passing rests. */
  readonly unmixed?: boolean;
  /** Whether it is drawn only as it is multiplied. It then has no entries, and each product with a new vector takes memory. */
  readonly isLazy?: boolean;
  /** Its spectral norm, alone or stacked on the differences of a chain, where that is known without any product. */
  norm?(withDifferences: boolean): number;
  /** For a matrix that is made for images: its own products, in floats. */
  readonly imageMap?: ImageMap;
  /** What it measures of a scene with `fineness` times the pixels each way, if that is more than the mean over each pixel. */
  measureFiner?(scene: Float64Array, fineness: number): Float64Array;
  /** The damping that AMP needs on this matrix, if more than usual. */
  readonly damping?: number;
  /** For H = A diag(g): those two. The chain solvers work on them apart. */
  readonly ramp?: { base: Operator; gains: Float64Array };
  /** out = row j, where the entries are stored densely. */
  row?(j: number, out: Float64Array): void;
  /** A faster `Residual.update` than two separate products. */
  fuse?(vectors: ResidualVectors): Residual["update"];
}

/** All the matrix work of one iteration of AMP, GAMP, Chambolle-Pock or a gradient method. */
export interface Residual extends ResidualVectors {
  /** r <- keep r + gain (y - H x), then back = H' r. x is an array of the matrix's workspace; r starts at 0. */
  update(x: Float64Array, keep: number, gain: number): void;
}

export function createResidual(H: Operator, measurements: ArrayLike<number>): Residual {
  const { workspace } = H;
  const y = workspace.copy(measurements);
  const product = workspace.doubles(H.rows);
  const r = workspace.doubles(H.rows);
  const back = workspace.doubles(H.cols);
  const twoProducts = (x: Float64Array, keep: number, gain: number): void => {
    H.forward(x, product);
    for (let j = 0; j < r.length; j++) r[j] = keep * r[j] + gain * (y[j] - product[j]);
    H.adjoint(r, back);
  };
  const vectors = { y, product, r, back };
  return { ...vectors, update: H.fuse?.(vectors) ?? twoProducts };
}

function fitting(values: ArrayLike<number>, name: string, length: number | undefined, side: string): Float64Array {
  if (length === undefined) throw new InputError("H must have rows, cols, forward and adjoint");
  if (values?.length !== length)
    throw new InputError(`H has ${length} ${side}, but ${name} has ${values?.length ?? "no"} entries`);
  return values instanceof Float64Array ? values : Float64Array.from(values);
}

/**
 * Multiplies a vector by a matrix.
 *
 * @param H - The M x N matrix.
 * @param x - N numbers.
 * @returns H x, as a new array.
 * @example
 * ```js
 * const y = apply(createMatrix("dct", 2, 4, randomStream(1)), [0, 0, 1, 1]);
 * ```
 */
export function apply(H: LinearMap, x: ArrayLike<number>): Float64Array {
  const input = fitting(x, "x", H?.cols, "columns");
  const out = new Float64Array(H.rows);
  H.forward(input, out);
  return out;
}

/**
 * Multiplies a vector by the transpose of a matrix.
 *
 * @param H - The M x N matrix.
 * @param r - M numbers.
 * @returns H' r, as a new array.
 * @example
 * ```js
 * const back = applyAdjoint(createMatrix("dct", 2, 4, randomStream(1)), [1, 0]);
 * ```
 */
export function applyAdjoint(H: LinearMap, r: ArrayLike<number>): Float64Array {
  const input = fitting(r, "r", H?.rows, "rows");
  const out = new Float64Array(H.cols);
  H.adjoint(input, out);
  return out;
}
