import { sortedQuantile } from "../numerics/statistics.ts";
import { concatenate, cumulative, differences, energy } from "../numerics/vector.ts";

/** This many values, evenly spread, give a deviation to a third of a percent. */
const ENOUGH = 100_003;

/** The standard deviation of the Gaussian core of some zero-mean values: their rms within 3 robust deviations. */
function coreDeviation(values: Float64Array): number {
  const count = Math.min(values.length, ENOUGH);
  const sizes = new Float64Array(count).map((_, k) => Math.abs(values[Math.floor((k * values.length) / count)])).sort();
  // Rounded data can have more than half of its differences at zero.
  const robust = sortedQuantile(sizes, 0.5) / 0.6745 || sortedQuantile(sizes, 0.85) / 1.4395;
  const core = sizes.filter((size) => size <= 3 * robust);
  return Math.sqrt(energy(core) / core.length) / 0.9866;
}

/** The noise level of one or more chains, from first differences, which jumps and outliers barely touch. */
export function noiseLevel(chains: readonly Float64Array[]): number {
  const steps = concatenate(chains.map(differences));
  const unit = steps.reduce((largest, step) => Math.max(largest, Math.abs(step)), 0);
  if (unit === 0) return 0;
  const noise = (unit * coreDeviation(steps.map((step) => step / unit))) / Math.SQRT2;
  if (noise > 1e-9 * unit) return noise;
  // With no noise, every change is a jump.
  return (
    1e-3 * steps.reduce((least, step) => (Math.abs(step) > 1e-9 * unit ? Math.min(least, Math.abs(step)) : least), unit)
  );
}

const BLOCKS = [1, 4, 16, 64];

/**
 * The variance that each probe adds to an average. Waves along a real track make it grow with the length of the
 * average, so it is measured from the differences of adjacent blocks, at each size that the track has room for.
 * An excess that chance could explain is discounted.
 */
export function longRunVariance(residuals: Float64Array): number {
  const sums = cumulative(residuals);
  const variances = BLOCKS.filter((block) => residuals.length >= 16 * block).map((block) => {
    const stride = Math.ceil(block / 4);
    const contrasts = new Float64Array(Math.floor((residuals.length - 2 * block) / stride) + 1).map(
      (_, k) => sums[k * stride + 2 * block] - 2 * sums[k * stride + block] + sums[k * stride],
    );
    return coreDeviation(contrasts) ** 2 / (2 * block) / (1 + 1.5 * Math.sqrt((1.5 * block) / residuals.length));
  });
  return Math.max(0, ...variances);
}
