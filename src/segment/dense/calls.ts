// From the probabilities of steps to calls.

import { sum } from "../../base/vector.ts";
import { type Breakpoint, SHORTEST_SEGMENT } from "../model.ts";

const { max, min } = Math;

/** The share of a step that a call's interval holds. */
const COVERAGE = 0.95;
/** An interval is cut short where it would be wider than this share of the mean dwell. */
const DWELL_SHARE = 0.25;
/** The probes that it may span, however short the dwell. */
const ALWAYS_ALLOWED = 5;

/** Grows an interval from `index`, towards the likelier side. */
function gather(left: Float64Array, index: number, widest: number): Breakpoint {
  let low = index;
  let high = index;
  let probability = left[index];
  while (probability < COVERAGE && high - low + 1 < widest) {
    const before = left[low - 1] ?? 0;
    const after = left[high + 1] ?? 0;
    if (before + after === 0) break;
    probability += max(before, after);
    if (before > after) low--;
    else high++;
  }
  return { index, low, high, probability: min(probability, 1) };
}

/** The likeliest places go first. Rises and falls are gathered apart, since the two edges of a blip are not one step. */
export function callSteps(rises: Float64Array, falls: Float64Array, least: number): Breakpoint[] {
  const n = rises.length;
  const widest = max(ALWAYS_ALLOWED, (DWELL_SHARE * n) / (sum(rises) + sum(falls) + 1));
  const peaks = [rises, falls].flatMap((steps) => {
    const left = steps.slice();
    const found: { index: number; height: number; left: Float64Array }[] = [];
    for (let index = SHORTEST_SEGMENT; index <= n - SHORTEST_SEGMENT; index++)
      if (steps[index] * widest > least) found.push({ index, height: steps[index], left });
    return found;
  });
  const taken = new Uint8Array(n + 1);
  const calls: Breakpoint[] = [];
  for (const { index, left } of peaks.sort((a, b) => b.height - a.height)) {
    if (taken[index] || left[index] === 0) continue;
    const call = gather(left, index, widest);
    if (call.probability < least) continue;
    left.fill(0, call.low, call.high + 1);
    taken.fill(1, index - SHORTEST_SEGMENT + 1, index + SHORTEST_SEGMENT);
    calls.push(call);
  }
  return calls.sort((a, b) => a.index - b.index);
}
