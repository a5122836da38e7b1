// Whether a run's final error is what it is about, and not its speed.

import type { MatrixEntry } from "../../simulation/config/schema.ts";
import { FAINT_NOISE, type Setup } from "../../simulation/wording.ts";

type Problem = Omit<Setup, "n">;

/** Whether something is added that leaves even the best estimate with an error: the floor. A plain `noiseVariance` is judged by speed. */
export function hasFloor({ signal, snrDb, channel, sweep = {} }: Problem): boolean {
  const isSwept = ["noiseVariance", "snrDb", "signal.texture"].some((path) => path in sweep);
  return isSwept || snrDb !== undefined || channel !== undefined || Boolean("texture" in signal && signal.texture);
}

export function hasNoiseOrMismatch(config: Problem): boolean {
  const { matrix = [], noiseVariance = 0, sweep = {} } = config;
  const isOffModel = ({ mean, condition }: MatrixEntry): boolean => Boolean(mean || condition);
  return hasFloor(config) || noiseVariance > FAINT_NOISE || "matrix.mean" in sweep || [matrix].flat().some(isOffModel);
}
