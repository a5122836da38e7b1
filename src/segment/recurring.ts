// Finds the levels that a sample keeps coming back to, from the means of its segments.

import { sum } from "../base/vector.ts";
import type { RecurringLevel, Segmentation } from "./result.ts";

const { abs, hypot, sqrt } = Math;

/** A level recurs if this many segments lie at it. */
const VISITS = 3;
/** The most levels that may recur. */
const MOST_LEVELS = 8;
/** The share of the probes that they must hold. */
const SHARE = 0.8;
/** Segments at one level may differ by this much of the noise, beyond their standard errors, as waves make them. */
const LEEWAY = 0.15;
/** Neighbouring levels lie this many times further apart than their segments truly scatter. Slices of a continuum reach 3.5. */
const SEPARATION = 8;

interface Visit {
  mean: number;
  probes: number;
  noise: number;
}

const probesOf = (visits: Visit[]): number => sum(visits.map(({ probes }) => probes));
const averaged = (visits: Visit[], of: (visit: Visit) => number): number =>
  sum(visits.map((visit) => visit.probes * of(visit))) / probesOf(visits);
const isAt = ({ mean, probes, noise }: Visit, level: number): boolean =>
  abs(mean - level) <= 3 * noise * hypot(1 / sqrt(probes), LEEWAY);

/** The longest segment that is at no level yet starts the next. */
function candidateLevels(visits: Visit[]): number[] {
  const levels: number[] = [];
  let left = visits.toSorted((a, b) => b.probes - a.probes);
  for (let tries = 0; left.length > 0 && tries < 2 * MOST_LEVELS; tries++) {
    const own = left.filter((visit) => isAt(visit, left[0].mean));
    const level = averaged(own, ({ mean }) => mean);
    if (own.length >= VISITS) levels.push(level);
    left = left.slice(1).filter((visit) => !isAt(visit, level));
  }
  return levels.sort((a, b) => a - b);
}

export function recurringLevelsOf(chains: Pick<Segmentation, "segments" | "noiseStd">[]): RecurringLevel[] {
  const visits = chains.flatMap(({ segments, noiseStd }) =>
    segments.map(({ start, end, mean }) => ({ mean, probes: end - start, noise: noiseStd })),
  );
  const candidates = candidateLevels(visits);
  const nearest = ({ mean }: Visit): number => candidates.reduce((a, b) => (abs(b - mean) < abs(a - mean) ? b : a));
  const groups = candidates
    .map((level) => visits.filter((visit) => nearest(visit) === level && isAt(visit, level)))
    .filter(({ length }) => length >= VISITS);
  if (groups.length < 2 || groups.length > MOST_LEVELS || probesOf(groups.flat()) < SHARE * probesOf(visits)) return [];

  const levels = groups.map((own) => averaged(own, ({ mean }) => mean));
  const gap = Math.min(...levels.slice(1).map((level, k) => level - levels[k]));
  const scatter = groups.map(
    (own, k) =>
      probesOf(own) *
      averaged(own, ({ mean, probes, noise }) => ((mean - levels[k]) / gap) ** 2 - (noise / gap) ** 2 / probes),
  );
  if (sum(scatter) / probesOf(groups.flat()) > SEPARATION ** -2) return [];
  return groups.map((own, k) => ({ level: levels[k], segments: own.length, probes: probesOf(own) }));
}
