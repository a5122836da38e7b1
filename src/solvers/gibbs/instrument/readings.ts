// What the samples say of the instrument and of the misfit, in the caller's units.

import { randomStream } from "../../../base/random.ts";
import { median } from "../../../base/statistics.ts";
import { dot, energy, mean, rootMeanSquare, variation } from "../../../base/vector.ts";
import type { Edge } from "../../../operators/convolution.ts";
import type { MeasurementModel } from "../model.ts";
import { type Sample, spaced } from "../sample.ts";
import { EFFECTS, type Effect, HELD, type Instrument } from "./effects.ts";
import { fitSizes, type LinearFit } from "./likelihood.ts";
import { NoiseShape } from "./noise.ts";
import { isPlainlyNoise, textureAllowed } from "./texture.ts";

/** What was learnt of an instrument. An effect is absent unless the data ask for it. */
export interface Learnt {
  /** What x is beyond its ends, for a kernel. */
  edge?: Edge;
  /** The constant that was added to y. */
  offset?: number;
  /** The width of the kernel that fits best, over that of the one given. */
  kernelWidth?: number;
  /** The root mean square of a slow baseline in y. */
  drift?: number;
  /** The standard deviation, as x, of noise that passed through H. */
  filteredNoise?: number;
  /** The noise's standard deviation at the largest y, over that at the least. */
  noiseGrowth?: number;
  /** Whether jumps lie between samples. */
  betweenSamples?: boolean;
}

export interface Readings {
  learnt: Learnt;
  /** The effects that are held, at their medians. */
  instrument: Instrument;
  /** The y that the whole model gives, and the standard deviation of the noise on each entry. */
  fitted: Float64Array;
  deviations: Float64Array;
  /** The correlation of neighbouring whitened residuals, in standard deviations of what white noise would show. */
  lagOneZ: number;
  /** Standard deviations, as x: of the filtered noise, and of the drift if H could have made it. */
  filteredAsX: number;
  driftAsX: number;
  /** The largest texture of x that the likelihood allows, if the model has filtered noise. */
  textureAllowed?: number;
  /** Whether what a flat x leaves of y is shown to be noise, and not texture. */
  plainlyNoise: boolean;
}

/** Neighbouring samples are much alike, so only about this many are fitted again. */
const READINGS = 24;

export function lagOneZ(values: Float64Array): number {
  const size = rootMeanSquare(values);
  const v = values.map((value) => value / size);
  return dot(v.subarray(1), v) / Math.sqrt(v.length) || 0;
}

/** The best fit takes up the slow part of the noise, so neighbouring residuals oppose. Those of a draw from the posterior are white. */
function drawnLagOneZ(model: MeasurementModel, samples: Sample[], shape: NoiseShape): number {
  const random = randomStream(0, { stream: "residuals" });
  const draws = spaced(samples, READINGS).flatMap(
    (sample) => fitSizes(model, sample.instrument, shape, sample, { random }) ?? [],
  );
  return mean(draws.map(({ residual }) => lagOneZ(residual)));
}

/** A slow x is made of this many cosines, and must leave no more than this share of the drift. */
const SLOW_COSINES = 11;
const DRIFT_LEFT = 0.1;

/** The variance of the slow x that would make this drift, or 0 if none would. */
function driftAsX(
  model: MeasurementModel,
  { edge, stretch }: Instrument,
  drift: Float64Array,
  shape: NoiseShape,
): number {
  const { cols, rows, rowEnergy } = model.H;
  const cosine = (k: number, i: number): number => Math.cos((Math.PI * (k + 1) * (i + 0.5)) / cols);
  const terms = Array.from({ length: SLOW_COSINES }, (_, k) => ({
    steps: Array.from({ length: cols - 1 }, (_zero, site) => ({ site, share: cosine(k, site + 1) - cosine(k, site) })),
    variance: 1 / (rows * rowEnergy),
  }));
  const fit = fitSizes(model, { edge, stretch, offset: false }, shape, { terms, noise: 1e-6 }, { y: drift });
  return fit && energy(fit.residual) < DRIFT_LEFT * energy(drift) ? energy(fit.sizes.subarray(1)) / 2 : 0;
}

function heldInstrument(samples: Sample[]): Instrument {
  const instruments = samples.map(({ instrument }) => instrument);
  const open = mean(instruments.map(({ edge }) => Number(edge === "open"))) > 1 / 2;
  const { edge, offset } = instruments.find((one) => (one.edge === "open") === open) ?? instruments[0];
  const held: Instrument = { edge, offset };
  for (const effect of Object.keys(EFFECTS) as Effect[]) {
    const values = instruments.flatMap((instrument) => instrument[effect] ?? []);
    if (values.length > HELD * samples.length) held[effect] = median(values);
  }
  return held;
}

interface InstrumentReading extends LinearFit {
  offset: number;
  drift: Float64Array;
  variances: Float64Array;
  texture: number;
}

function readingOf(model: MeasurementModel, sample: Sample, shape: NoiseShape): InstrumentReading[] {
  const { instrument, noise } = sample;
  const fit = fitSizes(model, instrument, shape, sample);
  if (!fit) return [];
  const drift = new Float64Array(model.H.rows);
  for (const [k, nuisance] of model.nuisance(instrument).entries()) {
    if (nuisance.shape > 0)
      for (const [j, value] of model.shapes[nuisance.shape].entries()) drift[j] += fit.sizes[1 + k] * value;
  }
  const variances = shape.variances.map((variance) => noise * variance);
  return [{ ...fit, offset: instrument.offset ? fit.sizes[1] : 0, drift, variances, texture: noise * shape.texture }];
}

export function readInstrument(model: MeasurementModel, samples: Sample[]): Readings {
  const { H, effects, freedom, measurementUnit, signalUnit } = model;
  const shape = new NoiseShape(model);
  const readings = spaced(samples, READINGS).flatMap((sample) => readingOf(model, sample, shape));
  const average = (key: "fitted" | "drift" | "variances"): Float64Array => {
    const total = new Float64Array(H.rows);
    for (const { [key]: values } of readings) for (let j = 0; j < H.rows; j++) total[j] += values[j];
    return total.map((value) => value / readings.length);
  };
  const instrument = heldInstrument(samples);
  const drift = average("drift");
  const asX = (variance: number): number => signalUnit * Math.sqrt(variance);
  const filteredAsX = asX(mean(readings.map(({ texture }) => texture)));
  const asY = measurementUnit / (freedom.constant ? rootMeanSquare(freedom.constant) : 1);
  const between = samples.map(({ steps }) => Number(steps.some(({ share }) => Math.abs(share) < 1)));
  const { edge, offset, stretch, filtered, counts } = instrument;
  const filters = effects.includes("filtered");
  return {
    learnt: {
      ...(edge && { edge }),
      ...(offset && { offset: asY * mean(readings.map((reading) => reading.offset)) }),
      ...(stretch !== undefined && { kernelWidth: Math.exp(stretch) }),
      ...(instrument.drift !== undefined && { drift: asY * Math.sqrt(variation(drift) / H.rows) }),
      ...(filtered !== undefined && { filteredNoise: filteredAsX }),
      ...(counts !== undefined && { noiseGrowth: Math.sqrt(1 + Math.exp(counts)) }),
      ...(mean(between) > HELD && { betweenSamples: true }),
    },
    instrument,
    fitted: average("fitted").map((value) => measurementUnit * value),
    deviations: average("variances").map((variance) => measurementUnit * Math.sqrt(variance)),
    lagOneZ: drawnLagOneZ(model, samples, shape),
    filteredAsX,
    driftAsX: energy(drift) > 0 ? asX(driftAsX(model, instrument, drift, shape)) : 0,
    textureAllowed: filters
      ? asX(mean(spaced(samples, 2).map((sample) => textureAllowed(model, sample, shape))))
      : undefined,
    plainlyNoise: filters && isPlainlyNoise(model, samples[samples.length - 1], shape),
  };
}
