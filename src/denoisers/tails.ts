// Heavy tails: a jump is N(mean_c, s_c) with probability q_c. `kernels/assembly/tails.ts` finds the posterior, and EM learns all three.
import type { Workspace } from "../kernels/workspace.ts";
import { emptyPosterior, freedomOf, type LearningPrior, type Posterior } from "./learning.ts";

const { max } = Math;

export interface JumpKind {
  q: number;
  mean: number;
  s: number;
}

export class TailsPrior implements LearningPrior {
  readonly size: number;
  readonly posterior: Posterior;

  /** Both ends have the prior N(0, levelVariance). One kind of jump keeps its mean of zero, and is then chainamp's prior. */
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
    const { kernels } = workspace;
    const n = rho.length;
    workspace.scope(() => {
      const [jumps, observed, noise] = [kinds.flatMap(({ q, mean, s }) => [q, mean, s]), rho, theta].map(
        (values) => workspace.copy(values).byteOffset,
      );
      const [forward, backward, scratch] = [n, n, 0].map((sites) =>
        workspace.reserve(kernels.tailsBytes(sites, kinds.length)),
      );
      const [mean, variance, jump, sums] = [n, n, n, 6 * kinds.length].map((length) => workspace.doubles(length));
      posterior.evidence = kernels.tailsFilter(
        n,
        kinds.length,
        jumps,
        levelVariance,
        observed,
        noise,
        forward,
        backward,
        scratch,
      );
      kernels.tailsCombine(
        n,
        kinds.length,
        jumps,
        forward,
        backward,
        mean.byteOffset,
        variance.byteOffset,
        jump.byteOffset,
        sums.byteOffset,
        scratch,
      );
      posterior.mean.set(mean);
      posterior.variance.set(variance);
      posterior.jumpProbability.set(jump);
      this.learn(
        Float64Array.from({ length: 3 * kinds.length }, (_, k) => sums[2 * k] + sums[2 * k + 1]),
        n,
      );
    });
    return freedomOf(posterior, theta);
  }

  /** `moments` holds each kind's expected count, and the sums of its jumps and of their squares. */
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
