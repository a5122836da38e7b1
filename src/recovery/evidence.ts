// What the data itself says of an answer, whichever solver gave it.

import { indices, normals, randomStream } from "../numerics/random.ts";
import { median } from "../numerics/statistics.ts";
import { concatenate, dot, energy, maxAbs, mean, rootMeanSquare, variation } from "../numerics/vector.ts";
import { apply, applyAdjoint } from "../operators/operator.ts";
import type { Attempt, Data } from "./answer.ts";
import { residualOf } from "./answer.ts";
import type { Source } from "./matrix-input.ts";
import { holdOut } from "./rows.ts";

export interface Evidence {
  /** y - H x, less any offset. */
  residual: Float64Array;
  /** The measurements, less those spent on the level and an offset. */
  spare: number;
  /** The energy of y - H x, over that of y less its level. */
  unexplained: number;
  /** The correlation of neighbouring residuals, in standard deviations of what white noise would show. */
  pattern: number;
  /** The correlation of each difference of the estimate with the one before, among those that count as jumps. */
  slope: number;
}

/** Gives what a constant x, and an offset if there is one, leave of any y. */
function leveller(H: Source, offset: boolean): (y: Float64Array) => Float64Array {
  const centred = (v: Float64Array): Float64Array => {
    const [shift, peak] = [offset ? mean(v) : 0, maxAbs(v) || 1];
    return v.map((value) => (value - shift) / peak);
  };
  const h = centred(apply(H, new Float64Array(H.cols).fill(1)));
  return (y) => {
    const scaled = centred(y);
    const [level, peak] = [dot(h, scaled) / energy(h) || 0, maxAbs(y)];
    return scaled.map((value, j) => peak * (value - level * h[j]));
  };
}

function lagCorrelation(values: Float64Array): number {
  const peak = maxAbs(values) || 1;
  const v = values.map((value) => value / peak);
  return dot(v.subarray(1), v) / energy(v) || 0;
}

/** Smooth stretches come out as staircases, whose steps go one way. */
function slopeOf({ estimate, jumpProbability }: Attempt): number {
  const steps: number[] = [];
  for (let i = 1, start = 0, held = 0; i < estimate.length; i++) {
    held += jumpProbability[i];
    if (held < 0.9) continue;
    steps.push(Math.sign(estimate[i] - estimate[start]));
    [start, held] = [i, 0];
  }
  return lagCorrelation(Float64Array.from(steps));
}

export function gatherEvidence(data: Data, attempt: Attempt): Evidence {
  const { y } = data;
  const residual = residualOf(data, attempt);
  const size = rootMeanSquare(residual);
  return {
    residual,
    spare: y.length - 1 - Number(attempt.offset),
    unexplained: (size / rootMeanSquare(leveller(data.H, attempt.offset)(y))) ** 2 || 0,
    pattern: lagCorrelation(residual) * Math.sqrt(y.length),
    slope: slopeOf(attempt),
  };
}

/** The share of the energy of y that a constant x explains. */
export function levelShare({ H, y }: Data, offset: boolean): number {
  const shift = offset ? mean(y) : 0;
  return 1 - (rootMeanSquare(leveller(H, offset)(y)) / rootMeanSquare(y.map((value) => value - shift))) ** 2;
}

/** The size of a white x that would make this misfit. */
export function textureSize(H: Source, misfit: Float64Array, offset: boolean): number {
  const random = randomStream(0, { stream: "roughness" });
  const levelled = leveller(H, offset);
  const responses = [0, 1, 2, 3].map(() => levelled(apply(H, normals(H.cols, random))));
  return rootMeanSquare(levelled(misfit)) / rootMeanSquare(concatenate(responses));
}

/**
 * Whether a misfit is noise, or fine texture of x. Texture comes through H, so it favours the directions that H amplifies,
 * and |H'r| / |r| is larger. Through few or orthogonal rows the two are alike.
 */
export function originOf(H: Source, misfit: Float64Array, offset: boolean): "noise" | "texture" | "either" {
  const random = randomStream(0, { stream: "texture" });
  const levelled = leveller(H, offset);
  const gain = (y: Float64Array): number => {
    const r = levelled(y);
    return Math.log(rootMeanSquare(applyAdjoint(H, r)) / rootMeanSquare(r));
  };
  const found = gain(misfit);
  const isBeyond = (draw: () => Float64Array, side: number): boolean => {
    const gains = Float64Array.from({ length: 24 }, () => gain(draw()));
    return side * (found - mean(gains)) > 2.5 * Math.sqrt(variation(gains) / (gains.length - 1)) + 0.01;
  };
  if (isBeyond(() => apply(H, normals(H.cols, random)), -1)) return "noise";
  return isBeyond(() => normals(H.rows, random), 1) ? "texture" : "either";
}

/**
 * Fits five sixths of the measurements, and predicts the rest. Returns the squared error of that beyond the noise, over
 * the power of the signal in y. Through a matrix that mixes well, this estimates the error of x itself.
 */
export function heldOutError(data: Data, { noiseStd, offset }: Attempt, refit: (training: Data) => Attempt): number {
  const { training, test } = holdOut(data);
  const { estimate } = refit(training);
  const shift = offset ? mean(residualOf(training, { estimate, offset: false })) : 0;
  const misses = residualOf(test, { estimate, offset: false }).map((value) => value - shift);
  const unit = rootMeanSquare(leveller(data.H, offset)(data.y));
  const noise = (noiseStd / unit) ** 2;
  // A median, since some measurement may be the only one to see a feature. That of a few noisy values scatters widely.
  const typical = (1.4826 * median(misses.map(Math.abs))) / unit;
  const allowed = noise * (1 + 5 / Math.sqrt(misses.length));
  return Math.max(typical ** 2 - allowed, 0) / Math.max(1 - noise, 0.01);
}

/** The rows that tie for the largest or the least value of y, far more often than other values tie. */
export function clippedRows(y: Float64Array): number[] {
  const ends = [y.reduce((a, b) => Math.min(a, b)), y.reduce((a, b) => Math.max(a, b))];
  // Whole numbers tie everywhere, and not only at the ends.
  const sample = y.subarray(0, 1e5);
  const usual = sample.length / new Set(sample).size;
  return ends
    .map((end) => Array.from(indices(y.length).filter((j) => y[j] === end)))
    .flatMap((rows) => (rows.length > 2.5 * usual ? rows : []));
}

/** The rows whose residual lies so far out that noise like the others' would not put it there. */
export function outlyingRows(data: Data, attempt: Attempt): number[] {
  if (attempt.exact || attempt.status === "diverged" || data.y.length < 12) return [];
  const residual = residualOf(data, attempt);
  const centre = median(residual);
  const sizes = residual.map((value) => Math.abs(value - centre));
  const limit =
    Math.max(5, 1 + Math.sqrt(2 * Math.log(1000 * sizes.length))) *
    Math.max(1.4826 * median(sizes), 0.1 * attempt.noiseStd);
  return Array.from(indices(sizes.length)).filter((j) => sizes[j] > limit);
}

/** The row, if any, that alone makes a large spike in the estimate. No other row can vouch for it. */
export function loneWitness(H: Source, estimate: Float64Array): number | undefined {
  const middle = (a: number, b: number, c: number): number => Math.max(Math.min(a, b), Math.min(Math.max(a, b), c));
  const unit = maxAbs(estimate) || 1;
  const x = estimate.map((value) => value / unit);
  const spikes = x.map((value, i) => value - middle(x[i - 1] ?? x[i + 2], value, x[i + 1] ?? x[i - 2]));
  if (!(energy(spikes) > 0.05 * variation(x)) || maxAbs(spikes) < 1e-6) return undefined;
  const image = apply(H, spikes).map(Math.abs);
  const peak = maxAbs(image);
  return energy(image.map((value) => value / peak)) < 1.25 ? image.indexOf(peak) : undefined;
}
