// The shape of the noise's covariance, C = diag(1 + counts g) + filtered HH'. It is scaled to determinant 1, so that it can
// move while the noise's variance Delta stands still.

import { mean } from "../../../base/vector.ts";
import { type Band, cholesky, solveLower } from "../../../kernels/cholesky.ts";
import type { MeasurementModel } from "../model.ts";
import type { Instrument } from "./effects.ts";

export const sameNoise = (a: Instrument, b: Instrument): boolean =>
  a.counts === b.counts &&
  a.filtered === b.filtered &&
  (a.counts === undefined || a.brightness === b.brightness) &&
  (a.filtered === undefined || a.stretch === b.stretch);

export class NoiseShape {
  /** The diagonal of C. */
  variances: Float64Array;
  /** The variance, over Delta, of the white x that the filtered noise is the image of. */
  texture = 0;
  instrument: Instrument = { offset: false };
  /** L L' = C. White noise needs none. */
  private L?: Band;
  private readonly entries: Float64Array;

  constructor(private readonly model: MeasurementModel) {
    const { workspace, H, effects, start } = model;
    const filters = effects.includes("filtered") || start.filtered !== undefined;
    this.entries = workspace.doubles(H.rows * (1 + (filters ? H.widestOverlap() : 0)));
    this.variances = new Float64Array(H.rows).fill(1);
  }

  /** Returns false if rounding leaves C singular. */
  set(instrument: Instrument): boolean {
    if (!sameNoise(instrument, this.instrument)) this.factorise(instrument);
    return !Number.isNaN(this.texture);
  }

  /** v <- L^-1 v, for each of the vectors that start every `step` entries. */
  whiten(vectors: Float64Array, step?: number): void {
    if (this.L) solveLower(this.model.workspace, this.L, vectors, step);
  }

  private factorise(instrument: Instrument): void {
    const { entries } = this;
    const { workspace, H } = this.model;
    const { counts, filtered, brightness } = instrument;
    const variances = new Float64Array(H.rows).fill(1);
    [this.instrument, this.variances, this.texture, this.L] = [instrument, variances, 0, undefined];
    if (counts === undefined && filtered === undefined) return;
    const gain = counts === undefined ? 0 : Math.exp(counts);
    if (brightness) for (let j = 0; j < H.rows; j++) variances[j] += gain * brightness[j];

    const L = filtered === undefined ? { entries, size: H.rows, width: 0, stride: 0 } : H.overlaps(instrument, entries);
    const used = entries.subarray(0, H.rows * (L.width + 1));
    const scale = (factor: number): void => workspace.addScaled(used, factor - 1, used, used);
    const texture = filtered === undefined ? 0 : (Math.exp(filtered) * mean(variances)) / H.rowEnergy;
    if (filtered === undefined) used.fill(0);
    else scale(texture);
    for (let j = 0; j < H.rows; j++) variances[j] = entries[j * L.stride + j] += variances[j];
    const root = Math.exp(cholesky(workspace, L) / H.rows);
    if (root > 0) scale(1 / root);
    for (let j = 0; j < H.rows; j++) variances[j] /= root * root;
    [this.texture, this.L] = [texture / (root * root), L];
  }
}
