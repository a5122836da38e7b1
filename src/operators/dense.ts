import type { Workspace } from "../kernels/workspace.ts";
import type { Operator, Residual, ResidualVectors } from "./operator.ts";

/** A dense matrix, row after row. */
export interface DenseEntries {
  rows: number;
  cols: number;
  values: Float64Array;
}

/** The kernels take rows and columns four at a time. */
export function padded(count: number): number {
  return 4 * Math.ceil(count / 4);
}

/** The running product is recomputed once its rounding error could reach 1e-4 of the latest step. */
const REFRESH_RATIO = 1e-6;

/** A stored matrix. Generated ones are floats, which halves the memory traffic; a user's own keeps its doubles. */
export class DenseMatrix implements Operator {
  readonly frobeniusSquared: number;
  private readonly entries: Float32Array | Float64Array;
  private readonly single: boolean;
  private readonly height: number;
  private readonly stride: number;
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
    this.height = padded(rows);
    this.stride = padded(cols);
    const size = this.height * this.stride;
    this.entries = this.single ? workspace.floats(size, false) : workspace.doubles(size);
    for (let j = 0, start = 0; j < rows; j++, start += this.stride) {
      fillRow(j, this.entries.subarray(start, start + cols));
      for (let i = cols; i < this.stride; i++) this.entries[start + i] = 0;
    }
    this.entries.fill(0, rows * this.stride);
    this.frobeniusSquared = workspace.kernels.denseEnergy(this.entries.byteOffset, this.single, rows, this.stride);
    this.signal = workspace.doubles(cols);
    this.measurement = workspace.doubles(rows);
  }

  forward(x: Float64Array, out: Float64Array): void {
    const { entries, single, height, stride, signal, measurement } = this;
    signal.set(x);
    this.workspace.kernels.denseForward(
      entries.byteOffset,
      single,
      height,
      stride,
      signal.byteOffset,
      measurement.byteOffset,
    );
    out.set(measurement);
    this.clearPadding();
  }

  adjoint(r: Float64Array, out: Float64Array): void {
    const { entries, single, height, stride, signal, measurement } = this;
    measurement.set(r);
    this.workspace.kernels.denseAdjoint(
      entries.byteOffset,
      single,
      height,
      stride,
      measurement.byteOffset,
      signal.byteOffset,
    );
    out.set(signal);
    this.clearPadding();
  }

  row(j: number, out: Float64Array): void {
    out.set(this.entries.subarray(j * this.stride, j * this.stride + this.cols));
  }

  fuse(vectors: ResidualVectors): Residual["update"] {
    if (this.single) return this.fuseSingle(vectors);
    const { y, product, r, back } = vectors;
    return (x, keep, gain) => {
      this.signal.set(x); // what follows x in memory may be anything
      this.workspace.kernels.doublePass(
        this.entries.byteOffset,
        this.height,
        this.stride,
        this.signal.byteOffset,
        product.byteOffset,
        y.byteOffset,
        r.byteOffset,
        keep,
        gain,
        back.byteOffset,
      );
    };
  }

  /** Multiplies H by the change in x, in floats, and adds that to a product kept in doubles. */
  private fuseSingle({ y, product, r, back }: ResidualVectors): Residual["update"] {
    const { workspace, entries, height, stride } = this;
    const previous = workspace.doubles(this.cols);
    const change = workspace.floats(stride);
    const sum = workspace.floats(stride);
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
      workspace.kernels.narrowChange(stride, x.byteOffset, previous.byteOffset, unit || 1, change.byteOffset);
      workspace.kernels.singlePass(
        entries.byteOffset,
        height,
        stride,
        change.byteOffset,
        unit,
        product.byteOffset,
        y.byteOffset,
        r.byteOffset,
        keep,
        gain,
        rUnit || 1,
        sum.byteOffset,
        back.byteOffset,
      );
    };
  }

  /** A diverged run leaves NaN in the spare entries, where it would spoil every later product. */
  private clearPadding(): void {
    const { signal, measurement } = this;
    new Float64Array(signal.buffer, signal.byteOffset, this.stride).fill(0, this.cols);
    new Float64Array(measurement.buffer, measurement.byteOffset, this.height).fill(0, this.rows);
  }
}
