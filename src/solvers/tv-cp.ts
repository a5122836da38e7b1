// Chambolle-Pock for |H x - y|^2 / 2 + lambda sum |D x|, with both steps h = 1/L.
//   p <- (p + h (H xbar - y)) / (1 + h);   u <- clip(u + h D xbar, lambda)
//   xnew = x - h (H'p + D'u);   xbar = 2 xnew - x
// It converges when L is at least the spectral norm of [H; D]. `images/tv.ts` has the form for images, and for x >= 0.

import { z } from "zod";
import { InputError } from "../errors.ts";
import { chambollePock, primalDual } from "../kernels/baselines.ts";
import { maxAbs } from "../numerics/vector.ts";
import { finiteDifference } from "../operators/differences.ts";
import { spectralNorm } from "../operators/norm.ts";
import { applyAdjoint, createResidual, type Operator } from "../operators/operator.ts";
import { ImageTv, nonnegative } from "./images/tv.ts";
import { chooseLambda, penaltyOptions } from "./penalty.ts";
import { defineSolver, imageIn } from "./solver.ts";

/** The margin covers Lanczos iteration's approach from below. */
export function safeStepBound(H: Operator): number {
  return 1.02 * spectralNorm(H, { stackedOn: finiteDifference([H.cols]) });
}

export const tvCp = defineSolver({
  summary: "Chambolle-Pock on the TV-regularised least squares",
  fromPaper: true,
  dimensions: [1, 2],
  convex: true,
  options: z.strictObject({
    ...penaltyOptions,
    stepIgnoresD: z.boolean().default(false).describe("the paper's step, L = |H|, which need not converge"),
    backProjectedStart: z.boolean().default(false).describe("start xbar at H'y, as the script of Figure 10 does"),
    L: z.number().positive().optional().describe("the inverse step, when the norm is known"),
    isotropic: z.boolean().optional().describe("on an image, the length of each pixel's two differences"),
    nonnegative,
  }),
  start(problem, options) {
    if (imageIn(problem) || options.nonnegative) {
      const unused = (["stepIgnoresD", "backProjectedStart", "L"] as const).find((key) => options[key]);
      if (unused) throw new InputError(`tv-cp: ${unused} is for the paper's form, which has no image and no x >= 0`);
      return new ImageTv(problem, options);
    }
    const { H, y } = problem;
    const { workspace } = H;
    const h = 1 / (options.L ?? (options.stepIgnoresD ? spectralNorm(H) : safeStepBound(H)));
    const lambda = chooseLambda(options, problem, () => maxAbs(applyAdjoint(H, y)), 3);
    const residual = createResidual(H, y);
    const state = primalDual(workspace, residual.back);
    if (options.backProjectedStart) state.xbar.set(applyAdjoint(H, y));
    return {
      estimate: state.x,
      step() {
        residual.update(state.xbar, 1 / (1 + h), -h / (1 + h));
        chambollePock(workspace, state, h, lambda);
        return undefined;
      },
    };
  },
});
