// H = A diag(g), where the gains g fade by some decibels along the signal. AMP then solves the strong end first, and a
// front moves from there to the weak end. It takes fewer measurements, but the weak end drowns in any noise.
import { z } from "zod";
import { rootMeanSquare } from "../base/vector.ts";
import type { Operator } from "./operator.ts";

/** The `ramp` option of every matrix. Beyond its limit, the weak end is lost in the rounding of doubles. */
export const rampOption = z
  .number()
  .min(0)
  .max(200)
  .optional()
  .describe("the decibels by which the columns fade along the signal");

/** g_i in proportion to 10^(-R i / (20 (N-1))), with a mean square of 1. */
export function rampGains(cols: number, decibels: number): Float64Array {
  const gains = new Float64Array(cols).map((_, i) => 10 ** ((-decibels * i) / (20 * Math.max(cols - 1, 1))));
  const size = rootMeanSquare(gains);
  return gains.map((gain) => gain / size);
}

export function ramped(base: Operator, decibels: number): Operator {
  const { rows, cols, workspace, frobeniusSquared, damping, isLazy } = base;
  const gains = rampGains(cols, decibels);
  const faded = workspace.doubles(cols);
  const fade = (from: Float64Array, to: Float64Array): Float64Array => {
    for (let i = 0; i < cols; i++) to[i] = gains[i] * from[i];
    return to;
  };
  return {
    rows,
    cols,
    workspace,
    frobeniusSquared,
    damping,
    isLazy,
    unmixed: true,
    ramp: { base, gains },
    forward: (x, out) => base.forward(fade(x, faded), out),
    adjoint(r, out) {
      base.adjoint(r, out);
      fade(out, out);
    },
    row:
      base.row &&
      ((j, out) => {
        base.row?.(j, out);
        fade(out, out);
      }),
    fuse:
      base.fuse &&
      ((vectors) => {
        const update = base.fuse?.(vectors);
        return (x, keep, gain) => {
          update?.(fade(x, faded), keep, gain);
          fade(vectors.back, vectors.back);
        };
      }),
  };
}
