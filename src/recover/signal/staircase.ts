// Smooth stretches of x come out as staircases, whose steps go one way.

import { dot } from "../../base/vector.ts";
import type { Answer } from "./answer.ts";

/** The correlation of the sign of each jump with that of the one before. */
export function slopeOf({ estimate, jumpProbability }: Answer): number {
  const signs: number[] = [];
  for (let i = 1, start = 0, held = 0; i < estimate.length; i++) {
    held += jumpProbability[i];
    if (held < 0.9) continue;
    signs.push(Math.sign(estimate[i] - estimate[start]));
    [start, held] = [i, 0];
  }
  return dot(signs.slice(1), signs) / signs.length || 0;
}

/** A few steps may go one way by chance. */
export const isStaircase = ({ jumps, slope }: { jumps: number; slope: number }): boolean => jumps >= 16 && slope > 0.6;
