// Over-relaxed Chambolle-Pock on an image, for |H x - y|^2 / 2 + lambda sum w |D x|, and perhaps x >= 0.
//   z = x - tau (D'u + c + H's);   xbar = 2 z - x
//   u -> clip(u + sigma D xbar, w);   c -> min(c + sigma xbar, 0);   s -> (s + eta (H xbar - y)) / (1 + eta lambda);   x -> z
// Each moves 1.8 times the way to its target. If H H' = g I there is no s, and the data enter z exactly:
//   z += H'(y - H z) tau / (g tau + lambda)
import { z } from "zod";
import { randomStream } from "../../base/random.ts";
import { maxAbs, rootMeanSquare } from "../../base/vector.ts";
import { signAscend, tvAscend, tvDescend } from "../../kernels/grid-tv.ts";
import { type ImageMap, inFloats } from "../../operators/images/image-map.ts";
import { spectralNorm } from "../../operators/norm.ts";
import { applyAdjoint } from "../../operators/operator.ts";
import type { PenaltyOptions } from "../penalty.ts";
import { asImage, type Problem } from "../solver.ts";
import { bestConstant, likelyContrast } from "./probes.ts";

export const nonnegative = z.boolean().optional().describe("impose x >= 0");

export interface TvOptions extends PenaltyOptions {
  isotropic?: boolean;
  nonnegative?: boolean;
}

const RELAXATION = 1.8;
/** tau, in units of the image's contrast. */
const PRIMAL_STEP = 0.03;
/** The share of the bound on the dual steps that goes to the data, when they have a dual. */
const DATA_SHARE = 0.3;
/** A contrast under this share of the level is rounding. */
const LEAST_CONTRAST = 1e-6;

function imageLambda({ lambda, ratio, lambdaFactor = 1 }: TvOptions, { H, y, model }: Problem): number {
  if (lambda !== undefined) return lambda;
  if (ratio !== undefined) return ratio * maxAbs(applyAdjoint(H, y));
  return lambdaFactor * 0.5 * Math.sqrt(((model?.noiseVariance ?? 0) * H.frobeniusSquared) / H.cols);
}

/** Chambolle-Pock on an image. It works on (x - level) / contrast, which floats hold well. */
export class ImageTv {
  readonly estimate: Float64Array;
  readonly A: ImageMap;
  /** The last z. */
  readonly image: Float32Array;
  /** w, for the differences down and to the right. */
  readonly weights: Float32Array;
  readonly step: () => undefined;

  constructor(problem: Problem, options: TvOptions) {
    const { H } = problem;
    const { workspace, rows, cols, frobeniusSquared, orthogonalRows } = H;
    const A = inFloats(H, asImage(problem));
    const { grid } = A;
    const size = rootMeanSquare(problem.y);
    const gain = frobeniusSquared / cols;
    const { levels, rest } = bestConstant(
      A,
      problem.y.map((value) => value / size),
      gain,
    );
    const found = likelyContrast(A, rest, gain, randomStream(0, { stream: "contrast" }));
    const contrast = Math.max(Number.isFinite(found) ? found : 1, LEAST_CONTRAST * Math.abs(levels[0]));
    const level = levels[0] / contrast;
    const lambda = imageLambda(options, problem) / (size * contrast);

    const [x, z, xbar, back, c, ones] = [0, 1, 2, 3, 4, 5].map(() => grid.planes(1));
    const u = grid.planes(2);
    const weights = grid.planes(2);
    const [y, r, s] = [0, 1, 2].map(() => workspace.floats(rows));
    y.set(rest.map((value) => value / contrast));
    weights.set(grid.links);
    grid.plane(ones, 0).fill(1);
    // It converges if tau (sigma |[D; I]|^2 + eta |H|^2) <= 1.
    const tau = PRIMAL_STEP;
    const sigma = (orthogonalRows ? 1 : 1 - DATA_SHARE) / (tau * (options.nonnegative ? 9 : 8));
    const eta = orthogonalRows ? 0 : DATA_SHARE / (tau * (1.02 * spectralNorm(H)) ** 2);
    const dual = { sigma, relaxation: RELAXATION, isotropic: options.isotropic === true };

    const project = (): void => {
      A.forward(z, r);
      grid.combine(1, y, -1, r, r);
      A.adjoint(r, back);
      grid.combine(1, z, tau / ((frobeniusSquared / rows) * tau + lambda), back, z);
    };
    const ascendData = (): void => {
      A.forward(xbar, r);
      grid.combine(1, r, -1, y, r);
      const reach = (RELAXATION * eta) / (1 + eta * lambda);
      grid.combine(1 - reach * lambda, s, reach, r, s);
      A.adjoint(s, back);
    };
    [this.A, this.image, this.weights, this.estimate] = [A, z, weights, workspace.doubles(cols)];
    this.step = () => {
      tvDescend(grid, x, u, tau, z);
      if (options.nonnegative) grid.combine(1, z, -tau, c, z);
      if (orthogonalRows) project();
      else grid.combine(1, z, -tau, back, z);
      grid.combine(2, z, -1, x, xbar);
      tvAscend(grid, xbar, dual, weights, u);
      if (!orthogonalRows) ascendData();
      if (options.nonnegative) {
        grid.combine(1, xbar, level, ones, xbar);
        signAscend(grid, xbar, sigma, RELAXATION, c);
      }
      grid.combine(1 - RELAXATION, x, RELAXATION, z, x);
      grid.widen(z, size * contrast, size * levels[0], this.estimate);
      return undefined;
    };
  }
}
