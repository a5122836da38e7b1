// y = H x + noise, as a regression on the jumps of x. Site j is the difference x[j+1] - x[j], and its column is the whitened
// step response a_j = H (0 up to j, 1 after). The offset's and the drift's columns follow. The level of x has a flat prior, so
// h = H 1 is projected out of every a_j and y:
//   w_j = h'a_j / |h|^2      level = h'y / |h|^2      a_j <- a_j - w_j h      y <- y - level h      G = A'A      b = A'y

import { clamp } from "../../base/vector.ts";
import { denseForward, gramBand, padded, type StoredRows } from "../../kernels/dense.ts";
import { WIDEST_WINDOW } from "../../kernels/gibbs.ts";
import type { Instrument } from "./instrument/effects.ts";
import { type NoiseShape, sameNoise } from "./instrument/noise.ts";
import type { MeasurementModel } from "./model.ts";

export class StepProblem {
  /** The number of whole sites. */
  readonly n: number;
  /** The measurements that are left for them. */
  m = 0;
  /** x = level + the sum of the jumps before a place, less w'sizes. */
  level = 0;
  /** 1 / |h|^2, or 0 if the level is unseen. */
  levelVariance = 0;
  readonly w: Float64Array;
  readonly y: Float64Array;
  readonly b: Float64Array;
  /** Near its diagonal G is always there. `completeRow` adds the rest. */
  readonly G: Float64Array;
  readonly stride: number;
  /** G_jj and G_j,j+1 */
  readonly diagonal: Float64Array;
  readonly beside: Float64Array;
  readonly responses: Float64Array[];
  private readonly A: StoredRows & { entries: Float64Array };
  private readonly h: Float64Array;
  private readonly complete: Uint8Array;
  private loaded?: Instrument;

  constructor(readonly model: MeasurementModel) {
    const { workspace, H, shapes } = model;
    this.n = H.cols - 1;
    const columns = this.n + shapes.length;
    const length = padded(H.rows);
    this.stride = padded(columns);
    const entries = workspace.doubles(this.stride * length);
    this.A = { entries, height: this.stride, stride: length };
    this.responses = Array.from({ length: columns }, (_, j) => entries.subarray(j * length, j * length + H.rows));
    this.G = workspace.doubles(this.stride * this.stride);
    this.complete = new Uint8Array(columns);
    [this.y, this.h] = [workspace.doubles(H.rows), workspace.doubles(H.rows)];
    [this.w, this.b, this.diagonal, this.beside] = [0, 1, 2, 3].map(() => workspace.doubles(columns));
  }

  /** Builds the regression for an instrument, unless it differs from the last only in its offset or drift. */
  load(instrument: Instrument, shape: NoiseShape): this {
    const { loaded, model, n, responses, h, y, w, G, stride } = this;
    if (
      loaded &&
      loaded.edge === instrument.edge &&
      loaded.stretch === instrument.stretch &&
      sameNoise(loaded, instrument)
    )
      return this;
    const { workspace, H, shapes } = model;
    this.loaded = instrument;
    this.complete.fill(0);
    for (let j = 0; j < n; j++) H.step(instrument, j + 1, responses[j]);
    for (const [k, column] of shapes.entries()) workspace.assign(column, responses[n + k]);
    h.set(model.levelResponse(instrument));
    workspace.assign(model.y, y);
    shape.whiten(this.A.entries, this.A.stride);
    for (const v of [h, y]) shape.whiten(v);

    const seesLevel = workspace.dot(h, h) > 0;
    this.levelVariance = seesLevel ? 1 / workspace.dot(h, h) : 0;
    this.m = H.rows - Number(seesLevel);
    const project = (v: Float64Array): number => {
      const share = workspace.dot(h, v) * this.levelVariance;
      workspace.addScaled(v, -share, h, v);
      return share;
    };
    // An unseen level is taken to make the mean of x zero.
    for (let j = 0; j < responses.length; j++)
      w[j] = seesLevel ? project(responses[j]) : clamp((H.margin + H.length - 1 - j) / H.length, 0, 1);
    this.level = project(y);
    denseForward(workspace, this.A, y, this.b);
    gramBand(workspace, this.A, WIDEST_WINDOW / 2, G);
    for (let j = 0; j < responses.length; j++) {
      this.diagonal[j] = G[j * stride + j];
      this.beside[j] = j + 1 < n ? G[j * stride + j + 1] : 0;
    }
    return this;
  }

  /** Jumps visit few of the sites, so a row of G is computed when it is first needed. */
  completeRow(j: number): void {
    if (this.complete[j]) return;
    this.complete[j] = 1;
    denseForward(this.model.workspace, this.A, this.responses[j], this.G.subarray(j * this.stride));
  }
}
