// Learns how the noise is correlated, from the contrasts between adjacent blocks of probes (the Allan variances).
// It is white noise, plus one quick AR(1) wave, plus slow waves that together follow a power law.
import { clamp, concatenate, cumulative, sum } from "../base/vector.ts";
import { coreDeviation } from "./deviation.ts";
import { type Noise, type PriorScales, type Wave, whiteNoise } from "./model.ts";

const { ceil, exp, log, max, min, sqrt } = Math;

const geometric = (first: number, ratio: number, count: number): number[] =>
  Array.from({ length: count }, (_, k) => first * ratio ** k);

/** Longer blocks would show the jumps that are too small to call, as much as the waves. */
const BLOCKS = geometric(1, 2, 6);
/** Residuals are clipped at this many deviations, which leaves white noise white, whatever its tails. */
const REACH = 2.5;
/** A longer sample is no surer, since the model is only a sketch of real waves. */
const MOST_FREEDOM = 3000;

/** The candidates. Variances are over that of the white noise. */
const QUICK_WAVES = [0.1, 0.3, 0.55, 0.75, 0.88, 0.95, 0.99].flatMap((correlation) =>
  geometric(0.03, 2, 14).map((variance): Wave => ({ correlation, variance })),
);
const SLOW_STRENGTHS = geometric(0.01, 1.6, 10);
/** Jumps that were missed add one of these, times block^2. They are no part of the noise. */
const MISSED = [0, 1e-5, 5e-5, 2e-4];
/** The number of pairs of probes under which one missed jump weighs more, in proportion. */
const FEW_PAIRS = 1000;
/** Prior probabilities. A real track whose neighbours are correlated nearly always has slow waves too. */
const PRIOR = { white: 0.6, slow: 0.32, both: 0.08, quick: 0.0006 };

const SLOW_CORRELATIONS = [3, 20, 140].map((length) => exp(-1 / length));

const slowWaves = (strength: number): Wave[] =>
  SLOW_CORRELATIONS.map((correlation, k) => ({ correlation, variance: strength * 0.45 ** k }));

/** The variance of (the sum of one block - the sum of the next) / sqrt(2 block). For white noise, that is its own. */
export function blockVariance({ white, waves }: Omit<Noise, "baselineStepVariance">, block: number): number {
  return waves.reduce((total, { correlation: m, variance }) => {
    const decay = m ** block;
    return total + variance * ((1 + m) / (1 - m) - (m * (1 - decay) * (3 - decay)) / (block * (1 - m) ** 2));
  }, white);
}

const shapeOf = (waves: Wave[]): number[] => BLOCKS.map((block) => blockVariance({ white: 0, waves }, block));
const QUICK_SHAPES = [[], ...QUICK_WAVES.map((wave) => [wave])].map((quick) => ({ quick, shape: shapeOf(quick) }));

interface Contrast {
  block: number;
  variance: number;
  freedom: number;
}

function measure(stretches: readonly Float64Array[]): Contrast[] {
  const all = concatenate(stretches);
  const reach = REACH * coreDeviation(all);
  const sums = stretches.map((stretch) => cumulative(stretch.map((value) => clamp(value, -reach, reach))));
  return BLOCKS.map((block) => {
    const stride = ceil(block / 4);
    let squares = 0;
    let count = 0;
    let freedom = 0;
    for (const S of sums) {
      for (let i = 0; i + 2 * block < S.length; i += stride, count++)
        squares += (S[i + 2 * block] - 2 * S[i + block] + S[i]) ** 2;
      if (2 * block < S.length) freedom += (S.length - 1) / (2 * block);
    }
    // In units of the noise, less than this is rounding, and its logarithm may not be finite.
    const usable = freedom >= 4 && squares > count * Number.EPSILON ** 2;
    return { block, variance: squares / count / (2 * block) || 0, freedom: usable ? min(freedom, MOST_FREEDOM) : 0 };
  });
}

interface WaveFit {
  /** The likeliest quick wave, if any, and white variance. */
  quick: Wave[];
  white: number;
  /** Summed over all the candidates. */
  logPosterior: number;
}

/** Fits slow waves of one strength. Each contrast's variance is taken as chi-squared, and the white variance is the likeliest. */
function fitWith(strength: number, contrasts: Contrast[]): WaveFit {
  const slow = shapeOf(slowWaves(strength));
  const freedom = sum(contrasts.map((contrast) => contrast.freedom));
  const shortness = max(1, FEW_PAIRS / contrasts[0].freedom);
  const [without, withQuick] =
    strength > 0 ? [PRIOR.slow, PRIOR.both].map((p) => p / SLOW_STRENGTHS.length) : [PRIOR.white, PRIOR.quick];
  let best: WaveFit = { quick: [], white: 1, logPosterior: -Infinity };
  let mass = 0;
  for (const { quick, shape } of QUICK_SHAPES) {
    const logPrior = log(quick.length > 0 ? withQuick / QUICK_WAVES.length : without);
    for (const missed of MISSED) {
      let ratios = 0;
      let logs = 0;
      for (let k = 0; k < contrasts.length; k++) {
        const contrast = contrasts[k];
        const expected = 1 + shape[k] + slow[k] + missed * shortness * contrast.block * contrast.block;
        ratios += (contrast.freedom * contrast.variance) / expected;
        logs += contrast.freedom * log(expected);
      }
      const logPosterior = logPrior - (logs + freedom * log(ratios / freedom)) / 2;
      const gain = logPosterior - best.logPosterior;
      mass = gain > 0 ? mass * exp(-gain) + 1 : mass + exp(gain);
      if (gain > 0) best = { quick, white: ratios / freedom, logPosterior };
      // A larger share of missed jumps cannot close a gap of 100 in the log posterior.
      if (gain < -100) break;
    }
  }
  return { ...best, logPosterior: best.logPosterior + log(mass) };
}

/** `stretches` are the residuals of each segment, in units of the noise. The slow waves get their median strength. */
export function learnNoise(stretches: readonly Float64Array[], calibration: PriorScales): Noise {
  const contrasts = measure(stretches);
  if (contrasts[0].freedom === 0 || contrasts[1].freedom === 0) return whiteNoise(1);
  const strengths = [0, ...SLOW_STRENGTHS];
  const fits = strengths.map((one) => fitWith(one, contrasts));
  const top = max(...fits.map(({ logPosterior }) => logPosterior));
  const masses = cumulative(Float64Array.from(fits, ({ logPosterior }) => exp(logPosterior - top)));
  const middle = masses.findIndex((mass) => mass > masses[fits.length] / 2) - 1;
  const strength = strengths[middle];
  const { quick, white: fitted } = fits[middle];
  const waves = [...quick, ...(strength > 0 ? slowWaves(strength) : [])];
  // Clipping lowers the variance, but that between neighbours is 1 by the choice of units.
  const white = max(fitted, 1 / blockVariance({ white: 1, waves }, 1));
  return {
    white,
    waves: waves.map((wave) => ({ ...wave, variance: white * wave.variance })),
    baselineStepVariance: calibration.baselineStep * white * sqrt(strength),
  };
}
