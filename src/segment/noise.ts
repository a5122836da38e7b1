// The size of the noise: in a whole sample, in each region of it, and in each segment.
import { median } from "../base/statistics.ts";
import { concatenate, mean, rootMeanSquare } from "../base/vector.ts";
import { plainCalls } from "./denoise.ts";
import { coreDeviation } from "./deviation.ts";
import { type Span, spansOf } from "./model.ts";
import { trimOutliers } from "./outliers.ts";

const { abs, asinh, max, min, sqrt } = Math;

/** Entry i is y[i] - y[i-1], scaled to have the variance of one probe of unit weight. Jumps and outliers touch few. */
export function stepsOf(y: Float64Array, weights: Float64Array): Float64Array {
  const steps = new Float64Array(y.length);
  for (let i = 1; i < y.length; i++) steps[i] = (y[i] - y[i - 1]) / sqrt(1 / weights[i] + 1 / weights[i - 1]);
  steps[0] = steps[1] ?? 0;
  return steps;
}

/** Flickers that are rarer than this are outliers. */
const RARE_FLICKERS = 0.01;

/**
 * The size of the noise, from some steps. Where most neighbours are equal, as with rainfall, it shows only as flickers: changes
 * that are undone at once. They then count as two deviations, so that a few in a row make no segment.
 */
function deviationOf(steps: Float64Array): number {
  const core = coreDeviation(steps);
  let still = 0;
  for (let i = 0; i < steps.length; i++) if (steps[i] === 0) still++;
  if (still <= steps.length / 2) return core;
  const flickers = steps.filter((step, i) => step !== 0 && step === -steps[i - 1]).map(abs);
  return flickers.length > max(RARE_FLICKERS * steps.length, 1) ? max(core, (Math.SQRT2 * median(flickers)) / 2) : core;
}

export interface NoiseLevel {
  /** The standard deviation; zero if all is constant. */
  typical: number;
  /** No stretch is taken to be quieter than this. */
  least: number;
  /** The smallest change between neighbours: 1, for counts. */
  resolution: number;
}

export function noiseLevel(chains: readonly { y: Float64Array; weights: Float64Array }[]): NoiseLevel {
  const steps = concatenate(chains.map(({ y, weights }) => stepsOf(y, weights).subarray(1)));
  const largest = steps.reduce((most, step) => max(most, abs(step)), 0);
  if (largest === 0) return { typical: 0, least: 0, resolution: 0 };
  const smallest = steps.reduce((least, step) => (abs(step) > 1e-9 * largest ? min(least, abs(step)) : least), largest);
  const resolution = Math.SQRT2 * smallest;
  const rounding = resolution / sqrt(12);
  const typical = largest * deviationOf(steps.map((step) => step / largest));
  if (typical > 1e-9 * largest) return { typical, least: max(rounding, 1e-3 * typical), resolution };
  // Nearly all neighbours are equal. Either these are sparse counts, which flicker, or every change is a jump.
  const flickers = steps.filter((step, i) => step !== 0 && abs(step) < 1.5 * smallest && step === -steps[i - 1]).length;
  const size = flickers > 1 ? rounding : 1e-3 * resolution;
  return { typical: size, least: size, resolution };
}

/** The noise level of a sample whose large differences are noise too. Many of its small ones may be ties, so no stretch is taken to be quieter. */
export function plainNoiseLevel(chains: readonly { y: Float64Array; weights: Float64Array }[]): NoiseLevel {
  const typical = rootMeanSquare(concatenate(chains.map(({ y, weights }) => stepsOf(y, weights).subarray(1))));
  return { typical, least: typical, resolution: 0 };
}

/** The spread of asinh(the length of two steps), for Gaussian noise of unit size. */
const LOUDNESS_SPREAD = 0.45;
/** Noise has heavy tails and is correlated, so the evidence for a change in it is divided by this. */
const VARIANCE_INFLATION = 3;
/** A loud stretch of fewer steps is an outlier or two. */
const SHORTEST_REGION = 8;

/**
 * The size of the noise at each probe, for steps in units of its typical size. The loudness of the steps is a
 * piecewise-constant track of its own, and is segmented as one.
 */
export function regionalScales(chains: Float64Array[], least: number): Float64Array[] {
  const steps = concatenate(chains);
  const loudness = new Float64Array(steps.length >> 1).map(
    (_, k) => asinh(sqrt(steps[2 * k] ** 2 + steps[2 * k + 1] ** 2)) / LOUDNESS_SPREAD,
  );
  const ones = loudness.map(() => 1);
  const centre = mean(loudness);
  const x = trimOutliers(
    loudness.map((value) => value - centre),
    ones,
  );
  const changes = x.length < SHORTEST_REGION ? [] : plainCalls({ x, weights: ones, scale: ones }, VARIANCE_INFLATION);
  const regions = spansOf(
    changes.map(({ index }) => ({ index: 2 * index })),
    steps.length,
  );
  const own = regions.map(({ start, end }) => max(deviationOf(steps.subarray(start, end)), least));
  const sizes = regions.map(({ start, end }, j) =>
    end - start < SHORTEST_REGION && own.length > 1 ? min(own[j - 1] ?? Infinity, own[j + 1] ?? Infinity) : own[j],
  );
  const scale = new Float64Array(steps.length);
  for (const [j, { start, end }] of regions.entries()) scale.fill(sizes[j], start, end);
  // Within the interval of a change in the noise, the larger of its two sizes is used.
  for (const [j, { low, high }] of changes.entries())
    for (let i = 2 * low - 1; i <= 2 * high; i++) scale[i] = max(scale[i], sizes[j], sizes[j + 1]);
  let used = 0;
  return chains.map(({ length }) => {
    used += length;
    return scale.subarray(used - length, used);
  });
}

/** A segment's own noise is pooled with this many probes' worth of its region's. */
const POOLED_PROBES = 30;

/** Noise often changes with the level, as that of counts does, so each segment has a say in its own. */
export function segmentScales(steps: Float64Array, regional: Float64Array, spans: Span[], least: number): Float64Array {
  const relative = steps.map((step, i) => step / regional[i]);
  const scale = new Float64Array(steps.length);
  for (const { start, end } of spans) {
    const count = end - start - 1;
    const own = deviationOf(relative.subarray(start + 1, end));
    const factor = sqrt((count * own ** 2 + POOLED_PROBES) / (count + POOLED_PROBES));
    for (let i = start; i < end; i++) scale[i] = max(factor * regional[i], least);
  }
  return scale;
}
