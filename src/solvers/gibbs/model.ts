// What is given, and what is left to sample: y in standard units, the sites of the jumps, and the instrument's freedom.

import { energy, maxAbs, rootMeanSquare, without } from "../../base/vector.ts";
import { FINE_SITES } from "../../kernels/gibbs.ts";
import type { Workspace } from "../../kernels/workspace.ts";
import type { Effect, Ends, Instrument } from "./instrument/effects.ts";
import type { Responses } from "./responses.ts";

/** What the sampler may learn of the instrument. With none of these, y = H x + white noise. */
export interface Freedom {
  effects?: readonly Effect[];
  /** The y of a unit offset. Without it there is neither offset nor drift. */
  constant?: Float64Array;
  /** When each measurement was taken, from 0 to 1. */
  times?: Float64Array;
  betweenSamples?: boolean;
  /** An instrument that is already learnt. The effects that are not free stay as they are in it. */
  known?: Instrument;
  /** Whether `constant` is for drift alone. */
  noOffset?: boolean;
}

/** A column that is not of x, with its prior variance. */
export interface Nuisance {
  shape: number;
  variance: number;
}

const DRIFT_COSINES = 8;

/** A ramp, and cosines that fall off as those of a smooth curve do. */
function driftShapes(constant: Float64Array, times: Float64Array): Float64Array[] {
  return Array.from({ length: DRIFT_COSINES + 1 }, (_, k) =>
    times.map((t, j) => constant[j] * (k === 0 ? 2 * t - 1 : Math.cos(Math.PI * k * t) / (k * k))),
  );
}

export class MeasurementModel {
  /** Scaled so that what a level and a constant leave of it has unit variance. */
  readonly y: Float64Array;
  /** The sizes, in the caller's units, of 1 in this y and in its x. */
  readonly measurementUnit: number;
  readonly signalUnit: number;
  /** Whether a constant x explains y to rounding. */
  readonly flat: boolean;
  readonly sitesPerSample: number;
  readonly sites: number;
  readonly effects: readonly Effect[];
  readonly ends: readonly Ends[];
  readonly start: Instrument;
  /** The offset's column, and then the drift's. */
  readonly shapes: Float64Array[] = [];
  /** A prior variance that covers any level of x. */
  readonly levelVariance: number;

  constructor(
    readonly workspace: Workspace,
    readonly H: Responses,
    measurements: Float64Array,
    readonly freedom: Freedom = {},
  ) {
    const { effects = [], constant, times, betweenSamples, known, noOffset } = freedom;
    this.effects = effects;
    this.sitesPerSample = betweenSamples ? FINE_SITES : 1;
    this.sites = this.sitesPerSample * (H.cols - 2) + 1;
    const size = constant ? rootMeanSquare(constant) : 1;
    const ones = constant?.map((value) => value / size);
    const drifts = ones && times && (effects.includes("drift") || known?.drift !== undefined);
    if (ones) this.shapes = [ones, ...(drifts ? driftShapes(ones, times) : [])].map((shape) => workspace.copy(shape));

    const levels = H.edges.map((edge) => this.levelResponse({ ...known, edge, offset: false }));
    // Where the level of x could make the offset, nothing can tell them apart.
    const offsets = levels.map((h) => ones && energy(without(ones, h)) > 1e-8 * H.rows && without(ones, h));
    this.ends = H.edges.flatMap((edge, k) =>
      (offsets[k] && !noOffset ? [false, true] : [false]).map((offset) => ({ edge, offset })),
    );
    this.start = known ?? this.ends[0];

    const peak = maxAbs(measurements) || 1;
    const y = measurements.map((value) => value / peak);
    const freeRows = H.rows - Number(energy(levels[0]) > 0);
    const levelled = without(y, levels[0]);
    const spread = Math.sqrt(energy(levelled) / freeRows);
    this.flat = !(spread > 1e-13 && freeRows > 0);
    const left = offsets[0] && freeRows > 1 ? Math.sqrt(energy(without(levelled, offsets[0])) / freeRows) : spread;
    const unit = this.flat ? 1 : Math.max(left, 1e-7 * spread);
    this.y = workspace.copy(y.map((value) => value / unit));
    this.measurementUnit = unit * peak;
    this.signalUnit = this.measurementUnit / H.unit;
    const gains = levels.map((h) => energy(h) || Infinity);
    this.levelVariance = (100 * Math.max(energy(this.y), 1)) / Math.min(H.rows * H.rowEnergy, ...gains);
  }

  /** h = H 1, or zeros if the rows sum to nothing but rounding errors. */
  levelResponse(instrument: Instrument): Float64Array {
    const { workspace, H } = this;
    return workspace.scope(() => {
      const h = workspace.doubles(H.rows);
      H.step(instrument, 0, h);
      return energy(h) > 1e-10 * H.rows * H.rowEnergy ? h.slice() : new Float64Array(H.rows);
    });
  }

  /** An offset may be as large as y. */
  nuisance({ offset, drift }: Instrument): Nuisance[] {
    const { workspace, shapes, y } = this;
    const variances = shapes.map((_, shape) => {
      if (shape > 0) return drift === undefined ? 0 : Math.exp(2 * drift);
      return offset ? Math.max(workspace.dot(y, y) / y.length, 1) : 0;
    });
    return variances.flatMap((variance, shape) => (variance > 0 ? [{ shape, variance }] : []));
  }
}
