// The tails of the noise: heavy, as on real arrays, or skewed, as those of rainfall are.

import { median } from "../base/statistics.ts";
import { concatenate, differences, energy, mean } from "../base/vector.ts";
import type { CalledChain } from "./model.ts";
import type { Outlier } from "./result.ts";
import { residualsOf } from "./sparse.ts";

const { abs, log, SQRT2, sqrt } = Math;

/** The share of neighbours that differ by over three deviations: in Gaussian noise, and on a typical array. */
const FAR_APART = { gaussian: 0.003, array: 0.012 };
/** The log odds by which the second must be likelier. */
const CLEAR = 4;

export function hasHeavyTails(chains: readonly CalledChain[]): boolean {
  const steps = differences(concatenate(chains.flatMap(residualsOf)));
  const far = steps.filter((step) => abs(step) > 3 * SQRT2).length;
  const { gaussian, array } = FAR_APART;
  return far * log(array / gaussian) - steps.length * (array - gaussian) > CLEAR;
}

/** The skewness that the core of the noise must have. That of exponential noise is about 1.4. */
const SKEWED = 0.6;
/** The core ends this many deviations out. */
const CORE = 4;

/** Most of a skewed distribution's tail lies within this many deviations of its core. Dropouts lie further. */
const FURTHEST_TAIL = 20;
/** A track rests on a floor, as rainfall does on zero, if this share of its probes leave it or return to it, and they take more than this many values. */
const FLOOR = { changes: 0.15, values: 12 };

function restsOnFloor(y: Float64Array): boolean {
  const floor = y.reduce((least, value) => Math.min(least, value), Infinity);
  const changes = y.filter((value, i) => i > 0 && (value === floor) !== (y[i - 1] === floor)).length;
  if (changes <= FLOOR.changes * y.length || new Set(y).size <= FLOOR.values) return false;
  // The values come down to a true floor, and stay far from the code for a dropout.
  const above = y.filter((value) => value > floor).sort();
  return above[0] - floor < (median(above) - floor) / 2;
}

/**
 * Returns 1 or -1 if the noise has a long tail on that side, and otherwise 0. True `outliers` lie beyond a symmetric core, whereas the
 * large values of a skewed distribution go on from a core that leans their way.
 */
export function skewOf(chains: readonly CalledChain[], outliers: Outlier[]): number {
  if (chains.length > 0 && chains.every(({ y }) => restsOnFloor(y))) return 1;
  const core = concatenate(chains.flatMap(residualsOf)).filter((residual) => abs(residual) < CORE);
  const centre = mean(core);
  const centred = core.map((residual) => residual - centre);
  const skewness = mean(centred.map((residual) => residual ** 3)) / (energy(centred) / core.length) ** 1.5;
  const side = Math.sign(skewness);
  const tail = outliers.map(({ deviations }) => side * deviations).filter((deviations) => deviations > 0);
  const isSkewed = abs(skewness) > Math.max(SKEWED, 3 * sqrt(6 / core.length));
  return isSkewed && tail.length > 0 && median(tail) < FURTHEST_TAIL ? side : 0;
}

/** Returns the values on a logarithmic scale from their bound, on which skewed noise has short tails. `unit` is where that scale turns linear. */
export function unskewed(chains: Float64Array[], side: number, unit: number): Float64Array[] {
  const bound = concatenate(chains).reduce((least, value) => Math.min(least, side * value), Infinity);
  return chains.map((y) => y.map((value) => Math.log1p((side * value - bound) / unit)));
}
