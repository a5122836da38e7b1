// Chambolle-Pock for |H x - y|^2 / 2 + lambda sum |D x|, with both steps h = 1/L.
//   p <- (p + h (H xbar - y)) / (1 + h);   u <- clip(u + h D xbar, lambda)
//   xnew = x - h (H'p + D'u);   xbar = 2 xnew - x
// It converges when L is at least the spectral norm of [H; D]. `images/tv.ts` has the form for images, and for x >= 0.
// The weight also sets how far x moves in a step, so a small one is slow. With none stated, the objective is therefore multiplied
// by b / lambda, for a b near the size of a jump, and p gets a step s of its own. That holds for lambda = 0 too:
//   p <- (p + s (H xbar - y)) / (1 + s lambda / b);   u <- clip(u + h D xbar, b)

import { z } from "zod";
import { InputError } from "../base/errors.ts";
import { maxAbs } from "../base/vector.ts";
import { chambollePock, type PrimalDual, primalDual } from "../kernels/baselines.ts";
import { finiteDifference } from "../operators/differences.ts";
import { spectralNorm } from "../operators/norm.ts";
import { apply, applyAdjoint, createResidual, type Operator, type Residual } from "../operators/operator.ts";
import { ImageTv, nonnegative } from "./images/tv.ts";
import { noiseWeight, penaltyOptions, penaltyOverrides, statedWeight } from "./penalty.ts";
import { bestLevel, isTimeToRescale, typicalJump } from "./scales.ts";
import { defineSolver, imageIn, type Problem, type Solver, usualCost } from "./solver.ts";

/** The margin covers Lanczos iteration's approach from below. */
export function safeStepBound(H: Operator): number {
  return 1.02 * spectralNorm(H, { stackedOn: finiteDifference([H.cols]) });
}

/** b, as a share of the estimate's typical jump. */
const BALANCE = 0.15;

interface Steps {
  h: number;
  s: number;
}

/** Steps that give half of the condition h s |H|^2 + h^2 |D|^2 <= 1 to each term, so that a large |H| does not slow the jumps. */
function evenSteps(H: Operator): Steps {
  const h = Math.sqrt(1 / 8);
  return { h, s: 1 / (2 * h * (1.02 * spectralNorm(H)) ** 2) };
}

/** The iteration with the default weight, from the constant that fits y best. */
function startBalanced(problem: Problem, residual: Residual, state: PrimalDual, { h, s }: Steps): Solver {
  const { H, y } = problem;
  const { x, xbar, dual } = state;
  const lambda = noiseWeight(problem);
  const level = bestLevel(problem);
  for (let i = 0; i < H.cols; i++) {
    x[i] = level;
    xbar[i] += level;
  }
  const unexplained = apply(H, x).map((fitted, j) => y[j] - fitted);
  // A y that the constant explains has no jumps to go by, and any b will do.
  let b = BALANCE * typicalJump(applyAdjoint(H, unexplained)) || 1;
  let iterations = 0;
  return {
    estimate: x,
    step() {
      // Both dual variables are in proportion to b.
      const change = iterations > 0 && isTimeToRescale(iterations) ? (BALANCE * typicalJump(x)) / b || 1 : 1;
      if (change !== 1) for (let i = 0; i < dual.length; i++) dual[i] *= change;
      b *= change;
      iterations++;
      const leak = 1 + (s * lambda) / b;
      residual.update(xbar, change / leak, -s / leak);
      chambollePock(H.workspace, state, h, b);
      return undefined;
    },
  };
}

export const tvCp = defineSolver({
  summary: "Chambolle-Pock on the TV-regularised least squares",
  fromPaper: true,
  dimensions: [1, 2],
  isImageDefault: true,
  style: { colour: "#777777", marker: "saltire" },
  // Its error swings until the end, so it has no rule for stopping early.
  cost: (isImage) => (isImage ? usualCost(true) : { nanoseconds: 5, success: 1300, failure: 2000 }),
  convex: true,
  isSteady: true,
  revision: 2,
  options: z.strictObject({
    ...penaltyOptions,
    stepIgnoresD: z.boolean().default(false).describe("the paper's step, L = |H|, which need not converge"),
    backProjectedStart: z.boolean().default(false).describe("start xbar at H'y, as the script of Figure 10 does"),
    L: z.number().positive().optional().describe("the inverse step, when the norm is known"),
    isotropic: z.boolean().optional().describe("on an image, the length of each pixel's two differences"),
    nonnegative,
  }),
  overrides: { ...penaltyOverrides, L: ["stepIgnoresD"] },
  imageOptions: ["isotropic"],
  start(problem, options) {
    if (imageIn(problem) || options.nonnegative) {
      const unused = (["stepIgnoresD", "backProjectedStart", "L"] as const).find((key) => options[key]);
      if (unused) throw new InputError(`tv-cp: ${unused} is for the paper's form, which has no image and no x >= 0`);
      return new ImageTv(problem, options);
    }
    const { H, y } = problem;
    const { workspace } = H;
    const L = options.L ?? (options.stepIgnoresD ? spectralNorm(H) : undefined);
    const lambda = statedWeight(options, problem, () => maxAbs(applyAdjoint(H, y)), 3);
    const residual = createResidual(H, y);
    const state = primalDual(workspace, residual.back);
    if (options.backProjectedStart) state.xbar.set(applyAdjoint(H, y));
    if (lambda === undefined) return startBalanced(problem, residual, state, L ? { h: 1 / L, s: 1 / L } : evenSteps(H));
    const h = 1 / (L ?? safeStepBound(H));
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
