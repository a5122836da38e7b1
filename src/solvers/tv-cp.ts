// Chambolle-Pock for |H x - y|^2 / 2 + lambda sum |D x|, with both steps h = 1/L.
//   p <- (p + h (H xbar - y)) / (1 + h);   u <- clip(u + h D xbar, lambda)
//   xnew = x - h (H'p + D'u);   xbar = 2 xnew - x
// It converges when L is at least the spectral norm of [H; D].
import { z } from "zod";
import { clamp, maxAbs } from "../numerics/vector.ts";
import { spectralNorm } from "../operators/norm.ts";
import { applyAdjoint, createResidual, type Operator } from "../operators/operator.ts";
import { chooseLambda, penaltyOptions } from "./penalty.ts";
import { defineSolver } from "./solver.ts";

/** The margin covers Lanczos iteration's approach from below. */
export function safeStepBound(H: Operator): number {
  return 1.02 * spectralNorm(H, { withDifferences: true });
}

export const tvCp = defineSolver({
  summary: "Chambolle-Pock on the TV-regularised least squares",
  fromPaper: true,
  convex: true,
  options: z.strictObject({
    ...penaltyOptions,
    stepIgnoresD: z.boolean().default(false).describe("the paper's step, L = |H|, which need not converge"),
    L: z.number().positive().optional().describe("the inverse step, when the norm is known"),
  }),
  start(problem, options) {
    const { H, y } = problem;
    const { workspace, cols } = H;
    const h = 1 / (options.L ?? (options.stepIgnoresD ? spectralNorm(H) : safeStepBound(H)));
    const lambda = chooseLambda(options, problem, () => maxAbs(applyAdjoint(H, y)), 3);
    const residual = createResidual(H, y);
    const x = workspace.doubles(cols);
    const xbar = workspace.doubles(cols);
    const u = workspace.doubles(cols + 1); // u[i] lies between x[i-1] and x[i]
    return {
      estimate: x,
      step() {
        residual.update(xbar, 1 / (1 + h), -h / (1 + h));
        for (let i = 1; i < cols; i++) {
          u[i] = clamp(u[i] + h * (xbar[i] - xbar[i - 1]), -lambda, lambda);
        }
        const { back } = residual;
        for (let i = 0; i < cols; i++) {
          const change = -h * (back[i] + u[i] - u[i + 1]);
          x[i] += change;
          xbar[i] = x[i] + change;
        }
        return undefined;
      },
    };
  },
});
