// GrAMPA (Borgerding, Schniter, Vila and Rangan): sum-product GAMP on [H; cD], with one variance on each side.
//   vp = N a vx;   p = [H; cD] x - vp s;   s <- (z(p) - p) / vp, damped
//   vr = 1 / (a S);   r = xbar + vr [H; cD]' s;   x = r V0 / (V0 + vr)
// c gives the rows of cD the mean squared norm of the rows of H, and a is the mean squared entry.

import { z } from "zod";
import { properProbability } from "../denoisers/prior.ts";
import { grampaInput, grampaOutput, primalDual } from "../kernels/baselines.ts";
import { createResidual } from "../operators/operator.ts";
import { type DifferenceRows, gridRows } from "./images/grampa-rows.ts";
import {
  damping,
  defineSolver,
  imageIn,
  modelOptions,
  modelValue,
  type Problem,
  type Solver,
  signalPower,
  usualCost,
} from "./solver.ts";

const { log, max } = Math;

/** The prior on cDx, given vp: a jump has log-odds g p^2 / (2 vp) - bias, and then mean g p and variance g vp. */
type Channel = (vp: number, c: number) => { g: number; bias: number };

const sharedOptions = {
  noiseVariance: modelOptions.noiseVariance,
  beta: damping.optional().describe("damping; 1, or 0.5 on toeplitz and on images"),
  dampVp: z.boolean().optional().describe("damp the variance vp too; by default only on images"),
};

type GrampaOptions = z.output<z.ZodObject<typeof sharedOptions>> & { diagonals?: boolean };

function startGrampa(problem: Problem, options: GrampaOptions, channel: Channel): Solver {
  const { H } = problem;
  const image = imageIn(problem);
  const { workspace, rows, cols, frobeniusSquared } = H;
  const { beta = image ? 0.5 : (H.damping ?? 1), dampVp = image !== undefined } = options;
  const noise = max(modelValue("noiseVariance", options, problem), 1e-10 * Math.min(1, signalPower(problem)));
  const c = Math.sqrt(frobeniusSquared / (2 * rows));
  const a = frobeniusSquared / (rows * cols);
  const residual = createResidual(H, problem.y);
  const state = primalDual(workspace, residual.back);
  const { x } = state;
  const updateDual: DifferenceRows = image
    ? gridRows(workspace, state, image, options.diagonals === true)
    : (step) => grampaOutput(workspace, state, step);
  let vx = signalPower(problem) - (rows * noise) / frobeniusSquared;
  const V0 = 100 * vx;
  let vp = 0;
  let S = 0;
  let blend = 1; // the first update has nothing to be damped toward
  return {
    estimate: x,
    step() {
      if (!(vx > 0)) return "diverged";
      vp += (dampVp ? blend : 1) * (cols * a * vx - vp);
      residual.update(x, 1 - beta + (beta * vp) / (vp + noise), beta / (vp + noise));

      const { g, bias } = channel(vp, c);
      const information = rows / (vp + noise) + updateDual({ c, vp, g, bias, beta });
      S += blend * (information - S);
      const vr = 1 / (a * S);
      if (!(vr > 0 && vr < Infinity)) return "diverged";

      const shrink = V0 / (V0 + vr);
      grampaInput(workspace, state, { c, vr, shrink, blend });
      vx = shrink * vr;
      blend = beta;
      return undefined;
    },
  };
}

export const grampaBg = defineSolver({
  summary: "GrAMPA with a Bernoulli-Gaussian prior, told the prior and the noise variance",
  fromPaper: true,
  dimensions: [1],
  style: { colour: "#009e73", marker: "diamond" },
  cost: usualCost,
  // It often succeeds after a long plateau, so only a success is sure.
  stopRules: [{ options: {}, margin: 5 }],
  options: z.strictObject({ ...modelOptions, ...sharedOptions }),
  start(problem, options) {
    const q = properProbability(modelValue("q", options, problem));
    const sigma0 = modelValue("sigma0", options, problem);
    return startGrampa(problem, options, (vp, c) => {
      const w = (c * sigma0) ** 2;
      return { g: w / (w + vp), bias: log((1 - q) / q) + log(1 + w / vp) / 2 };
    });
  },
});

export const grampaSnipe = defineSolver({
  summary: "GrAMPA with the non-informative SNIPE prior",
  fromPaper: false,
  dimensions: [1, 2],
  style: { colour: "#117733", marker: "triangle-left" },
  cost: usualCost,
  needsMixing: true,
  options: z.strictObject({
    omega: z
      .number()
      .optional()
      .describe("log-odds against a jump; it needs tuning, so give a list. 2, or less on images"),
    diagonals: z.boolean().optional().describe("on an image, take the diagonal differences too"),
    ...sharedOptions,
  }),
  imageOptions: ["diagonals"],
  start(problem, options) {
    // Each direction of an image's differences adds its own pull toward a flat image.
    const { omega = imageIn(problem) ? (options.diagonals ? -1 : 0.25) : 2 } = options;
    return startGrampa(problem, options, () => ({ g: 1, bias: omega }));
  },
});
