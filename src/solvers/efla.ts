// EFLA (Liu, Yuan and Ye): accelerated proximal gradient for |H x - y|^2 / 2 + lambda sum |D x|.
//   s = x + m (x - xold);   x = prox(s - H'(H s - y) / L, lambda / L),   with L raised until |H d|^2 <= L |d|^2
// for d = x - s. H s and the gradient at s follow from those at x and xold, so an iteration is one pass over H.
// A small weight is slow to reach from afar. So with no weight stated, lambda starts large and falls to the noise level (continuation).

import { z } from "zod";
import { maxAbs, rootMeanSquare } from "../base/vector.ts";
import { directProx } from "../denoisers/condat.ts";
import { FlsaProx } from "../denoisers/flsa.ts";
import type { TvProx } from "../denoisers/tv-prox.ts";
import { extrapolate } from "../kernels/baselines.ts";
import { createResidual } from "../operators/operator.ts";
import { noiseWeight, penaltyOptions, penaltyOverrides, statedWeight } from "./penalty.ts";
import { bestLevel } from "./scales.ts";
import { defineSolver, signalPower } from "./solver.ts";

/** The first line search ends in an exact tie, which rounding in a 16-bit product must not break. */
const TIE = 1 + 1e-3;

/** The first weight, as a share of the root mean square of what the best constant leaves of y. */
const FIRST_WEIGHT = 0.3;
/** The weight falls by this factor in each iteration. */
const DECAY = 0.99;
/** The weight is halved when x has caught up with it: when the gradient step's root mean square is under this share of it. */
const CAUGHT_UP = 0.01;
/** The share of the first weight under which the weight no longer matters. Without noise it never stops falling. */
const NEGLIGIBLE = 1e-6;

export const efla = defineSolver({
  summary: "accelerated proximal gradient on the TV-regularised least squares",
  fromPaper: true,
  dimensions: [1],
  style: { colour: "#cc79a7", marker: "cross" },
  cost: () => ({ nanoseconds: 40, success: 600, failure: 2000 }),
  stopRules: [
    { options: { lambdaFactor: 0.25 }, margin: 10, steady: { from: 200, window: 0.5, speedMargin: 4, grace: 1 } },
  ],
  convex: true,
  isSteady: true,
  revision: 2,
  options: z.strictObject({
    ...penaltyOptions,
    prox: z.enum(["flsa", "condat"]).default("flsa").describe("the TV prox"),
  }),
  overrides: penaltyOverrides,
  start(problem, options) {
    const { workspace, rows, cols, frobeniusSquared } = problem.H;
    const [x, xOld, s, descentOld, descent, v] = Array.from({ length: 6 }, () => workspace.doubles(cols));
    const productOld = workspace.doubles(rows);
    const productAhead = workspace.doubles(rows);
    const residual = createResidual(problem.H, problem.y);
    residual.update(x, 0, 1);
    const stated = statedWeight(options, problem, () => maxAbs(residual.back));
    if (stated === undefined) residual.update(x.fill(bestLevel(problem)), 0, 1);
    xOld.set(x);
    productOld.set(residual.product);
    descentOld.set(residual.back);
    const last = stated ?? noiseWeight(problem);
    const first = stated ?? Math.max(FIRST_WEIGHT * rootMeanSquare(residual.r), last);
    let lambda = first;
    const isFalling = (): boolean => lambda > Math.max(last, NEGLIGIBLE * first);
    // The reference's absolute tolerances assume a signal of size 1 or more, and unit columns.
    const unit = Math.min(1, signalPower(problem));
    const prox: TvProx =
      options.prox === "flsa" ? new FlsaProx(workspace, cols, 1000, 1e-8 * unit) : directProx(workspace);
    let L = 2 ** Math.round(Math.log2(frobeniusSquared / cols));
    let aOld = 0;
    let a = 1;
    return {
      estimate: x,
      get searching() {
        return isFalling();
      },
      step() {
        const m = (aOld - 1) / a;
        extrapolate(workspace, x, xOld, m, s);
        extrapolate(workspace, residual.product, productOld, m, productAhead);
        extrapolate(workspace, residual.back, descentOld, m, descent);
        [aOld, a] = [a, (1 + Math.sqrt(1 + 4 * a * a)) / 2];
        for (;;) {
          workspace.addScaled(s, 1 / L, descent, v);
          prox.apply(v, lambda / L, x);
          prox.keepWarmStart?.();
          residual.update(x, 0, 1);
          const d2 = workspace.distance(x, s);
          const h2 = workspace.distance(residual.product, productAhead);
          const isFixedPoint = d2 <= 1e-20 * unit;
          if (isFixedPoint && !isFalling()) return "converged";
          if (!isFixedPoint && h2 > L * d2 * TIE) {
            L = Math.max(2 * L, h2 / d2);
            continue;
          }
          lambda = Math.max(lambda * (L * Math.sqrt(d2 / cols) < CAUGHT_UP * lambda ? 0.5 : DECAY), last);
          return undefined;
        }
      },
    };
  },
});
