import { chainStep, expectedJumps, type Gaussians, type NoisyChain, sitePosterior } from "../kernels/chain.ts";
import type { Workspace } from "../kernels/workspace.ts";
import { type JumpPrior, maximisePrior } from "./prior.ts";

/** The ssAMP-BGFD denoiser. Its Gaussian messages persist between calls, and each call moves them one site. */
export class OneHopDenoiser {
  readonly mean: Float64Array;
  readonly variance: Float64Array;
  private rightward: Gaussians;
  private leftward: Gaussians;
  private spare: Gaussians;

  constructor(
    private readonly workspace: Workspace,
    private readonly n: number,
    s: number,
  ) {
    const messages = (): Gaussians => ({ mean: workspace.doubles(n), variance: workspace.doubles(n).fill(s) });
    ({ mean: this.mean, variance: this.variance } = messages());
    this.rightward = messages();
    this.leftward = messages();
    this.spare = messages();
  }

  denoise(rho: Float64Array, theta: number, { q, s }: JumpPrior): void {
    const { workspace, n } = this;
    const chain = { rho, theta, q, s };
    const R = this.hop(chain, "rightward");
    const L = this.hop(chain, "leftward");
    R.mean[0] = L.mean[n - 1] = 0;
    R.variance[0] = L.variance[n - 1] = s;
    sitePosterior(workspace, chain, R, L, this);
  }

  /** One EM update of the prior, from the differences of rho. */
  learn(rho: Float64Array, theta: number, { q, s }: JumpPrior): JumpPrior {
    const { jumps, energy } = expectedJumps(this.workspace, { rho, theta, q, s }, this.spare.mean);
    return maximisePrior(jumps, energy, this.n - 1);
  }

  private hop(chain: NoisyChain, direction: "rightward" | "leftward"): Gaussians {
    const from = this[direction];
    const to = this.spare;
    chainStep(this.workspace, chain, direction, from, to);
    this[direction] = to;
    this.spare = from;
    return to;
  }
}
