// Finds the sinusoids in a track, from the periodogram of its errors of prediction.

import { fourierTransform, nextPowerOfTwo } from "../../base/fourier.ts";
import { minimise } from "../../base/minimise.ts";
import { median } from "../../base/statistics.ts";
import { dot, energy, sum } from "../../base/vector.ts";
import type { TrendFilter } from "./filter.ts";

const { cos, log, max, PI, sin } = Math;

/** A cycle turns at least this often along the track. A slower one is left to the trend. */
const FEWEST_TURNS = 4;
/** What a cycle must add to the log likelihood, beyond ln N, to pay for its frequency, size and phase. */
const CYCLE_PRICE = 7;
const LONG = 2 ** 16;
/** A peak is set against this many frequencies on each side, since noise may be louder in a whole band. */
const BAND = 24;
/** The harmonics that tell a cycle with edges, such as a square wave, from a smooth one. */
const HARMONICS = [3, 4, 5, 6, 7];
/** With edges, they hold over 0.12 of the power of the first. */
const EDGED = 0.06;

export const cyclePrice = (n: number): number => log(n) + CYCLE_PRICE;

interface Sinusoid {
  /** In turns per probe. */
  frequency: number;
  values: Float64Array;
  /** Its squared amplitude, and what it adds to the log likelihood. */
  power: number;
  gain: number;
}

function errorsOf(filter: TrendFilter, x: Float64Array): Float64Array {
  filter.forward(0, x.length, x);
  return filter.errors.slice();
}

/** Fits one sinusoid to x, whose errors of prediction are given, by generalised least squares. */
function fitAt(filter: TrendFilter, errors: Float64Array, frequency: number): Sinusoid {
  const waves = [cos, sin].map((wave) => errors.map((_, i) => wave(2 * PI * frequency * i)));
  const [u, v] = waves.map((wave) => errorsOf(filter, wave));
  const [uu, uv, vv] = [energy(u) + 1e-9, dot(u, v), energy(v) + 1e-9];
  const [ue, ve] = [dot(u, errors), dot(v, errors)];
  const a = (vv * ue - uv * ve) / (uu * vv - uv * uv);
  const b = (uu * ve - uv * ue) / (uu * vv - uv * uv);
  const values = waves[0].map((value, i) => a * value + b * waves[1][i]);
  return { frequency, values, power: a * a + b * b, gain: (a * ue + b * ve) / 2 };
}

/** Fits the sinusoid of x that is likeliest within one turn of this frequency. */
export function refitCycle(filter: TrendFilter, x: Float64Array, frequency: number): Sinusoid {
  const errors = errorsOf(filter, x);
  const at = (quarters: number): Sinusoid => fitAt(filter, errors, frequency + quarters / 4 / x.length);
  return at(minimise((quarters) => -at(quarters).gain, -1, 1, 0.002).at);
}

/** Returns the frequency of the highest peak in the periodogram of `errors`, if noise would not make it. */
export function peakFrequency(errors: Float64Array): number | undefined {
  const n = errors.length;
  // Most tracks have no cycle, which their start shows at less cost.
  if (n > LONG && peakFrequency(errors.subarray(0, LONG)) === undefined) return undefined;
  const size = nextPowerOfTwo(2 * n);
  const spectrum = new Float64Array(2 * size);
  const padded = new Float64Array(2 * size);
  for (let i = 0; i < n; i++) padded[2 * i] = errors[i];
  fourierTransform(size)(padded, spectrum);
  const power = new Float64Array(size / 2 + 1).map((_, k) => (spectrum[2 * k] ** 2 + spectrum[2 * k + 1] ** 2) / n);
  const lowest = Math.ceil((FEWEST_TURNS * size) / n);
  let peak = lowest;
  for (let k = lowest; k < power.length; k++) if (power[k] > power[peak]) peak = k;
  const band = Math.round((BAND * size) / n);
  const usual = median(power.subarray(max(peak - band, 0), peak + band)) / Math.LN2;
  return power[peak] > usual * cyclePrice(n) ? peak / size : undefined;
}

/** Whether the cycle of x at this frequency has edges, and so is made of steps at regular places. */
export function hasEdges(filter: TrendFilter, x: Float64Array, first: Sinusoid): boolean {
  const errors = errorsOf(
    filter,
    x.map((value, i) => value - first.values[i]),
  );
  const harmonics = HARMONICS.map((m) => m * first.frequency)
    .filter((frequency) => frequency < 0.5)
    .map((frequency) => fitAt(filter, errors, frequency));
  // Noise alone gives each a gain of 1.
  return sum(harmonics.map(({ power, gain }) => power * max(1 - 2 / gain, 0))) > EDGED * first.power;
}
