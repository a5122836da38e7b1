// Probe weights. Probes of weight zero are taken out before the fit, and given their neighbour's answer after it.

import { InputError } from "../errors.ts";
import { indices } from "../numerics/random.ts";
import { clamp, concatenate, mean } from "../numerics/vector.ts";
import { requireFinite } from "../validation.ts";
import type { Segmentation } from "./result.ts";

/** The probes of a chain that have some weight. */
export interface Weighed {
  y: Float64Array;
  /** Over the sample's typical weight. */
  weights: Float64Array;
  /** Their places among all `length` probes, if weights were given. */
  places?: Int32Array;
  length: number;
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

export function weigh(
  chains: readonly ArrayLike<number>[],
  given: readonly (ArrayLike<number> | undefined)[] = chains.map(() => undefined),
): Weighed[] {
  if (given?.length !== chains.length)
    throw new InputError(`weights must hold one array for each of the ${chains.length} chains`);
  const all = chains.map(({ length }, c) => checked(given[c], length));
  // In these units, waves are as large among the standardised residuals as they are in the track.
  const typical =
    mean(
      concatenate(all)
        .filter((weight) => weight > 0)
        .map(Math.sqrt),
    ) ** 2;
  return chains.map((values, c) => {
    if (!given[c]) return { y: Float64Array.from(values), weights: all[c], length: values.length };
    const places = indices(values.length).filter((i) => all[c][i] > 0);
    return {
      y: Float64Array.from(places, (i) => values[i]),
      weights: Float64Array.from(places, (i) => clamp(all[c][i] / typical, 1 / RANGE, RANGE)),
      places,
      length: values.length,
    };
  });
}

export function withWeightless({ places, length }: Weighed, found: Segmentation): Segmentation {
  if (!places || places.length === length) return found;
  // A weightless probe joins the segment on its left, but the jump could as well be before it.
  const startOf = (k: number): number => (k === 0 ? 0 : (places[k] ?? length));
  const held = (values: Float64Array): Float64Array => {
    const all = new Float64Array(length);
    for (const [k, value] of values.entries()) all.fill(value, startOf(k), startOf(k + 1));
    return all;
  };
  const jumpProbability = new Float64Array(length);
  for (let k = 1; k < places.length; k++)
    jumpProbability.fill(found.jumpProbability[k] / (places[k] - places[k - 1]), places[k - 1] + 1, places[k] + 1);
  return {
    ...found,
    segments: found.segments.map(({ start, end, mean }) => ({ start: startOf(start), end: startOf(end), mean })),
    breakpoints: found.breakpoints.map(({ index, low, high, probability }) => ({
      index: places[index],
      low: places[low - 1] + 1,
      high: places[high],
      probability,
    })),
    outliers: found.outliers.map((outlier) => ({ ...outlier, index: places[outlier.index] })),
    estimate: held(found.estimate),
    std: held(found.std),
    jumpProbability,
  };
}
