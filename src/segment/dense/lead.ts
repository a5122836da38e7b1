// Whether the dense model predicts a track better than a few calls in waves do.

import { clamp, concatenate, energy, sum } from "../../base/vector.ts";
import type { FittedChain, Noise } from "../model.ts";
import { logPriors } from "../posterior.ts";
import { withSmoother } from "../smoother.ts";

const { exp, floor, log, round, sqrt } = Math;

type Rival = Omit<FittedChain, "y">;

interface Predictions {
  /** For each probe but a chain's first, less ln sqrt(2 pi). */
  densities: Float64Array;
  /** In units of their deviation. */
  errors: Float64Array;
}

/** Predicts each probe from those before it, with the noise at its likeliest size. */
function predictions(chains: readonly Rival[], noise: Noise, priors: Float64Array): Predictions {
  const parts = chains.map((chain) =>
    withSmoother(chain, noise, (smoother) =>
      smoother.predict(
        chain.calls.map(({ index }) => index),
        chain.prior.s,
      ),
    ),
  );
  const [raw, variances] = (["errors", "variances"] as const).map((key) =>
    concatenate(parts.map((part) => part[key].subarray(1))),
  );
  const size = energy(raw) / raw.length;
  const errors = raw.map((error) => error / sqrt(size));
  return { errors, densities: priors.map((prior, i) => prior - (log(size * variances[i]) + errors[i] ** 2) / 2) };
}

/** The width of the bins in which errors are counted. */
const BIN = 0.5;
/** The bins on each side of zero. */
const BINS = 6;
/** The Gaussian pseudo-errors that are counted beside the real ones. */
const GAUSSIAN_ERRORS = 100;

/** What each error gains in log density from the histogram of the others. Without it, skewed noise would pass for steps. */
function shapeGains(errors: Float64Array): Float64Array {
  const bins = errors.map((error) => clamp(round(error / BIN), -BINS, BINS) + BINS);
  const counts = new Float64Array(2 * BINS + 1);
  for (const bin of bins) counts[bin]++;
  const bell = counts.map((_, k) => exp(-(((k - BINS) * BIN) ** 2) / (2 + BIN ** 2 / 6)));
  const total = sum(bell);
  const gains = bins.map((k) =>
    log((((counts[k] - 1) * total) / bell[k] + GAUSSIAN_ERRORS) / (errors.length - 1 + GAUSSIAN_ERRORS)),
  );
  return sum(gains) > 0 ? gains : gains.fill(0);
}

/** Other noises for the sparse fit: one AR(1) wave, by its correlation and its share of the innovation. Without them a random walk would pass for steps. */
const SINGLE_WAVES = [0.5, 0.75, 0.9, 0.97, 0.997].flatMap((correlation) =>
  [0.01, 0.03, 0.1, 0.3, 0.6, 0.95].map(
    (share): Noise => ({
      white: 1 - share,
      waves: [{ correlation, variance: share / (1 - correlation ** 2) }],
      baselineStepVariance: 0,
    }),
  ),
);

/** The gains are summed in this many blocks, which are taken as independent. */
const BLOCKS = 32;
/** What the dense model gains, in log odds, by being judged on the probes that it was learnt from. */
const OPTIMISM = 2;
/**
 * The lead that the dense model needs, in standard errors, times the root of its mean dwell: 1.5 at 20 probes. The sparser the
 * steps, the more of them the calls have anyway, and the likelier that the rest are the baseline steps of an array.
 */
const CLEAR_LEAD = 1 / 3;

/** What `densities` gain at each probe over these calls, under the likeliest of `noise` and the single waves. */
export function gainsOver(chains: readonly Rival[], noise: Noise, densities: Float64Array): Float64Array {
  const priors = concatenate(chains.map(({ x, calls }) => logPriors(x.length, calls).subarray(1)));
  let best = predictions(chains, noise, priors);
  for (const wave of SINGLE_WAVES) {
    if (sum(best.densities) > sum(densities)) break;
    const own = predictions(chains, wave, priors);
    if (sum(own.densities) > sum(best.densities)) best = own;
  }
  const shape = shapeGains(best.errors);
  return densities.map((own, i) => own - best.densities[i] - shape[i]);
}

/** Vuong's test, in units of a clear lead. Neither model is true of a real track, so a gain counts only as far as it is spread along it. */
export function leadOf(gains: Float64Array, rate: number): number {
  const blocks = new Float64Array(BLOCKS);
  for (let i = 0; i < gains.length; i++) blocks[floor((i * BLOCKS) / gains.length)] += gains[i];
  return ((sum(gains) - OPTIMISM) * sqrt(rate / energy(blocks))) / CLEAR_LEAD;
}
