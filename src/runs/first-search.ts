// Part of the migration: the search of the first release, which chooses the expected K/M and lets K scatter. A journal knows its trials only by their inputs,
// so stored searches need this to stay exactly as it is.

import { counter } from "../base/lists.ts";
import { tidy } from "../base/rounding.ts";
import { clamp } from "../base/vector.ts";

/**
 * Spends `count` trials near the crossing: at first by bisection of the posterior, then in growing rounds on both
 * sides of it, which measures the width too. Where a trial goes does not depend on `count`, so a longer search
 * repeats a shorter one. `attempt` is told how many trials that K/M has now had.
 */
export async function searchByRate<T>(
  range: readonly [least: number, most: number],
  count: number,
  fit: (outcomes: T[]) => { threshold: number; width: number },
  attempt: (kOverM: number, repeat: number) => Promise<T>,
): Promise<T[]> {
  const outcomes: T[] = [];
  const repeatOf = counter<number>();
  while (outcomes.length < count) {
    const done = outcomes.length;
    const { threshold, width } = fit(outcomes);
    const offset = done < 6 ? 0 : width * Math.max(0.4, 1.5 * (20 / Math.max(done, 20)) ** 0.35);
    const size = Math.min(done < 6 ? 1 : 2 * Math.ceil(done / 12), count - done);
    const round = Array.from({ length: size }, (_, k) => {
      const kOverM = clamp(tidy(0.005 * Math.round((threshold + (k % 2 ? offset : -offset)) / 0.005)), ...range);
      return attempt(kOverM, repeatOf(kOverM));
    });
    outcomes.push(...(await Promise.all(round)));
  }
  return outcomes;
}
