// A few free levels. The chain moves from any other to level l with probability t_l.
//   a_l = sum_i p_il rho_i / theta_i / sum_i p_il / theta_i;   t_l = (moves into l + 0.1) / (sites not at l + 1)

import { sum } from "../base/vector.ts";
import { markovPosterior } from "../kernels/markov.ts";
import type { Workspace } from "../kernels/workspace.ts";
import { emptyPosterior, freedomOf, type LearningPrior, type LearntPosterior, levelsInUse } from "./learning.ts";

export class LevelsPrior implements LearningPrior {
  readonly size: number;
  readonly posterior: LearntPosterior;

  constructor(
    private readonly workspace: Workspace,
    n: number,
    public levels: Float64Array,
    public rates: Float64Array,
  ) {
    this.size = 2 * levels.length;
    this.posterior = emptyPosterior(n);
  }

  denoise(rho: Float64Array, theta: Float64Array): number {
    const { levels, rates } = this;
    const L = levels.length;
    const entry = (from: number, to: number): number => (L - 1 + to - from) * L + from;
    const moves = new Float64Array((2 * L - 1) * L);
    for (let k = 0; k < L; k++)
      for (let l = 0; l < L; l++) moves[entry(k, l)] = l === k ? 1 - sum(rates) + rates[k] : rates[l];
    const counts = markovPosterior(this.workspace, { levels, reach: L - 1, moves }, rho, theta, this.posterior);

    const { weight, weighted, sites } = counts;
    this.levels = levels.map((level, l) => (weight[l] > 1e-6 * sum(weight) ? weighted[l] / weight[l] : level));
    const arrivals = (l: number): number => sum(levels.map((_, k) => (k === l ? 0 : counts.moves[entry(k, l)])));
    const learnt = rates.map((_, l) => (arrivals(l) + 0.1) / (rho.length - sites[l] + 1));
    // No level is left with a probability above 0.9.
    const leaving = sum(learnt) - Math.min(...learnt);
    this.rates = learnt.map((rate) => rate * Math.min(1, 0.9 / leaving));
    this.posterior.levels = levelsInUse(levels, counts, Math.sqrt(theta.reduce((a, b) => Math.min(a, b))));
    return freedomOf(this.posterior, theta) + L;
  }
}
