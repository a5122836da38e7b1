// Some solvers fail with very few jumps, as when a step size suits larger signals. A search that takes success
// to fall with K then sinks to K = 1 and stays. So one that sinks tries a ladder of larger K, and goes on above any that succeeds.

import { counter } from "../../base/lists.ts";
import { tidy } from "../../base/rounding.ts";
import { type Column, countsOf, fitByCount, searchByCount } from "./by-count.ts";
import type { Observation, Range } from "./threshold.ts";

export interface Searched<T> {
  all: T[];
  /** The trials within the range that was searched in the end. */
  fitted: T[];
  range: Range;
}

/** A search has sunk once it has spent this many trials on the fewest jumps, and most of them failed. */
const SUNK_TRIALS = 3;
/** The ratio of the jumps of one rung to those of the rung below. Each rung gets two trials. */
const RUNG = 1.6;

/** `attempt` is told how many trials that K/M has now had. Without `withLadder`, a search that sinks stays there. */
export async function searchFromAbove<T extends Observation>(
  column: Column,
  budget: { trials: number; precision?: number },
  attempt: (kOverM: number, repeat: number) => Promise<T>,
  withLadder: boolean,
): Promise<Searched<T>> {
  const { m, range } = column;
  const repeatOf = counter<number>();
  const next = (kOverM: number): Promise<T> => {
    return attempt(kOverM, repeatOf(kOverM));
  };
  const [least, most] = countsOf(column);
  let sunk = false;
  const first = await searchByCount(column, budget, next, [], (observations) => {
    const lowest = observations.filter(({ kOverM }) => Math.round(kOverM * m) === least);
    sunk =
      withLadder && lowest.length >= SUNK_TRIALS && lowest.filter(({ success }) => success).length < lowest.length / 2;
    return sunk;
  });
  if (!sunk) return { all: first, fitted: first, range };

  const rungs: number[] = [];
  for (let count = least + 2; count <= most / 2; count = Math.ceil(RUNG * count)) rungs.push(tidy(count / m));
  const ladder = await Promise.all(
    rungs
      .flatMap((kOverM) => [kOverM, kOverM])
      .slice(0, budget.trials - first.length)
      .map(next),
  );
  const tried = [...first, ...ladder];
  const solved = ladder.filter(({ success }) => success).map(({ kOverM }) => kOverM);
  const searched: Range = solved.length > 0 ? [Math.min(...solved), range[1]] : range;
  const [below, within] = [true, false].map((side) =>
    tried.filter(({ kOverM }) => solved.length > 0 && kOverM < searched[0] === side),
  );
  const kept = solved.length > 0 ? within : tried;
  const fitted = await searchByCount(
    { ...column, range: searched },
    { ...budget, trials: budget.trials - below.length },
    next,
    kept,
  );
  const all = [...below, ...fitted];
  // A success on the ladder may have been a mere stroke of luck.
  const holds = fitted.length > 0 && fitByCount({ ...column, range: searched }, fitted).fit !== "below-range";
  return holds ? { all, fitted, range: searched } : { all, fitted: all, range };
}
