// How well some calls and a noise explain a chain, for choosing between whole fits.
import { sum } from "../numerics/vector.ts";
import type { Breakpoint, FittedChain, Noise } from "./model.ts";
import { withSmoother } from "./smoother.ts";

const { log } = Math;

/** Each call costs the prior probability of a jump within its interval. */
export function logPosterior(chain: FittedChain, calls: Breakpoint[], noise: Noise): number {
  const q = (calls.length + 0.25) / (chain.x.length + 20);
  const places = calls.map(({ index }) => index);
  const logPrior = sum(calls.map(({ low, high }) => log(q * (1 + (high - low) / 4)))) - q * chain.x.length;
  return logPrior + withSmoother(chain, noise, (smoother) => smoother.logLikelihood(places, chain.prior.s));
}
