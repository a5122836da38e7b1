import type { ChainPosterior } from "../kernels/chain.ts";

/** A prior on the whole chain that learns as it denoises. The rungs of ladderamp are these. */
export interface LearningPrior {
  /** How many numbers it learns. */
  readonly size: number;
  /** The posterior, after `denoise`. */
  readonly posterior: LearntPosterior;
  /**
   * Finds the posterior given rho_i = x_i + N(0, theta_i), and then takes one EM step. Returns the degrees of freedom of the
   * fit, which are sum(gamma_i / theta_i) and any levels that it moved.
   */
  denoise(rho: Float64Array, theta: Float64Array): number;
}

export interface LearntPosterior extends ChainPosterior {
  /** The values that x takes, under a prior that has levels. */
  levels?: number[];
}

export function emptyPosterior(n: number): LearntPosterior {
  return {
    mean: new Float64Array(n),
    variance: new Float64Array(n),
    jumpProbability: new Float64Array(n),
    evidence: 0,
  };
}

export function freedomOf({ variance }: LearntPosterior, theta: Float64Array): number {
  let freedom = 0;
  for (let i = 0; i < theta.length; i++) freedom += variance[i] / theta[i];
  return freedom;
}

/** The levels that some site is at, in order. Twins that differ by less than `tolerance` count once. */
export function levelsInUse(levels: Float64Array, { sites }: { sites: Float64Array }, tolerance: number): number[] {
  const used = [...levels.filter((_, l) => sites[l] > 0.5).sort()];
  return used.filter((level, k) => k === 0 || level - used[k - 1] > tolerance);
}
