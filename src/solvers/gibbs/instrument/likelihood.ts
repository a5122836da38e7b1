// The likelihood of an instrument, given the jumps, with every size integrated out. Z holds the whitened responses to the
// level, the offset, the drift and the jumps, whose prior variances v give the ridges t = Delta / v. With L L' = Z'Z + diag t:
//   u = (L L')^-1 Z'y      ln p(y) = sum ln t / 2 - ln det L - (|y - Z u|^2 + sum t u^2) / (2 Delta) + constant

import type { Random } from "../../../base/random.ts";
import { cholesky, solveLower, solveUpper } from "../../../kernels/cholesky.ts";
import { gram, padded } from "../../../kernels/dense.ts";
import type { MeasurementModel } from "../model.ts";
import type { Instrument } from "./effects.ts";
import type { NoiseShape } from "./noise.ts";

/** A jump's share at one whole site. */
export interface Step {
  site: number;
  share: number;
}

/** Steps that have one size between them: a jump between two samples, or all the jumps of a two-level x. */
export interface Term {
  steps: Step[];
  variance: number;
}

/** A jump at `place`, in samples, is shared between the two sites around it. */
export function stepsAt(place: number, sign = 1): Step[] {
  const site = Math.floor(place);
  const past = place - site;
  const here = { site, share: sign * (1 - past) };
  return past > 0 ? [here, { site: site + 1, share: sign * past }] : [here];
}

export interface Held {
  terms: Term[];
  noise: number;
}

export interface LinearFit {
  logLikelihood: number;
  /** |y - Z u|^2 + sum t u^2 */
  misfit: number;
  /** The sizes of the level, the nuisance columns and the terms, in that order. */
  sizes: Float64Array;
  /** y - Z u, whitened, and the y that u makes. */
  residual: Float64Array;
  fitted: Float64Array;
}

/** Keeps L finite when columns repeat. */
const JITTER = 1e-13;

/** Fits the sizes u, or with `random` draws them from their posterior. Returns nothing if rounding leaves the fit singular. */
export function fitSizes(
  model: MeasurementModel,
  instrument: Instrument,
  shape: NoiseShape,
  { terms, noise }: Held,
  { y = model.y, random }: { y?: Float64Array; random?: Random } = {},
): LinearFit | undefined {
  const { workspace, H, shapes, levelVariance } = model;
  if (!shape.set(instrument)) return undefined;
  return workspace.scope(() => {
    const nuisance = model.nuisance(instrument);
    const ridges = [{ variance: levelVariance }, ...nuisance, ...terms].map(({ variance }) => noise / variance);
    const count = ridges.length;
    const stride = padded(H.rows);
    const height = padded(ridges.length + 1);
    const plain = workspace.doubles(height * stride);
    const Z = workspace.doubles(height * stride);
    const column = (of: Float64Array, k: number): Float64Array => of.subarray(k * stride, k * stride + H.rows);
    const response = workspace.doubles(H.rows);
    H.step(instrument, 0, column(plain, 0));
    for (const [k, { shape }] of nuisance.entries()) workspace.assign(shapes[shape], column(plain, 1 + k));
    for (const [k, { steps }] of terms.entries()) {
      const total = column(plain, 1 + nuisance.length + k);
      for (const { site, share } of steps) {
        H.step(instrument, site + 1, response);
        workspace.addScaled(total, share, response, total);
      }
    }
    column(plain, count).set(y);
    workspace.assign(plain, Z);
    shape.whiten(Z.subarray(0, (count + 1) * stride), stride);

    const L = { entries: workspace.doubles(height * height), size: count, width: count, stride: height };
    gram(workspace, { entries: Z, height, stride }, L.entries);
    for (let k = 0; k < count; k++) L.entries[k * height + k] += ridges[k] + JITTER * L.entries[k * height + k];
    const logDeterminant = cholesky(workspace, L);
    if (Number.isNaN(logDeterminant)) return undefined;
    const sizes = L.entries.subarray(count * height, count * height + count);
    solveLower(workspace, L, sizes);
    if (random) for (let k = 0; k < count; k++) sizes[k] += Math.sqrt(noise) * random.normal();
    solveUpper(L, sizes);

    const residual = column(Z, count);
    const fitted = response.fill(0);
    let misfit = 0;
    let logRidges = 0;
    for (let k = 0; k < count; k++) {
      workspace.addScaled(residual, -sizes[k], column(Z, k), residual);
      workspace.addScaled(fitted, sizes[k], column(plain, k), fitted);
      misfit += ridges[k] * sizes[k] ** 2;
      logRidges += Math.log(ridges[k]);
    }
    misfit += workspace.dot(residual, residual);
    const logLikelihood = logRidges / 2 - logDeterminant - misfit / (2 * noise);
    return { logLikelihood, misfit, sizes: sizes.slice(), residual: residual.slice(), fitted: fitted.slice() };
  });
}
