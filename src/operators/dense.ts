import type { ResidualVectors, StoredRows } from "../kernels/dense.ts";
import { denseAdjoint, denseEnergy, denseForward, doublePass, padded, singlePass } from "../kernels/dense.ts";
import type { Workspace } from "../kernels/workspace.ts";
import type { Operator, Residual } from "./operator.ts";

/** A dense matrix, row after row. */
export interface DenseEntries {
  rows: number;
  cols: number;
  values: Float64Array;
}

/** The running product is recomputed once its rounding error could reach 1e-4 of the latest step. */
const REFRESH_RATIO = 1e-6;

/** A stored matrix. Generated ones are floats, which halves the memory traffic; a user's own keeps its doubles. */
export class DenseMatrix implements Operator {
  readonly frobeniusSquared: number;
  private readonly stored: StoredRows;
  private readonly single: boolean;
  private readonly signal: Float64Array;
  private readonly measurement: Float64Array;

  /** `fillRow` is called for each row in turn, and may write up to 8 entries past its end. */
  constructor(
    readonly workspace: Workspace,
    readonly rows: number,
    readonly cols: number,
    precision: "f32" | "f64",
    fillRow: (j: number, row: Float32Array | Float64Array) => void,
  ) {
    this.single = precision === "f32";
    const [height, stride] = [padded(rows), padded(cols)];
    const entries = this.single ? workspace.floats(height * stride, false) : workspace.doubles(height * stride);
    for (let j = 0, start = 0; j < rows; j++, start += stride) {
      fillRow(j, entries.subarray(start, start + cols));
      for (let i = cols; i < stride; i++) entries[start + i] = 0;
    }
    entries.fill(0, rows * stride);
    this.stored = { entries, height, stride };
    this.frobeniusSquared = denseEnergy(workspace, this.stored);
    this.signal = workspace.doubles(cols);
    this.measurement = workspace.doubles(rows);
  }

  forward(x: Float64Array, out: Float64Array): void {
    this.signal.set(x);
    denseForward(this.workspace, this.stored, this.signal, this.measurement);
    out.set(this.measurement);
    this.clearPadding();
  }

  adjoint(r: Float64Array, out: Float64Array): void {
    this.measurement.set(r);
    denseAdjoint(this.workspace, this.stored, this.measurement, this.signal);
    out.set(this.signal);
    this.clearPadding();
  }

  row(j: number, out: Float64Array): void {
    const { entries, stride } = this.stored;
    out.set(entries.subarray(j * stride, j * stride + this.cols));
  }

  fuse(vectors: ResidualVectors): Residual["update"] {
    if (this.single) return this.fuseSingle(vectors);
    return (x, keep, gain) => {
      this.signal.set(x); // what follows x in memory may be anything
      doublePass(this.workspace, this.stored, vectors, this.signal, keep, gain);
    };
  }

  /** Multiplies H by the change in x, in floats, and adds that to a product kept in doubles. */
  private fuseSingle(vectors: ResidualVectors): Residual["update"] {
    const { workspace, stored } = this;
    const { y, product, r } = vectors;
    const previous = workspace.doubles(this.cols);
    const state = { previous, change: workspace.floats(stored.stride), sum: workspace.floats(stored.stride) };
    let travelled = 0;
    return (x, keep, gain) => {
      let step = workspace.distance(x, previous);
      travelled += step;
      if (step < REFRESH_RATIO * travelled) {
        this.forward(x, product);
        previous.set(x);
        step = travelled = 0;
      }
      // Both float vectors are held near unit size, so the data may have any scale.
      const unit = Math.sqrt(step);
      const misfit = Math.sqrt(workspace.distance(y, product)) + unit;
      const rUnit = Math.abs(keep) * Math.sqrt(workspace.dot(r, r)) + Math.abs(gain) * misfit;
      singlePass(workspace, stored, vectors, state, x, { keep, gain, unit, rUnit });
    };
  }

  /** A diverged run leaves NaN in the spare entries, where it would spoil every later product. */
  private clearPadding(): void {
    this.workspace.clearPadding(this.signal);
    this.workspace.clearPadding(this.measurement);
  }
}
