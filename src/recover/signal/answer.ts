// What every way of recovering has in common: the data that goes in, and the answer that comes out.
import { dot, energy } from "../../base/vector.ts";
import { apply } from "../../operators/operator.ts";
import type { MatrixSource } from "../../operators/source.ts";
import type { Learnt } from "../../solvers/gibbs/instrument/readings.ts";
import type { Status } from "../../solvers/solver.ts";

/** Some of the user's measurements. H and y are weighted. */
export interface Data {
  H: MatrixSource;
  y: Float64Array;
  /** The place of each among the user's, from 0. */
  rows: Int32Array;
  /** The weight of each, which is also what an offset of 1 adds to this y. */
  weights: Float64Array;
  /** y before it was weighted. */
  raw: Float64Array;
}

export interface RecoverySettings {
  maxIterations: number;
  tolerance: number;
  /** The number of values that x is known to take. */
  levels?: 2;
}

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
  /** How the instrument departs from y = H x + white noise. */
  instrument: Learnt;
  solver: string;
  status: Status;
  iterations: number;
}

/** What only the sampler can tell. Sizes are standard deviations, as x. */
export interface Sampling {
  /** The squared gap between the two chains' means, over their variances. */
  split: number;
  /** What doubt about the offset adds to `std`. */
  rival: number;
  lagOneZ: number;
  /** The drift that H could have made, and the largest fine texture that the likelihood allows. */
  driftAsX: number;
  textureAllowed?: number;
  /** Whether what a flat x leaves of y is shown to be noise, and not texture. */
  plainlyNoise: boolean;
}

/** An answer, with what its solver says of it. */
export interface Attempt extends Answer {
  /** Whether it explains y to rounding, with far fewer jumps than there are independent measurements. */
  exact: boolean;
  /** The y that it gives, with all that was learnt of the instrument. */
  fitted: Float64Array;
  /** The standard deviation of the noise on each measurement, if they differ. */
  deviations?: Float64Array;
  /** The share of the measurements that AMP's fit used up. */
  spent?: number;
  /** False if ends that were learnt hide the level of x. */
  seesLevel?: boolean;
  sampling?: Sampling;
}

/** The constant that best explains what H x leaves of y. */
export function offsetOf({ y, weights }: Data, image: Float64Array): number {
  return (dot(y, weights) - dot(image, weights)) / energy(weights);
}

/** H x, with the best offset if there is to be one. */
export function fitOf(data: Data, x: Float64Array, offset: boolean): { fitted: Float64Array; offset: number } {
  const image = apply(data.H, x);
  const shift = offset ? offsetOf(data, image) : 0;
  return { fitted: image.map((value, j) => value + shift * data.weights[j]), offset: shift };
}

export const residualOf = ({ y }: Data, { fitted }: Pick<Attempt, "fitted">): Float64Array =>
  y.map((value, j) => value - fitted[j]);
