// The search of the first release, which chooses the expected K/M and lets K scatter. A journal knows its trials only by their inputs,
// so stored searches need this to stay exactly as it is.

import { tidy } from "../../base/rounding.ts";
import { clamp } from "../../base/vector.ts";
import { ANY_WIDTH, MARGIN, type Observation, posterior, type Range, tally } from "./threshold.ts";

/** The threshold that the outcomes so far point to, wherever that is. */
export function bestGuess(outcomes: readonly Observation[], [low, high]: Range): { threshold: number; width: number } {
  const { quantile, width } = posterior(tally(outcomes), [low - MARGIN, high + MARGIN], 40, ANY_WIDTH);
  return { threshold: quantile(0.5), width };
}

/**
 * Spends `count` trials near the crossing: at first by bisection of the posterior, then in growing rounds on both
 * sides of it, which measures the width too. Where a trial goes does not depend on `count`, so a longer search
 * repeats a shorter one. `attempt` is told how many trials that K/M has now had.
 */
export async function searchByRate<T extends Observation>(
  range: Range,
  count: number,
  attempt: (kOverM: number, repeat: number) => Promise<T>,
): Promise<T[]> {
  const outcomes: T[] = [];
  const repeats = new Map<number, number>();
  while (outcomes.length < count) {
    const done = outcomes.length;
    const { threshold, width } = bestGuess(outcomes, range);
    const offset = done < 6 ? 0 : width * Math.max(0.4, 1.5 * (20 / Math.max(done, 20)) ** 0.35);
    const size = Math.min(done < 6 ? 1 : 2 * Math.ceil(done / 12), count - done);
    const round = Array.from({ length: size }, (_, k) => {
      const kOverM = clamp(tidy(0.005 * Math.round((threshold + (k % 2 ? offset : -offset)) / 0.005)), ...range);
      repeats.set(kOverM, (repeats.get(kOverM) ?? 0) + 1);
      return attempt(kOverM, repeats.get(kOverM) ?? 1);
    });
    outcomes.push(...(await Promise.all(round)));
  }
  return outcomes;
}
