// A drift is a wave so long and smooth that short blocks do not show it, and a staircase of small jumps fits it.
// Only the likelihood of the whole sample tells the two apart.

import { sum } from "../base/vector.ts";
import { callBreakpoints } from "./breakpoints.ts";
import type { Breakpoint, FittedChain, Noise } from "./model.ts";
import { logPosterior } from "./posterior.ts";

/** Lengths in probes, and variances in units of the noise. Calls are pruned under the first. */
const DRIFTS = [100, 35].flatMap((length) =>
  [0.6, 0.15, 2.4].map((variance) => ({ correlation: Math.exp(-1 / length), variance })),
);
/** The log odds that a drift needs. Jumps too small to call favour it by up to about this. */
const NEEDED = 15;
/** The scatter of those log odds. */
const SPREAD = 4;

export interface Drift {
  /** The probability that a drift and fewer calls explain the sample better. */
  probability: number;
  noise: Noise;
  /** The calls of each chain that it leaves. */
  calls: Breakpoint[][];
}

export function weighDrift(chains: FittedChain[], noise: Noise): Drift {
  const candidates = DRIFTS.map((drift) => ({ ...noise, drift }));
  const calls = chains.map((chain) =>
    callBreakpoints(
      chain,
      candidates[0],
      { ...chain.prior, focal: 1 },
      chain.calls.map(({ index }) => index),
    ),
  );
  if (calls.every(({ length }, c) => length === chains[c].calls.length)) return { probability: 0, noise, calls };
  const plain = sum(chains.map((chain) => logPosterior(chain, chain.calls, noise)));
  const scores = candidates.map((one) => sum(chains.map((chain, c) => logPosterior(chain, calls[c], one))));
  const best = Math.max(...scores);
  const probability = 1 / (1 + Math.exp((plain + NEEDED - best) / SPREAD));
  return { probability, noise: candidates[scores.indexOf(best)], calls };
}

/** A drift that was not taken up still casts doubt on the calls that it would explain. */
export function discounted(calls: Breakpoint[], left: Breakpoint[], probability: number): Breakpoint[] {
  let next = 0;
  return calls.map((call) => {
    while (next < left.length && left[next].high < call.low) next++;
    return left[next]?.low <= call.high ? call : { ...call, probability: call.probability * (1 - probability) };
  });
}
