import { clamp } from "../base/vector.ts";

/** The Bernoulli-Gaussian prior: a difference is zero, or with probability q it is N(0, s). s is sigma0^2. */
export interface JumpPrior {
  q: number;
  s: number;
}

/** Keeps the prior odds finite. */
export function properProbability(q: number): number {
  return clamp(q, 1e-12, 1 - 1e-12);
}

/** The M-step, from the expected number of jumps among `sites` differences and their expected squared sum. */
export function maximisePrior(jumps: number, energy: number, sites: number): JumpPrior {
  return { q: properProbability(jumps / sites), s: energy / jumps };
}
