// Finds the steps of a track under a given trend: each is placed and weighed between its neighbours, and each segment may gain one.

import { cumulative } from "../../base/vector.ts";
import { type Breakpoint, SHORTEST_SEGMENT, spansOf } from "../model.ts";
import { countBelow } from "../sorted.ts";
import type { TrendFilter } from "./filter.ts";

const { exp, log, max, min } = Math;

/** Each further step is e to this power times less likely, whatever its place. */
const STEP_PRICE = 1;
/** A step is sought within this many probes of where it was. */
const REACH = 500;
const MOST_SWEEPS = 12;

export interface Step extends Breakpoint {
  size: number;
  /** The log of the number of places that it could as well be at. */
  logWidth: number;
  /** The probability of each place from `first` on, if there is a step. */
  first: number;
  shares: Float64Array;
}

/** The log prior odds of a step at one given place, beside `others`. */
const logPriorOdds = (others: number, n: number): number => log((others + 1) / (n - others)) - STEP_PRICE;

/** The log prior of `count` steps at given places among `n`. */
export function logPrior(count: number, n: number): number {
  let total = 0;
  for (let others = 0; others < count; others++) total += logPriorOdds(others, n);
  return total;
}

/** Sums the odds of one more step over the places from `first` to `last`, and puts it at their median. */
function weigh(filter: TrendFilter, first: number, last: number, others: number): Step & { logOdds: number } {
  const logs = new Float64Array(last - first + 1).map((_, k) => filter.logFactor(first + k));
  const top = logs.reduce((a, b) => max(a, b));
  const factors = logs.map((value) => exp(value - top));
  const mass = cumulative(factors).subarray(1);
  const total = mass[mass.length - 1];
  const quantile = (p: number): number => first + countBelow(mass, (p - 1e-6) * total);
  const index = first + logs.indexOf(top);
  const logOdds = logPriorOdds(others, filter.jumps.length) + top + log(total);
  return {
    index,
    low: min(quantile(0.025), index),
    high: max(quantile(0.975), index),
    probability: 1 / (1 + exp(-logOdds)),
    size: filter.gap(index).size,
    logWidth: log(total),
    logOdds,
    first,
    shares: factors.map((factor) => factor / total),
  };
}

/** Moves each step to its likeliest place, from left to right, or drops it. */
function sweep(filter: TrendFilter, places: number[]): Step[] {
  const { jumps } = filter;
  const n = jumps.length;
  filter.backward(0, n);
  const kept: Step[] = [];
  let filtered = 0;
  for (const [j, place] of places.entries()) {
    jumps[place] = 0;
    const first = max((kept.at(-1)?.index ?? 0) + SHORTEST_SEGMENT, place - REACH);
    const last = min((places[j + 1] ?? n) - SHORTEST_SEGMENT, place + REACH);
    if (first > last) continue;
    filter.forward(filtered, last);
    filter.backward(min(first, place), place);
    const step = weigh(filter, first, last, kept.length + places.length - j - 1);
    filtered = step.logOdds > 0 ? step.index : last;
    if (!(step.logOdds > 0)) continue;
    jumps[step.index] = 1;
    kept.push(step);
  }
  filter.forward(filtered, n);
  return kept;
}

/**
 * Searches from the steps that the filter has, and leaves it with those found. The evidence is the log density of the chain, summed
 * over the places of those steps, and over one more step or none in each segment.
 */
export function findSteps(filter: TrendFilter): { steps: Step[]; logEvidence: number } {
  const { jumps } = filter;
  const n = jumps.length;
  for (let round = 1; ; round++) {
    const places: number[] = [];
    for (let i = 0; i < n; i++) if (jumps[i]) places.push(i);
    const steps = sweep(filter, places);
    filter.backward(0, n);
    const further = spansOf(steps, n)
      .filter(({ start, end }) => end - start >= 2 * SHORTEST_SEGMENT)
      .map(({ start, end }) => weigh(filter, start + SHORTEST_SEGMENT, end - SHORTEST_SEGMENT, steps.length));
    const added = further.filter(({ logOdds }) => logOdds > 0);
    if (round < MOST_SWEEPS && (added.length > 0 || steps.length < places.length)) {
      for (const { index } of added) jumps[index] = 1;
      continue;
    }
    let logEvidence = filter.forward(0, n) + logPrior(steps.length, n);
    for (const { logWidth } of steps) logEvidence += logWidth;
    for (const { logOdds } of further) logEvidence += Math.log1p(exp(min(logOdds, 0)));
    return { steps, logEvidence };
  }
}
