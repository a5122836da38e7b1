// A misfit may be noise on y, or a fine texture of x. Their covariances are I and HH', so the likelihood tells them apart as far as
// those differ. Texture is filtered noise by another name.

import type { MeasurementModel } from "../model.ts";
import type { Sample } from "../sample.ts";
import { fitSizes } from "./likelihood.ts";
import type { NoiseShape } from "./noise.ts";

/** The logarithms of filtered noise that are tried. At the last, the misfit is all but wholly texture. */
const ALL_TEXTURE = 8;
const TEXTURES = [undefined, -2, -1, 0, 1, 2, 4, ALL_TEXTURE];
/** A likelihood this many nats below another is ruled out. */
const LIKELIHOOD_MARGIN = 2;

/** The log-likelihood with Delta at its best, and the variance of the white x that the filtered noise then is. */
function withTexture(
  model: MeasurementModel,
  sample: Sample,
  shape: NoiseShape,
  filtered?: number,
): { score: number; variance: number } {
  const m = model.H.rows - 1;
  const fit = fitSizes(model, { ...sample.instrument, filtered }, shape, sample);
  if (!fit) return { score: -Infinity, variance: 0 };
  const { logLikelihood, misfit } = fit;
  return {
    score: logLikelihood + misfit / (2 * sample.noise) - (m / 2) * Math.log(misfit + Number.MIN_VALUE),
    variance: (shape.texture * misfit) / m,
  };
}

/** The largest variance of a white x that the misfit allows. */
export function textureAllowed(model: MeasurementModel, sample: Sample, shape: NoiseShape): number {
  const profile = [sample.instrument.filtered, ...TEXTURES].map((filtered) =>
    withTexture(model, sample, shape, filtered),
  );
  const least = Math.max(...profile.map(({ score }) => score)) - LIKELIHOOD_MARGIN;
  return Math.max(0, ...profile.filter(({ score }) => score >= least).map(({ variance }) => variance));
}

/** Whether, with no jumps, noise rules out texture. Jumps are left out because many small ones would take up the texture. */
export function isPlainlyNoise(model: MeasurementModel, sample: Sample, shape: NoiseShape): boolean {
  const [noise, texture] = [undefined, ALL_TEXTURE].map(
    (filtered) => withTexture(model, { ...sample, terms: [] }, shape, filtered).score,
  );
  return noise - texture > LIKELIHOOD_MARGIN;
}
