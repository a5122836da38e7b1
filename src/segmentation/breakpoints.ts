// From jump probabilities to calls. A jump's probability may be spread over many probes, so calls are seeded along
// the cumulative probability, and each is then placed and weighed between its two neighbours.
import type { JumpPrior } from "../denoisers/prior.ts";
import { cumulative } from "../numerics/vector.ts";
import { countBelow } from "./sorted.ts";

const { exp, log, max, min } = Math;

export interface Breakpoint {
  /** The first probe of the new segment, counting from 0. */
  index: number;
  /** The 95 % interval for `index`, ends included. */
  low: number;
  high: number;
  /** The probability that there is a jump about here. */
  probability: number;
}

/** A lone probe is no segment. */
const SHORTEST = 2;
const SEED_MASS = 0.2;
/** Calls need odds of about 7 to 1, so that pure noise rarely gets one. */
const LEAST_LOG_ODDS = 2;
const MAX_SWEEPS = 20;

function seeds(mass: Float64Array): number[] {
  const n = mass.length - 1;
  const found: number[] = [];
  for (let i = 1, passed = 0; i < n; i++) {
    if (mass[i + 1] - passed < SEED_MASS) continue;
    passed = mass[i + 1];
    found.push(i);
  }
  return found;
}

/** A call, weighed between its neighbours. */
interface Candidate extends Omit<Breakpoint, "probability"> {
  logOdds: number;
  /** The log of the number of places that it could as well be at. */
  logWidth: number;
}

export function callBreakpoints(
  x: Float64Array,
  jumpProbability: Float64Array,
  theta: number,
  { q, s }: JumpPrior,
): Breakpoint[] {
  const sums = cumulative(x);
  const weights = new Float64Array(x.length);
  const priorLogOdds = log(q / (1 - q));

  /** For a jump at k among the probes from `start` up to `end`: the prior odds times N(d; a + s) / N(d; a). */
  function logOddsAt(start: number, k: number, end: number): number {
    const d = (sums[end] - sums[k]) / (end - k) - (sums[k] - sums[start]) / (k - start);
    const a = theta / (k - start) + theta / (end - k);
    return priorLogOdds + ((d * d * s) / (a * (a + s)) - log(1 + s / a)) / 2;
  }

  /** Sums those odds over every place, and puts the jump at their median. */
  function place(start: number, end: number, seed: number): Candidate {
    const [first, last] = [start + SHORTEST, end - SHORTEST];
    if (first > last) return { index: seed, low: seed, high: seed, logOdds: -Infinity, logWidth: 0 };
    let best = -Infinity;
    for (let k = first; k <= last; k++) {
      weights[k] = logOddsAt(start, k, end);
      best = max(best, weights[k]);
    }
    let total = 0;
    for (let k = first; k <= last; k++) {
      if (weights[k] > best - 40) total += exp(weights[k] - best);
      weights[k] = total;
    }
    const quantile = (p: number): number => first + countBelow(weights.subarray(first, last + 1), (p - 1e-6) * total);
    return {
      index: quantile(0.5),
      low: quantile(0.025),
      high: quantile(0.975),
      logOdds: best + log(total),
      logWidth: log(total),
    };
  }

  /** The two ends of a blip vouch for each other, so they are also weighed together, against neither. */
  function pairLogOdds(calls: Candidate[], j: number): number {
    const next = calls[j + 1];
    if (!next || min(calls[j].logOdds, next.logOdds) < LEAST_LOG_ODDS) return Infinity;
    const [start, end] = [calls[j - 1]?.index ?? 0, calls[j + 2]?.index ?? x.length];
    return calls[j].logOdds + logOddsAt(start, next.index, end) + next.logWidth;
  }

  /** Neighbours may share one jump's evidence, so a sweep drops only those weaker than the calls beside them. */
  function prune(calls: Candidate[]): number[] {
    const strengths = calls.map(({ logOdds }, j) => min(logOdds, pairLogOdds(calls, j)));
    const kept: number[] = [];
    for (let j = 0, dropped = false; j < calls.length; j++) {
      dropped = !dropped && strengths[j] < LEAST_LOG_ODDS && strengths[j] <= (strengths[j + 1] ?? Infinity);
      if (!dropped) kept.push(calls[j].index);
      else if (strengths[j] < calls[j].logOdds) j++;
    }
    return kept;
  }

  // Most calls keep their neighbours from one sweep to the next.
  const placed = new Map<number, Candidate>();
  let indices = seeds(cumulative(jumpProbability));
  for (let sweep = 0; ; sweep++) {
    const calls: Candidate[] = [];
    for (const [j, seed] of indices.entries()) {
      const [start, end] = [calls.at(-1)?.index ?? 0, indices[j + 1] ?? x.length];
      const key = start * (x.length + 1) + end;
      const call = placed.get(key) ?? place(start, end, seed);
      if (call.logOdds > -Infinity) placed.set(key, call);
      calls.push(call);
    }
    const kept = prune(calls);
    if (kept.length === indices.length && (sweep >= MAX_SWEEPS || kept.every((index, j) => index === indices[j]))) {
      return calls.map(({ index, low, high, logOdds }) => ({ index, low, high, probability: 1 / (1 + exp(-logOdds)) }));
    }
    indices = kept;
  }
}
