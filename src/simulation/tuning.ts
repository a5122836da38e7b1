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

/** The candidate with the least score, comparing later entries only on a tie. The first wins a full tie. */
export async function bestCandidate(
  candidates: SolverSpec[],
  score: (candidate: SolverSpec) => Promise<number[]>,
): Promise<SolverSpec> {
  if (candidates.length === 1) return candidates[0];
  const scores = await Promise.all(candidates.map(score));
  const better = (a: number[], b: number[]): boolean => {
    const k = a.findIndex((value, i) => value !== b[i]);
    return k >= 0 && a[k] < b[k];
  };
  return candidates[scores.reduce((best, own, k) => (better(own, scores[best]) ? k : best), 0)];
}

export const pilotCount = ({ candidates }: { candidates: SolverSpec[] }, each: number): number =>
  candidates.length > 1 ? candidates.length * each : 0;
