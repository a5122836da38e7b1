// Probe weights. Probes of weight zero are taken out before the fit, and given their neighbour's answer after it.

import { InputError } from "../base/errors.ts";
import { indices } from "../base/random.ts";
import { requireFinite } from "../base/validation.ts";
import { clamp, concatenate, mean } from "../base/vector.ts";
import type { Segmentation } from "./result.ts";

/** The probes of a chain that have some weight. */
export interface Weighed {
  y: Float64Array;
  /** Over the sample's typical weight. */
  weights: Float64Array;
  /** The places of these probes among all `length` of them, if weights were given. */
  places?: Int32Array;
  length: number;
  /** Whether repeats of one reading were left out. */
  held?: boolean;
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

/** Fewer runs of equal values than this are levels, and not readings. */
const FEWEST_READINGS = 30;
/** The share of the runs that must be about as long as the rest. */
const REGULAR = 0.8;
/** The share that must turn back. Noise turns at two readings in three. */
const TURNING = 0.4;

/**
 * Where each reading starts, if the track was polled faster than it was measured. Its runs of equal values are then about equally
 * long, and go up and down as noise does, without coming back exactly as a switch does.
 */
function readingsOf(values: ArrayLike<number>): Int32Array | undefined {
  const starts = indices(values.length).filter((i) => i === 0 || values[i] !== values[i - 1]);
  const hold = values.length / starts.length;
  if (starts.length < FEWEST_READINGS || hold < 1.5) return undefined;
  let regular = 0;
  let turning = 0;
  for (let k = 2; k < starts.length; k++) {
    const a = values[starts[k - 2]];
    const b = values[starts[k - 1]];
    const c = values[starts[k]];
    if (Math.abs(starts[k] - starts[k - 1] - hold) < 1) regular++;
    if (a !== c && b > a === b > c) turning++;
  }
  return regular >= REGULAR * starts.length && turning >= TURNING * starts.length ? starts : undefined;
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
    const readings = readingsOf(values)?.filter((i) => all[c][i] > 0);
    const held = Boolean(readings?.length);
    if (!given[c] && !held) return { y: Float64Array.from(values), weights: all[c], length: values.length };
    const places = readings && held ? readings : indices(values.length).filter((i) => all[c][i] > 0);
    return {
      y: Float64Array.from(places, (i) => values[i]),
      weights: Float64Array.from(places, (i) => clamp(all[c][i] / typical, 1 / RANGE, RANGE)),
      places,
      held,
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
