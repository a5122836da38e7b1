// Fits steps on a baseline: a line, cycles, a random walk and an integrated random walk. The baseline and the steps are found in turn.

import { energy, sum, variation } from "../../base/vector.ts";
import type { ProbeChain } from "../model.ts";
import { cyclePrice, hasEdges, peakFrequency, refitCycle } from "./cycles.ts";
import { type Trend, TrendFilter } from "./filter.ts";
import { findSteps, type Step } from "./steps.ts";

const { exp } = Math;

/** The variance of a jump, in units of the noise, until the track shows its own. */
const TYPICAL_JUMP = 25;
/** The line may rise by about this many of the track's standard deviations. */
const TYPICAL_RISE = 10;
const MOST_CYCLES = 4;
const MOST_ROUNDS = 8;
/** A round that adds less than this to the log evidence is the last. */
const SETTLED = 0.5;
/** The least variance of white noise, in units of the differences between neighbours, which a steep baseline makes large. */
const LEAST_WHITE = 1e-8;

export interface BaselineFit {
  /** It has the steps, and the chain less its cycles. */
  filter: TrendFilter;
  steps: Step[];
  cycles: Float64Array;
  logEvidence: number;
}

type Variance = "white" | "walk" | "bend";

/** Gives the filter the likeliest of these variances, by a pattern search in their logarithms. */
function learnVariances(filter: TrendFilter, keys: Variance[], firstStride: number): void {
  const n = filter.jumps.length;
  // Below these, a walk adds nothing that the whole chain could show.
  const least = (key: Variance): number =>
    key === "white" ? LEAST_WHITE : (0.01 * filter.trend.white) / n ** (key === "walk" ? 2 : 4);
  let best = filter.forward(0, n);
  function improves(key: Variance, stride: number): boolean {
    const before = filter.trend;
    filter.trend = { ...before, [key]: Math.max(before[key] * exp(key === "white" ? stride / 6 : stride), least(key)) };
    const likelihood = filter.trend[key] === before[key] ? best : filter.forward(0, n);
    if (!(likelihood > best + 0.01)) filter.trend = before;
    else best = likelihood;
    return filter.trend !== before;
  }
  for (let stride = firstStride; stride > 0.3; stride /= 2)
    for (let moved = true; moved; ) {
      moved = false;
      for (const key of keys) for (const way of [stride, -stride]) while (improves(key, way)) moved = true;
    }
}

/** Gives the filter the likeliest of a few walks and bends, since a search cannot leave a variance that is too small to matter. */
function tryVariances(filter: TrendFilter): void {
  const n = filter.jumps.length;
  const { trend } = filter;
  const still = { ...trend, walk: (0.01 * trend.white) / n ** 2, bend: (0.01 * trend.white) / n ** 4 };
  const spans = [3, n ** (1 / 3), n ** (2 / 3)];
  const candidates = [
    trend,
    still,
    ...spans.map((span) => ({ ...trend, walk: trend.white / span ** 2 })),
    ...spans.flatMap((span) => [trend, still].map((base) => ({ ...base, bend: trend.white / (2 * span) ** 4 }))),
  ];
  const likelihoods = candidates.map((candidate) => {
    filter.trend = candidate;
    return filter.forward(0, n);
  });
  filter.trend = candidates[likelihoods.indexOf(Math.max(...likelihoods))] ?? trend;
}

function filterWith(chain: ProbeChain, places: number[], trend: Partial<Trend>): TrendFilter {
  const jump = (TYPICAL_JUMP * energy(chain.scale)) / chain.x.length;
  const filter = new TrendFilter(
    { ...chain, x: chain.x.slice() },
    { white: 1, walk: 0, bend: 0, slope: 0, jump, ...trend },
  );
  for (const place of places) filter.jumps[place] = 1;
  return filter;
}

/** The variance of a jump is shrunk towards the typical one by one pseudo-observation. */
function learnJump(filter: TrendFilter, steps: Step[]): void {
  const { trend, chain } = filter;
  const typical = (TYPICAL_JUMP * (trend.white + trend.walk) * energy(chain.scale)) / chain.x.length;
  filter.trend = { ...trend, jump: (sum(steps.map(({ size }) => size * size)) + typical) / (steps.length + 1) };
}

/** Returns the steps when the evidence for each is multiplied by `sensitivity`. */
export function stepsAt(filter: TrendFilter, sensitivity: number): Step[] {
  const { trend } = filter;
  filter.trend = {
    ...trend,
    white: trend.white / sensitivity,
    walk: trend.walk / sensitivity,
    bend: trend.bend / sensitivity,
  };
  const { steps } = findSteps(filter);
  filter.trend = trend;
  return steps;
}

/** Searches from steps at `places`. It returns nothing if it meets a cycle that is made of steps. */
export function searchBaseline(chain: ProbeChain, places: number[]): BaselineFit | undefined {
  const n = chain.x.length;
  const filter = filterWith(chain, places, {
    slope: (TYPICAL_RISE ** 2 * (variation(chain.x) + energy(chain.scale))) / n ** 3,
  });
  const { x } = filter.chain;
  const cycles: { frequency: number; values: Float64Array }[] = [];
  const add = (values: Float64Array, sign: number): void => x.set(x.map((value, i) => value + sign * values[i]));
  for (let round = 1, before = -Infinity; ; round++) {
    tryVariances(filter);
    learnVariances(filter, ["white", "walk", "bend"], round === 1 ? 3 : 1.5);
    for (const [k, { frequency, values }] of cycles.entries()) {
      add(values, 1);
      cycles[k] = refitCycle(filter, x, frequency);
      add(cycles[k].values, -1);
    }
    filter.forward(0, n);
    const frequency = cycles.length < MOST_CYCLES && round < MOST_ROUNDS ? peakFrequency(filter.errors) : undefined;
    if (frequency !== undefined) {
      const cycle = refitCycle(filter, x, frequency);
      if (hasEdges(filter, x, cycle)) return undefined;
      cycles.push(cycle);
      add(cycle.values, -1);
      continue;
    }
    const { steps, logEvidence } = findSteps(filter);
    if (round === MOST_ROUNDS || !(logEvidence > before + SETTLED))
      return {
        filter,
        steps,
        cycles: chain.x.map((value, i) => value - x[i]),
        logEvidence: logEvidence - cycles.length * cyclePrice(n),
      };
    before = logEvidence;
    learnJump(filter, steps);
  }
}
