// Why trials fail even at the easy end of a search, where the fault is with the config and not with K or M.

import { significant } from "../base/rounding.ts";
import { median } from "../base/statistics.ts";
import type { ScoredTrial } from "./cells.ts";
import { inDecibels, type Target } from "./criterion.ts";

export interface Conditions extends Target {
  n: number;
  noiseVariance: number;
  maxIterations: number;
  signal: { sigma0: number };
}

/** A solver's error in noise is up to this many times that of least squares on the true jumps. */
const OVER_FLOOR = 10;
/** The paper's cap, which is enough for any solver on an easy problem. */
const AMPLE_ITERATIONS = 2000;

/** Returns what kept these trials, the easiest that were tried, from the target, if anything plainly did. */
export function obstacleTo(easiest: ScoredTrial[], conditions: Conditions): string | undefined {
  const { n, noiseVariance, maxIterations, successNmse, criterion, signal } = conditions;
  const mostAre = (status: string): boolean =>
    2 * easiest.filter((one) => one.status === status).length > easiest.length;
  if (mostAre("timed out")) return "most trials ran out of time; raise timeout";
  if (mostAre("diverged")) return "most trials diverged";
  // Each level is found to a variance of Delta K / N, and a jump is the difference of two.
  const jumps = criterion === "recovery" ? Math.max(median(easiest.map((one) => one.jumps)), 1) : 1;
  const floor = (2 * noiseVariance * jumps) / (n * signal.sigma0 ** 2);
  if (OVER_FLOOR * floor > successNmse) {
    const errors = easiest.map(({ nmseDb, jumpNmseDb = nmseDb }) => (criterion === "recovery" ? jumpNmseDb : nmseDb));
    return `the noise keeps the error near ${significant(median(errors), 2)} dB, over the target of ${inDecibels(successNmse)}; raise successNmse, or lower noiseVariance`;
  }
  if (mostAre("capped") && maxIterations < AMPLE_ITERATIONS)
    return `most trials were cut off after ${maxIterations} iterations; raise maxIterations`;
  return undefined;
}
