// The probability that a call on a real array is right. The sparse model's own is too high there, since real waves are not
// Gaussian. `scripts/calibrate-calls.js` fits these weights to tumours that experts labelled.

import { dot, maxAbs } from "../base/vector.ts";
import { type Breakpoint, spansOf } from "./model.ts";

const { abs, exp, log, max, min } = Math;

/** The model's own probability is capped at this. */
const SUREST = 1 - 1e-6;
/** A jump counts as no smaller than this share of its chain's largest, so that an amplification hides no other change. */
const LEAST_SHARE = 0.25;

/** Returns the features of each call, given the `jumps` in units of the noise, and the chain's `length`. */
export function callFeatures(calls: Breakpoint[], jumps: number[], length: number): number[][] {
  const lengths = spansOf(calls, length).map(({ start, end }) => end - start);
  const largest = maxAbs(jumps);
  return calls.map(({ low, high, probability }, j) => {
    const own = min(probability, SUREST);
    return [
      1,
      log(abs(jumps[j]) + 1e-3),
      log(max(abs(jumps[j]) / largest || 0, LEAST_SHARE)),
      log(min(lengths[j], lengths[j + 1])),
      log(length),
      log(own / (1 - own)) / 5,
      log(1 + high - low),
    ];
  });
}

/** Returns the calls with the logistic model's probabilities. */
export function calibrated(calls: Breakpoint[], features: number[][], weights: number[]): Breakpoint[] {
  return calls.map((call, j) => ({ ...call, probability: 1 / (1 + exp(-dot(features[j], weights))) }));
}
