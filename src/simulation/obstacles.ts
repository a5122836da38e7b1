// Why trials fail even at the easy end of a search, where the fault is with the config and not with K or M.

import { significant } from "../base/rounding.ts";
import { median } from "../base/statistics.ts";
import type { ScoredTrial } from "./cells.ts";
import { inDecibels, type Target } from "./criterion.ts";

export interface Conditions extends Target {
  n: number;
  noiseVariance: number;
  snrDb?: number;
  channel?: { type: string };
  maxIterations: number;
  signal: { sigma0: number; texture?: number };
}

/** A solver's error in noise is up to this many times that of least squares on the true jumps. */
const OVER_FLOOR = 10;
/** The paper's cap, which is enough for any solver on an easy problem. */
const AMPLE_ITERATIONS = 2000;

/** Returns what kept these trials, the easiest that were tried, from the target, if anything plainly did. */
export function obstacleTo(easiest: ScoredTrial[], conditions: Conditions): string | undefined {
  const { n, noiseVariance, maxIterations, successNmse, criterion, signal, snrDb, channel } = conditions;
  const mostAre = (status: string): boolean =>
    2 * easiest.filter((one) => one.status === status).length > easiest.length;
  if (mostAre("timed out")) return "most trials ran out of time; raise timeout";
  if (mostAre("diverged")) return "most trials diverged";
  // Each level is found to a variance of Delta K / N, and a jump is the difference of two.
  const jumps = criterion === "recovery" ? Math.max(median(easiest.map((one) => one.jumps)), 1) : 1;
  const floor = (2 * noiseVariance * jumps) / (n * signal.sigma0 ** 2);
  const causes = [
    signal.texture && "the texture",
    channel && `the channel ${channel.type}`,
    (snrDb !== undefined || OVER_FLOOR * floor > successNmse) && "the noise",
  ].filter(Boolean);
  const error = median(
    easiest.map(({ nmseDb, jumpNmseDb = nmseDb }) => (criterion === "recovery" ? jumpNmseDb : nmseDb)),
  );
  // A solver that ends no nearer than an estimate of zero has failed for reasons of its own.
  if (causes.length > 0 && (error < 0 || OVER_FLOOR * floor > successNmse)) {
    const remedy = causes.join() === "the noise" ? `, or ${snrDb === undefined ? "lower noiseVariance" : "snrDb"}` : "";
    return `${causes.join(" and ")} keep${causes.length > 1 ? "" : "s"} the error near ${significant(error, 2)} dB, over the target of ${inDecibels(successNmse)}; raise successNmse${remedy}`;
  }
  if (mostAre("capped") && maxIterations < AMPLE_ITERATIONS)
    return `most trials were cut off after ${maxIterations} iterations; raise maxIterations`;
  return undefined;
}
