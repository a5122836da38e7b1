// How a real instrument departs from y = H x + white noise:
//   y = H(stretch, edge) x + offset + drift + noise,      Cov(noise) ~ diag(1 + counts g) + filtered HH'
// The prior over these, and the Metropolis proposals that explore it.

import type { Random } from "../../../base/random.ts";
import type { Edge } from "../../../operators/convolution.ts";

/**
 * The priors of the effects. Each is absent, or its natural logarithm is uniform on `range`. A random step is `finest` to a
 * fifth of that.
 */
export const EFFECTS = {
  /** The kernel's true width over the given one. */
  stretch: { range: [-0.5, 0.5], finest: 1e-3 },
  /** The size of slow changes of the baseline, over that of y. */
  drift: { range: [-7, 2], finest: 0.02 },
  /** The power of noise that passed through H, over that of the rest. */
  filtered: { range: [-2, 20], finest: 0.02 },
  /** The variance that the largest y adds, over that of the least. */
  counts: { range: [-1, 7], finest: 0.02 },
};
export type Effect = keyof typeof EFFECTS;

/** An offset and open ends can stand in for each other, so they move as one. A matrix has no edge. */
export interface Ends {
  edge?: Edge;
  offset: boolean;
}

export interface Instrument extends Ends, Partial<Record<Effect, number>> {
  /** g: the fitted y above its tenth percentile, scaled to at most 1. */
  brightness?: Float64Array;
}

/** The prior probability of each effect, and the prior odds of an offset. */
export const EFFECT_PROBABILITY = 0.05;
export const OFFSET_ODDS = 1 / 4;

/** An effect is held if it is in more than this share of the samples. */
export const HELD = 0.9;

const REMOVAL_PROBABILITY = 1 / 3;
const COARSEST_STEP = 0.2;

export interface Proposal {
  instrument: Instrument;
  /** The logarithm of the ratio of priors, times that of proposals. */
  logRatio: number;
}

export function proposeEnds(now: Instrument, choices: readonly Ends[], random: Random): Proposal {
  const others = choices.filter(({ edge, offset }) => edge !== now.edge || offset !== now.offset);
  const ends = others[Math.floor(others.length * random.uniform())];
  return {
    instrument: { ...now, ...ends },
    logRatio: Math.log(OFFSET_ODDS) * (Number(ends.offset) - Number(now.offset)),
  };
}

/** An absent effect is drawn from its prior. A present one is removed, or takes a step. Undefined if that leaves its range. */
export function proposeEffect(
  now: Instrument,
  effect: Effect,
  { probability, ceiling }: { probability: number; ceiling: number },
  random: Random,
): Proposal | undefined {
  const { range, finest } = EFFECTS[effect];
  const low = range[0];
  const high = Math.min(range[1], ceiling);
  const birth = Math.log((REMOVAL_PROBABILITY * probability) / (1 - probability));
  const to = (value: number | undefined, logRatio: number): Proposal => ({
    instrument: { ...now, [effect]: value },
    logRatio,
  });
  const held = now[effect];
  if (held === undefined) return to(low + (high - low) * random.uniform(), birth);
  if (random.uniform() < REMOVAL_PROBABILITY) return to(undefined, -birth);
  const moved = held + (high - low) * finest * (COARSEST_STEP / finest) ** random.uniform() * random.normal();
  return moved > low && moved < high ? to(moved, 0) : undefined;
}
