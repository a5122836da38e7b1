// Any solver option may be a list of candidates, of which pilot instances pick one.

import { combinations } from "../base/lists.ts";
import { LIMITS, requireWithin } from "../io/limits.ts";
import type { SolverSpec } from "../solvers/registry.ts";
import type { SolverEntry } from "./config/schema.ts";

export function expandCandidates({ label: _label, name, ...options }: SolverEntry): SolverSpec[] {
  const entry = { name, ...options };
  const count = Object.values(entry).reduce<number>((product, option) => product * [option].flat().length, 1);
  requireWithin(count, LIMITS.candidates, `solvers: the number of combinations of ${entry.name}'s options`);
  return combinations(
    Object.fromEntries(Object.entries(entry).map(([key, option]) => [key, [option].flat()])),
  ) as SolverSpec[];
}

/** How a candidate did on the pilot instances. */
export interface Score {
  /** The least wins. Later entries are compared only on a tie, and the first candidate wins a full tie. */
  rank: number[];
  words?: string;
}

export interface Choice {
  chosen: SolverSpec;
  /** Each candidate's score in words, if there were several. */
  scores?: string[];
}

export async function chooseCandidate(
  candidates: SolverSpec[],
  score: (candidate: SolverSpec) => Promise<Score>,
): Promise<Choice> {
  if (candidates.length === 1) return { chosen: candidates[0] };
  const scores = await Promise.all(candidates.map(score));
  const isBetter = ({ rank: a }: Score, { rank: b }: Score): boolean => {
    const k = a.findIndex((value, i) => value !== b[i]);
    return k >= 0 && a[k] < b[k];
  };
  const best = scores.reduce((leader, one, k) => (isBetter(one, scores[leader]) ? k : leader), 0);
  return { chosen: candidates[best], scores: scores.map(({ words = "" }) => words) };
}

export const pilotCount = ({ candidates }: { candidates: SolverSpec[] }, each: number): number =>
  candidates.length > 1 ? candidates.length * each : 0;
