import type { Workspace } from "../kernels/workspace.ts";
import { type JumpPrior, maximisePrior } from "./prior.ts";

interface Messages {
  mean: Float64Array;
  variance: Float64Array;
}

/** The ssAMP-BGFD denoiser. Its Gaussian messages persist between calls, and each call moves them one site. */
export class OneHopDenoiser {
  readonly mean: Float64Array;
  readonly variance: Float64Array;
  private rightward: Messages;
  private leftward: Messages;
  private spare: Messages;

  constructor(
    private readonly workspace: Workspace,
    private readonly n: number,
    s: number,
  ) {
    const messages = (): Messages => ({ mean: workspace.doubles(n), variance: workspace.doubles(n).fill(s) });
    ({ mean: this.mean, variance: this.variance } = messages());
    this.rightward = messages();
    this.leftward = messages();
    this.spare = messages();
  }

  denoise(rho: Float64Array, theta: number, prior: JumpPrior): void {
    const { n, mean, variance } = this;
    [this.rightward, this.spare] = [this.hop(this.rightward, 0, rho, theta, prior), this.rightward];
    [this.leftward, this.spare] = [this.hop(this.leftward, 1, rho, theta, prior), this.leftward];
    const { rightward: R, leftward: L } = this;
    R.mean[0] = L.mean[n - 1] = 0;
    R.variance[0] = L.variance[n - 1] = prior.s;
    this.workspace.kernels.sitePosterior(
      n,
      rho.byteOffset,
      theta,
      prior.q,
      prior.s,
      R.mean.byteOffset,
      R.variance.byteOffset,
      L.mean.byteOffset,
      L.variance.byteOffset,
      mean.byteOffset,
      variance.byteOffset,
    );
  }

  /** One EM update of the prior, from the differences of rho. */
  learn(rho: Float64Array, theta: number, { q, s }: JumpPrior): JumpPrior {
    const { kernels } = this.workspace;
    const sites = this.n - 1;
    const pi = this.spare.mean.byteOffset;
    const energy = this.spare.variance.byteOffset;
    kernels.jumpPosterior(sites, rho.byteOffset, theta, q, s, pi, energy);
    return maximisePrior(kernels.sum(sites, pi), kernels.sum(sites, energy), sites);
  }

  /** Sends the messages of the n - 1 sites from `first` on to their neighbours. */
  private hop(from: Messages, first: 0 | 1, rho: Float64Array, theta: number, { q, s }: JumpPrior): Messages {
    const to = this.spare;
    const source = 8 * first;
    const target = 8 - source;
    this.workspace.kernels.chainStep(
      this.n - 1,
      rho.byteOffset + source,
      theta,
      q,
      s,
      from.mean.byteOffset + source,
      from.variance.byteOffset + source,
      to.mean.byteOffset + target,
      to.variance.byteOffset + target,
    );
    return to;
  }
}
