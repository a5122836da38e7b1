// How well some calls and a noise explain a chain, for choosing between whole fits.
import { sum } from "../base/vector.ts";
import type { Breakpoint, FittedChain, Noise } from "./model.ts";
import { withSmoother } from "./smoother.ts";

const { log } = Math;

/** Returns each probe's log prior. A call costs the prior probability of a jump within its interval, and each probe that of no jump. */
export function logPriors(length: number, calls: readonly Breakpoint[]): Float64Array {
  const q = (calls.length + 0.25) / (length + 20);
  const costs = new Float64Array(length).fill(-q);
  for (const { index, low, high } of calls) costs[index] += log(q * (1 + (high - low) / 4));
  return costs;
}

export function logPosterior(chain: FittedChain, calls: Breakpoint[], noise: Noise): number {
  const places = calls.map(({ index }) => index);
  return (
    sum(logPriors(chain.x.length, calls)) +
    withSmoother(chain, noise, (smoother) => smoother.logLikelihood(places, chain.prior.s))
  );
}
