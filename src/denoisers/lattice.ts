// Levels origin + spacing k, as many as rho spans. A move of d steps has the probability w_d.
// EM takes w from the counts, and the origin and spacing by regressing rho on k.

import { clamp, dot, sum } from "../base/vector.ts";
import { type MarkovModel, markovPosterior } from "../kernels/markov.ts";
import type { Workspace } from "../kernels/workspace.ts";
import { emptyPosterior, freedomOf, type LearningPrior, type LearntPosterior, levelsInUse } from "./learning.ts";

const { ceil, floor, max, sqrt } = Math;

export const MOST_LEVELS = 400;
/** A site is at a level within this many standard deviations of its rho. */
const NEAR = 6;

export interface Lattice {
  origin: number;
  spacing: number;
  /** For d from -J to J. */
  steps: Float64Array;
}

export function modelOf({ origin, spacing, steps }: Lattice, rho: Float64Array, theta: Float64Array): MarkovModel {
  // Sites noisier than the rest must not stretch the range. They get spare levels instead.
  let quietest = Infinity;
  for (let i = 0; i < theta.length; i++) if (theta[i] < quietest) quietest = theta[i];
  let low = Infinity;
  let high = -Infinity;
  let spare = 0;
  for (let i = 0; i < rho.length; i++) {
    const slack = theta[i] > quietest ? 3 * (sqrt(theta[i]) - sqrt(quietest)) : 0;
    if (rho[i] + slack < low) low = rho[i] + slack;
    if (rho[i] - slack > high) high = rho[i] - slack;
    if (slack > 0) spare = 10;
  }
  const first = floor((low - origin) / spacing) - spare;
  const L = clamp(ceil((high - origin) / spacing) + spare - first + 1, 2, MOST_LEVELS) || 2;
  const levels = new Float64Array(L).map((_, k) => origin + spacing * (first + k));
  const moves = new Float64Array(steps.length * L);
  for (let d = 0; d < steps.length; d++) moves.fill(steps[d], d * L, (d + 1) * L);
  return {
    levels,
    reach: steps.length >> 1,
    moves,
    near(values, variances, from, to) {
      const density = 1 / spacing;
      for (let i = 0; i < values.length; i++) {
        const place = (values[i] - levels[0]) * density;
        const width = NEAR * sqrt(variances[i]) * density;
        from[i] = clamp(floor(place - width), 0, L - 1);
        to[i] = clamp(ceil(place + width), 0, L - 1);
      }
    },
  };
}

export class LatticePrior implements LearningPrior {
  readonly size: number;
  readonly posterior: LearntPosterior;

  /** Allocates for n sites. It may then denoise any leading part of them. */
  constructor(
    private readonly workspace: Workspace,
    n: number,
    public lattice: Lattice,
  ) {
    this.size = 1 + lattice.steps.length;
    this.posterior = emptyPosterior(n);
  }

  denoise(rho: Float64Array, theta: Float64Array): number {
    const model = modelOf(this.lattice, rho, theta);
    const counts = markovPosterior(this.workspace, model, rho, theta, this.posterior);
    const { weight, weighted } = counts;
    const L = model.levels.length;
    const middle = sum(weight.map((w, k) => w * k)) / sum(weight);
    const centred = weight.map((_, k) => k - middle);
    const spread = sum(weight.map((w, k) => w * centred[k] ** 2));
    const { spacing: before, steps } = this.lattice;
    const spacing = spread > 1e-3 * sum(weight) ? max(dot(weighted, centred) / spread, before / 2) : before;
    const taken = steps.map((_, d) => sum(counts.moves.subarray(d * L, (d + 1) * L)) + 0.01);
    this.lattice = {
      origin: sum(weighted) / sum(weight) - spacing * middle,
      spacing,
      steps: taken.map((count) => count / sum(taken)),
    };
    this.posterior.levels = levelsInUse(model.levels, counts, 0);
    return freedomOf(this.posterior, theta) + 2;
  }
}
