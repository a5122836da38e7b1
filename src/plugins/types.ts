// What a plug-in exports, and what it is given. A plug-in need import none of this.
import type { Random } from "../base/random.ts";
import type { MatrixSize, Shape } from "../operators/definition.ts";
import type { RealMatrix } from "../operators/source.ts";
import type { Kernel } from "../recover/signal/problem-input.ts";
import type { Model } from "../solvers/solver.ts";

export type PluginOptions = Record<string, number | boolean | string>;

/** A residual that takes both products of an iteration in one pass over H, as the built-in solvers do. */
export interface PluginResidual {
  /** The residual. It starts at zero, and is for reading only. */
  readonly r: Float64Array;
  readonly back: Float64Array;
  /** r <- keep r + gain (y - H x), then back = H' r. By default keep is 0 and gain is 1. */
  update(x: ArrayLike<number>, keep?: number, gain?: number): void;
}

export interface PluginOperator extends Readonly<Shape> {
  /** The sum of the squared entries. */
  readonly frobeniusSquared: number;
  /** H x, written to `out` or to a new array. */
  forward(x: ArrayLike<number>, out?: Float64Array): Float64Array;
  /** H' r, likewise. */
  adjoint(r: ArrayLike<number>, out?: Float64Array): Float64Array;
  /** The entries of row j, likewise. */
  row(j: number, out?: Float64Array): Float64Array;
  residual(y: ArrayLike<number>): PluginResidual;
}

export interface PluginProblem {
  H: PluginOperator;
  y: Float64Array;
  /** The height and width, if x is an image. It is stored row after row. */
  shape?: number[];
  /** The parameters that a simulation drew from, as the "oracle" solvers are told them. */
  model?: Partial<Model>;
  /** Differs from trial to trial, and is the same whenever a trial is repeated. */
  seed: number;
}

export interface PluginSolver<Options extends PluginOptions = PluginOptions> {
  summary?: string;
  /** Names the options, and fixes the type of each. */
  defaults?: Options;
  /** A convex solver may be slow but is never stuck, so `patience` does not apply to it. */
  convex?: boolean;
  start(
    problem: PluginProblem,
    options: Options,
  ): {
    /** Read after each step. */
    readonly estimate: ArrayLike<number>;
    /** One iteration. To end the run, it may return "converged", "stalled" or "diverged". */
    step(): unknown;
  };
}

export interface PluginMatrix<Options extends PluginOptions = PluginOptions> {
  summary?: string;
  defaults?: Options;
  /** All randomness must come from `random`, so that every solver meets the same matrices. */
  create(shape: MatrixSize, options: Options, random: Random): RealMatrix | Kernel;
}

export interface PluginSignal<Options extends PluginOptions = PluginOptions> {
  defaults?: Options;
  /**
   * Returns n entries that jump at the given breakpoints: x[i] differs from x[i - 1] at each. To jump at as many places
   * of its own, it returns those with x. All randomness must come from `random`.
   */
  create(
    law: { n: number; sigma0: number; breakpoints: number[] },
    options: Options,
    random: Random,
  ): ArrayLike<number> | { x: ArrayLike<number>; breakpoints: ArrayLike<number> };
}

export interface PluginChannel<Options extends PluginOptions = PluginOptions> {
  summary?: string;
  defaults?: Options;
  /** Returns the readings of y = H x + noise. All randomness must come from `random`. */
  apply(y: Float64Array, options: Options, random: Random): ArrayLike<number>;
}

/**
 * Gives a plug-in's solver its types.
 *
 * @param solver - An entry for the `solvers` that a plug-in exports.
 * @returns The same object.
 * @example
 * ```js
 * const backProjection = defineSolver({ start: ({ H, y }) => ({ estimate: H.adjoint(y), step: () => "converged" }) });
 * ```
 */
export const defineSolver = <Options extends PluginOptions>(solver: PluginSolver<Options>): PluginSolver<Options> =>
  solver;

/**
 * Gives a plug-in's matrix its types.
 *
 * @param matrix - An entry for the `matrices` that a plug-in exports.
 * @returns The same object.
 * @example
 * ```js
 * const firstRows = defineMatrix({
 *   create: ({ rows, cols }) => Array.from({ length: rows }, (_, j) => new Float64Array(cols).fill(1, j, j + 1)),
 * });
 * ```
 */
export const defineMatrix = <Options extends PluginOptions>(matrix: PluginMatrix<Options>): PluginMatrix<Options> =>
  matrix;
