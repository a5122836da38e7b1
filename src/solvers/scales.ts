// The level and the size of jump that the TV solvers read off a problem, so that adding a constant to x, or scaling it, changes none of their steps.

import { dot, energy } from "../base/vector.ts";
import { apply } from "../operators/operator.ts";
import type { Problem } from "./solver.ts";

/** H is taken to be blind to the level of x if it keeps under this share of a constant's energy. */
const BLIND = 1e-6;

/** Returns the constant x that fits y best, or 0 if H does not see a constant. */
export function bestLevel({ H, y }: Problem): number {
  const response = apply(H, new Float64Array(H.cols).fill(1));
  return energy(response) > BLIND * H.frobeniusSquared ? dot(response, y) / energy(response) : 0;
}

/** Returns |D x|_2^2 / |D x|_1, the size of a typical jump, which many small differences hardly lower. It is 0 for a constant. */
export function typicalJump(x: Float64Array): number {
  let squares = 0;
  let sizes = 0;
  for (let i = 1; i < x.length; i++) {
    squares += (x[i] - x[i - 1]) ** 2;
    sizes += Math.abs(x[i] - x[i - 1]);
  }
  return sizes > 0 ? squares / sizes : 0;
}

/** Whether a step size may be set anew after this many iterations: 0, 1, 2, 4, 8 and so on. Changes that rare leave convergence intact. */
export const isTimeToRescale = (iterations: number): boolean => (iterations & (iterations - 1)) === 0;
