// What every way of recovering has in common: the data that goes in, and the answer that comes out.
import { energy, maxAbs, mean, variation } from "../numerics/vector.ts";
import { apply } from "../operators/operator.ts";
import type { Status } from "../solvers/solver.ts";
import type { Source } from "./matrix-input.ts";

export interface Data {
  H: Source;
  y: Float64Array;
}

export type Stopping = { maxIterations: number; tolerance: number };

export interface Answer {
  estimate: Float64Array;
  /** The posterior root mean square error of each entry. */
  std: Float64Array;
  /** Entry i is the probability that x[i] differs from x[i-1]. */
  jumpProbability: Float64Array;
  /** The standard deviation of the noise on y, as learnt. */
  noiseStd: number;
  /** The values that x takes, if it was found to have only a few, or to lie on a lattice. */
  levels?: number[];
  solver: string;
  status: Status;
  iterations: number;
}

/** An answer, with what its solver says of it. */
export interface Attempt extends Answer {
  /** Whether it explains y to rounding, with far fewer jumps than there are independent measurements. */
  exact: boolean;
  /** Whether a constant added to y was fitted too. */
  offset: boolean;
  /** The solver's own doubt, if any: two chains that disagree, or a fit that used up the measurements. */
  doubt?: string;
}

/** y - H x, less any offset. */
export function residualOf({ H, y }: Data, { estimate, offset }: Pick<Attempt, "estimate" | "offset">): Float64Array {
  const residual = apply(H, estimate).map((fitted, j) => y[j] - fitted);
  const shift = offset ? mean(residual) : 0;
  return residual.map((value) => value - shift);
}

/** The squared error that an answer expects, over the variation of x, which no offset of x can flatter. */
export function expectedError({ estimate, std }: Answer): number {
  const unit = maxAbs(std) || 1;
  const spread = energy(std.map((value) => value / unit));
  return spread / (variation(estimate.map((value) => value / unit)) + spread) || 0;
}
