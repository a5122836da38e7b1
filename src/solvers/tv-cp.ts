// Chambolle-Pock for |H x - y|^2 / 2 + lambda sum |D x|, with both steps h = 1/L.
//   p <- (p + h (H xbar - y)) / (1 + h);   u <- clip(u + h D xbar, lambda)
//   xnew = x - h (H'p + D'u);   xbar = 2 xnew - x
// It converges when L is at least the spectral norm of [H; D].

import { z } from "zod";
import { chambollePock, type PrimalDual, primalDual } from "../kernels/baselines.ts";
import { clamp, maxAbs } from "../numerics/vector.ts";
import { type Differences, finiteDifference } from "../operators/differences.ts";
import { spectralNorm } from "../operators/norm.ts";
import { applyAdjoint, createResidual, type Operator } from "../operators/operator.ts";
import { chooseLambda, penaltyOptions } from "./penalty.ts";
import { defineSolver } from "./solver.ts";

/** The margin covers Lanczos iteration's approach from below. */
export function safeStepBound(H: Operator, D = finiteDifference([H.cols])): number {
  return 1.02 * spectralNorm(H, { stackedOn: D });
}

/** The steps of u and x, for any D. In one dimension a kernel takes them. */
function moveWith(D: Differences, { x, xbar, back }: PrimalDual, h: number, lambda: number): () => void {
  const [u, steps] = [new Float64Array(D.rows), new Float64Array(D.rows)];
  return () => {
    D.forward(xbar, steps);
    for (let k = 0; k < u.length; k++) u[k] = clamp(u[k] + h * steps[k], -lambda, lambda);
    xbar.set(back);
    D.addAdjoint(u, xbar);
    for (let i = 0; i < x.length; i++) {
      const change = -h * xbar[i];
      x[i] += change;
      xbar[i] = x[i] + change;
    }
  };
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
  }),
  start(problem, options) {
    const { H, y, shape = [H.cols] } = problem;
    const D = finiteDifference(shape);
    const { workspace } = H;
    const h = 1 / (options.L ?? (options.stepIgnoresD ? spectralNorm(H) : safeStepBound(H, D)));
    const lambda = chooseLambda(options, problem, () => maxAbs(applyAdjoint(H, y)), 3);
    const residual = createResidual(H, y);
    const state = primalDual(workspace, residual.back);
    if (options.backProjectedStart) state.xbar.set(applyAdjoint(H, y));
    const move = shape.length === 1 ? () => chambollePock(workspace, state, h, lambda) : moveWith(D, state, h, lambda);
    return {
      estimate: state.x,
      step() {
        residual.update(state.xbar, 1 / (1 + h), -h / (1 + h));
        move();
        return undefined;
      },
    };
  },
});
