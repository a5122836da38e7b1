import { type MixtureFilter, mixturePosterior, mixtureScratch } from "../kernels/chain.ts";
import type { Workspace } from "../kernels/workspace.ts";
import { type JumpPrior, maximisePrior } from "./prior.ts";

/** The wide Gaussian prior on the level at each end of the chain. */
export interface LevelPrior {
  mean: number;
  variance: number;
}

/** How far each part of a cut chain reaches past the middle, in lengths of the filter's memory. */
const MEMORIES = 2;

/** The posterior of a whole chain seen in Gaussian noise, in time linear in its length. */
export class MixtureDenoiser {
  readonly mean: Float64Array;
  readonly variance: Float64Array;
  /** Entry i is the probability that x[i] differs from x[i-1]. */
  readonly jumpProbability: Float64Array;
  /** The noise variance of each site, over theta. All ones, until the caller changes them. */
  readonly noiseFactors: Float64Array;
  /** The expected number of jumps, and the expected sum of their squares. */
  jumps = 0;
  jumpEnergy = 0;
  private readonly filter: MixtureFilter;

  constructor(
    private readonly workspace: Workspace,
    private readonly n: number,
    level: LevelPrior,
    components: number = 4,
  ) {
    this.mean = workspace.doubles(n);
    this.variance = workspace.doubles(n);
    this.jumpProbability = workspace.doubles(n);
    this.noiseFactors = workspace.doubles(n).fill(1);
    this.filter = {
      components,
      level,
      noiseFactors: this.noiseFactors,
      scratch: mixtureScratch(workspace, n, components),
    };
  }

  /** `rho` is an array of the workspace. With `roughly`, a long chain is denoised in floats, which takes half the time. */
  denoise(rho: Float64Array, theta: number, { q, s }: JumpPrior, roughly = false): void {
    // A filter forgets at a jump that it can see, which in loud noise takes several.
    const memory = Math.ceil(MEMORIES * Math.max(1 / q, Math.sqrt(theta / (q * s))));
    const overlap = roughly && memory < this.n / 4 ? memory : 0;
    this.jumpEnergy = mixturePosterior(this.workspace, { rho, theta, q, s }, this.filter, this, overlap);
    this.jumps = this.workspace.sum(this.jumpProbability);
  }

  /** The EM update of the prior, after `denoise`. */
  learn(): JumpPrior {
    return maximisePrior(this.jumps, this.jumpEnergy, this.n - 1);
  }
}
