// What the data itself says of an answer, whichever solver gave it. The checks of `verdict.ts` read nothing else.

import { normals, randomStream } from "../../base/random.ts";
import { concatenate, mean, rootMeanSquare, sum, without } from "../../base/vector.ts";
import { apply } from "../../operators/operator.ts";
import { lagOneZ } from "../../solvers/gibbs/instrument/readings.ts";
import { type Attempt, type Data, residualOf } from "./answer.ts";
import { slopeOf } from "./staircase.ts";

/** Errors and other shares are variances, over that of x: the estimate's, plus its expected error. */
interface FitEvidence {
  solver: string;
  finite: boolean;
  diverged: boolean;
  exact: boolean;
  rows: number;
  cols: number;
  jumps: number;
  /** The squared error that the answer expects. */
  error: number;
  /** The share of the measurements that the fit used up, where they are fewer than the entries of x. */
  spent: number;
  /** What doubt about the offset adds to the error. */
  rival: number;
  /** The squared gap between the means of the sampler's two chains, over their variances. */
  split: number;
  /** The largest fine texture of x that the misfit could be, and the slow x that the drift could be. */
  texture: number;
  drift: number;
  /** The whole misfit, as a white x. */
  misfit: number;
  /** Whether what a flat x leaves of y is shown to be noise. */
  plainlyNoise: boolean;
  /** The variance of x, over its squared level. That texture counts, unless the misfit is plainly noise. */
  roughness: number;
  /** The correlation of neighbouring residuals, in standard deviations of what white noise would show. */
  lagOneZ: number;
  /** The correlation of the sign of each jump with that of the one before. */
  slope: number;
}

/** The evidence of a fit, with what is known once a solver is chosen and rows are left out. */
export interface Evidence extends FitEvidence {
  /** Why TV had to answer. */
  fallback?: string;
  /** How many values of y sit at a ceiling or floor, and whether they were left out. */
  clipped?: { count: number; dropped: boolean };
  /** The rows that each alone make a spike in x. */
  spike?: string;
  /** Whether y is one value, which was taken as an offset. */
  constant?: boolean;
  /** The noise, over what sigma states. */
  noiseRatio?: number;
  /** The columns of H that measure nothing. */
  unseen?: number;
  /** Whether H cannot see the level of x, or only the rows that were left out could. */
  level?: "unseen" | "lost";
  /** A solver that the user named, and its squared distance from the automatic answer. */
  named?: { solver: string; diverged: boolean; gap: number };
}

/** The size of a white x that would make this misfit, once a level and an offset have taken their share. */
function textureSize({ H, weights }: Data, misfit: Float64Array): number {
  const withoutScaled = (v: Float64Array, direction: Float64Array): Float64Array => {
    const size = rootMeanSquare(direction) || 1;
    const unit = direction.map((value) => value / size);
    return without(v, unit);
  };
  const h = apply(H, new Float64Array(H.cols).fill(1));
  const random = randomStream(0, { stream: "roughness" });
  const responses = [0, 1, 2, 3].map(() => withoutScaled(withoutScaled(apply(H, normals(H.cols, random)), h), weights));
  return rootMeanSquare(misfit) / rootMeanSquare(concatenate(responses));
}

export function gatherEvidence(data: Data, attempt: Attempt): Evidence {
  const { solver, estimate, std, exact, spent, sampling } = attempt;
  const { rows, cols } = data.H;
  const level = mean(estimate);
  const doubt = rootMeanSquare(std);
  const size = Math.hypot(rootMeanSquare(estimate.map((value) => value - level)), doubt);
  const share = (part = 0): number => (part / size) ** 2 || 0;
  const jumps = sum(attempt.jumpProbability);
  const residual = residualOf(data, attempt);
  // The fitted jumps absorb the share jumps / rows of any texture, so the residual understates it.
  const wholeMisfit = exact ? 0 : textureSize(data, residual) / Math.sqrt(Math.max(1 - jumps / rows, 0.5));
  const texture = sampling?.textureAllowed ?? wholeMisfit;
  const plainlyNoise = sampling?.plainlyNoise ?? false;
  return {
    solver,
    finite: [estimate, std, attempt.fitted].every((values) => values.every(Number.isFinite)),
    diverged: attempt.status === "diverged",
    exact,
    rows,
    cols,
    jumps,
    error: share(doubt) - share(sampling?.rival),
    // Jumps between known levels have no sizes to fit.
    spent: spent ?? (rows < cols && !attempt.levels ? jumps / rows : 0),
    rival: share(sampling?.rival),
    split: sampling?.split ?? 0,
    texture: share(texture),
    drift: share(sampling?.driftAsX),
    misfit: share(wholeMisfit),
    plainlyNoise,
    roughness: (Math.hypot(size, plainlyNoise ? 0 : texture) / level) ** 2 || 0,
    lagOneZ: sampling?.lagOneZ ?? lagOneZ(residual),
    slope: slopeOf(attempt),
  };
}
