// An answer as a list of jumps and of the segments between them, each with a 95 % interval. Entries count from 0.

import { median } from "../../base/statistics.ts";
import { mean, sum } from "../../base/vector.ts";
import type { Answer } from "./answer.ts";

export interface Interval {
  value: number;
  low: number;
  high: number;
}

export interface JumpCall {
  /** The first entry after the jump. */
  index: Interval;
  /** The probability that there is a jump within that interval. */
  probability: number;
  size: Interval;
}

export interface SegmentCall {
  start: number;
  /** Its last entry. */
  end: number;
  level: Interval;
}

const TAIL = 0.025;
const NORMAL_QUANTILE = 1.96;
/** A jump's place reaches as far as its probability stays above this share of the peak. */
const FLANK = 0.03;

type Place = Omit<JumpCall, "size">;

/** The entries from `first` up to `end`, as one jump or as several, each with an equal part of their probability. */
function placesIn(probabilities: Float64Array, first: number, end: number): Place[] {
  const total = sum(probabilities.subarray(first, end));
  // Tiny jumps are likelier beside a large one, so a second in one place must be nearly sure.
  const count = total < 1 ? Math.round(total) : Math.floor(total + 0.2);
  let at = first;
  let passed = probabilities[first];
  const quantile = (share: number): number => {
    while (passed < (share * total) / count && at < end - 1) passed += probabilities[++at];
    return at;
  };
  return Array.from({ length: count }, (_, k) => {
    const [low, value, high] = [TAIL, 1 / 2, 1 - TAIL].map((share) => quantile(k + share));
    return { index: { value, low, high }, probability: Math.min(total / count, 1) };
  });
}

/** Groups the jump probabilities into peaks. From the highest down, each takes the flanks that are still free. */
function placesOf(jumpProbability: Float64Array): Place[] {
  // Every site keeps some prior probability of a jump too small to see. That floor is subtracted.
  const background = Math.min(median(jumpProbability), FLANK);
  const probabilities = jumpProbability.map((value) => Math.max(value - background, 0) / (1 - background));
  const taken = new Uint8Array(probabilities.length).fill(1, 0, 1);
  const peaks = Array.from(probabilities.keys()).filter((i) => probabilities[i] > FLANK);
  const places = peaks
    .sort((a, b) => probabilities[b] - probabilities[a])
    .flatMap((peak) => {
      if (taken[peak]) return [];
      const joins = (i: number): boolean => taken[i] === 0 && probabilities[i] > FLANK * probabilities[peak];
      let first = peak;
      let end = peak + 1;
      while (joins(first - 1)) first--;
      while (joins(end)) end++;
      taken.fill(1, first, end);
      return placesIn(probabilities, first, end);
    });
  return places
    .sort((a, b) => a.index.value - b.index.value)
    .filter(({ index }, k) => index.value !== places[k - 1]?.index.value);
}

const around = (value: number, deviation: number): Interval => ({
  value,
  low: value - NORMAL_QUANTILE * deviation,
  high: value + NORMAL_QUANTILE * deviation,
});

/**
 * Lists the jumps and the segments of a recovered signal.
 *
 * @param recovery - What `recover` returned.
 * @returns The `jumps` and `segments`, with 95 % intervals. Entries count from 0.
 * @example
 * ```js
 * const { jumps } = callJumps(recover({ kernel: [1] }, [0, 0, 0, 0, 0, 0, 5, 5, 5, 5, 5, 5]));
 * ```
 */
export function callJumps({ estimate, std, jumpProbability }: Pick<Answer, "estimate" | "std" | "jumpProbability">): {
  jumps: JumpCall[];
  segments: SegmentCall[];
} {
  const places = placesOf(jumpProbability);
  const n = estimate.length;
  const levels = Array.from({ length: places.length + 1 }, (_, k) => {
    const before = places[k - 1]?.index;
    const after = places[k]?.index;
    const start = before?.value ?? 0;
    const end = after?.value ?? n;
    // The entries that surely belong to it, if there are any.
    const sure = [before?.high ?? 0, after?.low ?? n];
    const [from, to] = sure[0] < sure[1] ? sure : [start, end];
    const [values, doubts] = [estimate, std].map((all) => all.subarray(from, to));
    return { start, end: end - 1, value: mean(values), deviation: median(doubts) };
  });
  return {
    jumps: places.map((place, k) => {
      const left = levels[k];
      const right = levels[k + 1];
      return { ...place, size: around(right.value - left.value, Math.hypot(left.deviation, right.deviation)) };
    }),
    segments: levels.map(({ start, end, value, deviation }) => ({ start, end, level: around(value, deviation) })),
  };
}
