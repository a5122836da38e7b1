// Probe weights. Probes that are left out of the fit, such as those of weight zero, are given their neighbour's answer after it.

import { InputError } from "../base/errors.ts";
import { distinct } from "../base/lists.ts";
import { indices } from "../base/random.ts";
import { requireFinite } from "../base/validation.ts";
import { clamp, concatenate, mean } from "../base/vector.ts";
import { refuseAngles } from "./angles.ts";
import type { Probes } from "./model.ts";
import { heldReadings, independentReadings, type Runs } from "./readings.ts";
import type { Segmentation } from "./result.ts";

/** The probes of a chain that are fitted. Weights are over the sample's typical one. */
export interface Weighed extends Probes {
  /** Every probe of the chain, and the places of the fitted ones among them. */
  all: Probes;
  places: Int32Array;
  /** Why probes that have a weight were left out. */
  notes: string[];
  /** Whether it has passed through a low-pass filter. */
  isFiltered: boolean;
}

/** Weights further than this factor from the typical one would only cost precision. */
const RANGE = 1e8;

function checked(weights: ArrayLike<number> | undefined, length: number): Float64Array {
  if (weights === undefined) return new Float64Array(length).fill(1);
  requireFinite(weights, "weights");
  if (weights.length !== length) throw new InputError(`there are ${weights.length} weights for ${length} values`);
  const copy = Float64Array.from(weights);
  const k = copy.findIndex((weight) => weight < 0);
  if (k >= 0) throw new InputError(`weights[${k}] is ${copy[k]}; a weight cannot be negative`);
  if (length > 0 && copy.every((weight) => weight === 0)) throw new InputError("every weight is zero");
  return copy;
}

/** Returns the chain with only the `kept` of its fitted probes. */
export function keeping(chain: Weighed, kept: Int32Array | undefined, note?: string): Weighed {
  if (!kept || kept.length === chain.y.length) return chain;
  const pick = (values: Float64Array): Float64Array => Float64Array.from(kept, (k) => values[k]);
  const notes = note ? distinct([...chain.notes, note]) : chain.notes;
  return { ...chain, y: pick(chain.y), weights: pick(chain.weights), places: kept.map((k) => chain.places[k]), notes };
}

export function weigh(
  chains: readonly ArrayLike<number>[],
  given: readonly (ArrayLike<number> | undefined)[] = chains.map(() => undefined),
  runs?: Runs,
): Weighed[] {
  if (given?.length !== chains.length)
    throw new InputError(`weights must hold one array for each of the ${chains.length} chains`);
  const stated = chains.map(({ length }, c) => checked(given[c], length));
  // In these units, waves are as large among the standardised residuals as they are in the track.
  const typical =
    mean(
      concatenate(stated)
        .filter((weight) => weight > 0)
        .map(Math.sqrt),
    ) ** 2;
  return chains.map((values, c) => {
    const all = {
      y: Float64Array.from(values),
      weights: stated[c].map((weight) => weight && clamp(weight / typical, 1 / RANGE, RANGE)),
    };
    const places = indices(values.length);
    const weighty = keeping(
      { ...all, all, places, notes: [], isFiltered: false },
      given[c] && places.filter((i) => all.weights[i] > 0),
    );
    refuseAngles(weighty.y);
    const single = keeping(
      weighty,
      heldReadings(weighty.y, runs),
      "its values repeat in runs, so each run was taken as one reading",
    );
    const independent = independentReadings(single.y);
    const note = "its noise has passed through a low-pass filter, so it was thinned to independent readings";
    return { ...keeping(single, independent, note), isFiltered: independent !== undefined };
  });
}

/** Returns the place, from `first` to `last`, at which the probes that were left out pass from one level to the other. */
function crossing({ y, weights }: Probes, first: number, last: number, from: number, to: number): number {
  let best = last;
  for (let i = last - 1, gain = 0, most = 0; i >= first; i--) {
    if (weights[i] > 0) gain += weights[i] * Math.sign(to - from) * (y[i] - (from + to) / 2);
    if (gain > most) [best, most] = [i, gain];
  }
  return best;
}

/** Returns the answer for all the probes of a chain, given that for the fitted ones. */
export function forAllProbes({ places, all }: Weighed, found: Segmentation): Segmentation {
  const { length } = all.y;
  if (places.length === length) return found;
  const { segments, baseline } = found;
  // A probe that was left out joins the segment on its left, unless its value says otherwise.
  const starts = places.with(0, 0);
  for (const [j, { index }] of found.breakpoints.entries())
    starts[index] = crossing(
      all,
      places[index - 1] + 1,
      places[index],
      segments[j].mean + baseline[index],
      segments[j + 1].mean + baseline[index],
    );
  const startOf = (k: number): number => starts[k] ?? length;
  const held = (values: Float64Array): Float64Array => {
    const every = new Float64Array(length);
    for (const [k, value] of values.entries()) every.fill(value, startOf(k), startOf(k + 1));
    return every;
  };
  const jumpProbability = new Float64Array(length);
  for (let k = 1; k < places.length; k++)
    jumpProbability.fill(found.jumpProbability[k] / (places[k] - places[k - 1]), places[k - 1] + 1, places[k] + 1);
  return {
    ...found,
    segments: segments.map(({ start, end, mean }) => ({ start: startOf(start), end: startOf(end), mean })),
    breakpoints: found.breakpoints.map(({ index, low, high, probability }) => ({
      index: starts[index],
      low: places[low - 1] + 1,
      high: places[high],
      probability,
    })),
    outliers: found.outliers.map((outlier) => ({ ...outlier, index: places[outlier.index] })),
    estimate: held(found.estimate),
    std: held(found.std),
    baseline: held(baseline),
    jumpProbability,
  };
}
