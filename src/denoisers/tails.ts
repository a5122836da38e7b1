// Heavy tails: a jump is N(mean_c, s_c) with probability q_c. `kernels/assembly/tails.ts` finds the posterior, and EM learns all three.
import { type JumpKind, tailsPosterior } from "../kernels/tails.ts";
import type { Workspace } from "../kernels/workspace.ts";
import { emptyPosterior, freedomOf, type LearningPrior, type LearntPosterior } from "./learning.ts";

const { max } = Math;

export class TailsPrior implements LearningPrior {
  readonly size: number;
  readonly posterior: LearntPosterior;

  /**
   * Starts with the prior N(0, levelVariance) at both ends of the chain. One kind of jump keeps its mean of zero, and is then
   * chainamp's prior.
   */
  constructor(
    private readonly workspace: Workspace,
    n: number,
    public kinds: JumpKind[],
    private readonly levelVariance: number,
  ) {
    this.size = kinds.length === 1 ? 2 : 3 * kinds.length;
    this.posterior = emptyPosterior(n);
  }

  denoise(rho: Float64Array, theta: Float64Array): number {
    const { workspace, kinds, posterior, levelVariance } = this;
    this.learn(tailsPosterior(workspace, { kinds, levelVariance }, rho, theta, posterior), rho.length);
    return freedomOf(posterior, theta);
  }

  private learn(moments: Float64Array, n: number): void {
    const counts = this.kinds.map((_, c) => moments[3 * c] + 1e-12);
    const sites = max(n, counts.reduce((a, b) => a + b) / 0.99);
    this.kinds = counts.map((count, c) => {
      const mean = counts.length > 1 ? moments[3 * c + 1] / count : 0;
      return {
        q: max(count / sites, 1e-9),
        mean,
        s: max(moments[3 * c + 2] / count - mean ** 2, 1e-14 * this.levelVariance),
      };
    });
  }
}
