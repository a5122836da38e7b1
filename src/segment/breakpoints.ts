// From jump probabilities to calls. A jump's probability may be spread over many probes, so candidates are spaced along
// the cumulative probability, and each is then placed and weighed between its two neighbours.

import { cumulative } from "../base/vector.ts";
import type { JumpPrior } from "../denoisers/prior.ts";
import {
  type Breakpoint,
  type Noise,
  type PriorScales,
  type ProbeChain,
  SHORTEST_SEGMENT,
  type Span,
} from "./model.ts";
import { type Smoother, withSmoother } from "./smoother.ts";
import { countBelow } from "./sorted.ts";

const { abs, exp, log, max, min } = Math;

const CANDIDATE_MASS = 0.2;
/** Calls need odds of about 7 to 1, so that pure noise rarely gets one. */
const LEAST_LOG_ODDS = 2;
/** The log odds past which a probability prints as 1. */
const CERTAIN_LOG_ODDS = 10;
const MAX_SWEEPS = 20;
/** A call is not placed again for a neighbour that moved by less than this share of their distance. */
const SLACK = 0.1;
/** A call with these log odds stands whatever its neighbour's are, so the two need not be weighed as a blip. */
const SURE_LOG_ODDS = 40;
/** Blips shorter than this are the rarer, the shorter they are. */
const FOCAL_LENGTH = 6;

export function candidatesOf(jumpProbability: Float64Array): number[] {
  const mass = cumulative(jumpProbability);
  const n = mass.length - 1;
  const found: number[] = [];
  for (let i = 1, passed = 0; i < n; i++) {
    if (mass[i + 1] - passed < CANDIDATE_MASS) continue;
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

type Prior = JumpPrior & Pick<PriorScales, "focal">;

export function callBreakpoints(chain: ProbeChain, noise: Noise, prior: Prior, proposed: number[]): Breakpoint[] {
  return proposed.length === 0
    ? []
    : withSmoother(chain, noise, (smoother) => prunedCalls(chain, noise, smoother, prior, proposed));
}

/** The part of a long segment that is weighed against a short one. Further probes would hardly sharpen its level. */
function nearby(start: number, end: number, place: number, short: number): Span {
  const reach = max(500, 30 * short);
  return { start: max(start, place - reach), end: min(end, place + reach) };
}

function prunedCalls(
  { x, scale }: ProbeChain,
  noise: Noise,
  smoother: Smoother,
  { q, s, focal }: Prior,
  proposed: number[],
): Breakpoint[] {
  const priorLogOdds = log(q / (1 - q));

  /** The evidence for no jump at k: there is nothing there or, as likely, a baseline step, as large as the quieter side has. */
  function logNoJump(k: number, { start, end }: Span): number {
    const logFactor = smoother.logFactor(k, noise.baselineStepVariance * min(scale[start], scale[end - 1]) ** 2);
    return max(logFactor, 0) + log((1 + exp(-abs(logFactor))) / 2);
  }

  /** Sums the odds of a jump over every place, and puts the jump at their median. */
  function place({ start, end }: Span, guess: number): Candidate {
    const first = start + SHORTEST_SEGMENT;
    const last = end - SHORTEST_SEGMENT;
    if (first > last) return { index: guess, low: guess, high: guess, logOdds: -Infinity, logWidth: 0 };
    smoother.run({ start, end });
    const { factors, logUnit } = smoother.factors(first, last, s);
    let peak = first;
    let best = 0;
    let total = 0;
    for (let k = 0; k < factors.length; k++) {
      if (factors[k] > best) {
        peak = first + k;
        best = factors[k];
      }
      total += factors[k];
      factors[k] = total;
    }
    const quantile = (p: number): number => first + countBelow(factors, (p - 1e-6) * total);
    return {
      index: quantile(0.5),
      low: quantile(0.025),
      high: quantile(0.975),
      logOdds: priorLogOdds + logUnit + log(total) - logNoJump(peak, { start, end }),
      logWidth: log(total / best),
    };
  }

  /** The two ends of a blip vouch for each other, so they are also weighed together, against neither. */
  function pairLogOdds(calls: Candidate[], j: number): number {
    const next = calls[j + 1];
    if (!next || min(calls[j].logOdds, next.logOdds) < LEAST_LOG_ODDS || calls[j].logOdds > SURE_LOG_ODDS)
      return Infinity;
    // The second end closes one focal event or, failing that, is a jump in its own right.
    const length = next.index - calls[j].index;
    const first = calls[j].logOdds + next.logWidth;
    const asFocal = first + log((focal * (length - SHORTEST_SEGMENT)) / (length ** 2 + FOCAL_LENGTH ** 2));
    if (asFocal >= CERTAIN_LOG_ODDS) return asFocal;
    const around = nearby(calls[j - 1]?.index ?? 0, calls[j + 2]?.index ?? x.length, next.index, length);
    smoother.run(around);
    return max(asFocal, first + priorLogOdds + smoother.logFactor(next.index, s) - logNoJump(next.index, around));
  }

  /** Neighbours may share one jump's evidence, so a sweep drops only those weaker than the calls beside them. */
  function prune(calls: Candidate[], pairs: number[]): number[] {
    const strengths = calls.map(({ logOdds }, j) => min(logOdds, pairs[j]));
    const kept: number[] = [];
    for (let j = 0, dropped = false; j < calls.length; j++) {
      dropped = !dropped && strengths[j] < LEAST_LOG_ODDS && strengths[j] <= (strengths[j + 1] ?? Infinity);
      if (!dropped) kept.push(calls[j].index);
      else if (strengths[j] < calls[j].logOdds) j++;
    }
    return kept;
  }

  // Most calls keep their neighbours from one sweep to the next, or nearly.
  const placed = new Map<number, { call: Candidate } & Span>();
  function settle(start: number, end: number, guess: number): Candidate {
    const known = placed.get(guess);
    if (known && abs(start - known.start) <= SLACK * (guess - start) && abs(end - known.end) <= SLACK * (end - guess))
      return known.call;
    const call = place(nearby(start, end, guess, min(guess - start, end - guess)), guess);
    if (call.logOdds > -Infinity) placed.set(call.index, { call, start, end });
    return call;
  }

  let indices = proposed;
  for (let sweep = 0; ; sweep++) {
    const calls: Candidate[] = [];
    for (const [j, guess] of indices.entries())
      calls.push(settle(calls.at(-1)?.index ?? 0, indices[j + 1] ?? x.length, guess));
    const pairs = calls.map((_, j) => pairLogOdds(calls, j));
    const kept = prune(calls, pairs);
    if (kept.length === indices.length && (sweep >= MAX_SWEEPS || kept.every((index, j) => index === indices[j]))) {
      return calls.map(({ index, low, high, logOdds }, j) => ({
        index,
        low,
        high,
        probability: 1 / (1 + exp(-min(logOdds, pairs[j], pairs[j - 1] ?? Infinity))),
      }));
    }
    indices = kept;
  }
}
