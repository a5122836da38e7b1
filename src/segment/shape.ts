// Tells when a track is not made of steps.

import { concatenate, differences, energy, variation } from "../base/vector.ts";
import { coreDeviation } from "./deviation.ts";
import type { Fit } from "./fit.ts";
import { type CalledChain, spansOf, weightedMean } from "./model.ts";
import { levelsOf, residualsOf } from "./sparse.ts";

const SHORTEST = 30;
/** Within segments, probes may stray this many times as far as neighbours differ. Waves on arrays stay under it. */
const WANDERING = 2.2;
/** A line must leave less than this share of what a constant leaves unexplained. */
const CLEARLY_BETTER = 0.8;
/** The dense model is mentioned if it would double the calls, and add more than this many. */
const FEW_CALLS = 4;

/** The squared misfit of the least-squares line. */
function lineMisfit(x: Float64Array): number {
  const centred = x.map((_, i) => i - (x.length - 1) / 2);
  const moment = centred.reduce((total, place, i) => total + place * x[i], 0);
  return variation(x) - moment ** 2 / energy(centred);
}

/** The squared misfit of the segments, and that of the lines through their midpoints. */
function misfits({ x, weights, calls }: CalledChain): { steps: number; ramps: number } {
  const spans = spansOf(calls, x.length);
  const knots = spans.map((span) => ({
    place: (span.start + span.end - 1) / 2,
    level: weightedMean(x, weights, span),
  }));
  let steps = 0;
  let ramps = 0;
  for (const [j, { start, end }] of spans.entries()) {
    for (let i = start; i < end; i++) {
      const left = Math.max(Math.min(i < knots[j].place ? j - 1 : j, knots.length - 2), 0);
      const [a, b = a] = [knots[left], knots[left + 1]];
      const slope = (b.level - a.level) / (b.place - a.place) || 0;
      steps += (x[i] - knots[j].level) ** 2;
      ramps += (x[i] - a.level - slope * (i - a.place)) ** 2;
    }
  }
  return { steps, ramps };
}

/** Whether the levels mostly go on the way that they came. */
function isStaircase(chain: CalledChain): boolean {
  const rises = differences(Float64Array.from(levelsOf(chain)));
  const onward = rises.subarray(1).filter((rise, j) => rise * rises[j] > 0);
  return rises.length >= 4 && onward.length >= 0.7 * (rises.length - 1);
}

export function shapeWarnings(chain: Fit): string[] {
  const { x, scale, calls } = chain;
  if (x.length < SHORTEST) return [];
  const { steps, ramps } = misfits(chain);
  // Choosing its place lowers each call's misfit by about ln N noise variances, which is added back.
  const fair = steps + (calls.length * Math.log(x.length) * energy(scale)) / x.length;
  if (lineMisfit(x) < Math.min(fair, CLEARLY_BETTER * variation(x)) || (isStaircase(chain) && ramps < fair))
    return ["it looks like a slope or a smooth drift, not steps, so its breakpoints and means say little"];
  if (coreDeviation(concatenate(residualsOf(chain))) > WANDERING)
    return ["it wanders like a random walk, with strongly correlated noise, so steps and drift are hard to tell apart"];
  if (chain.rivalCalls > 2 * calls.length + FEW_CALLS)
    return [
      "it may hold many more small steps, which are hard to tell from correlated noise; a sensitivity of 2 to 5 calls them",
    ];
  return [];
}
