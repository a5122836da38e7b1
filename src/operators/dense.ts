import {
  denseAdjoint,
  denseEnergy,
  denseForward,
  densePass,
  padded,
  type ResidualVectors,
  type StoredRows,
} from "../kernels/dense.ts";
import type { Workspace } from "../kernels/workspace.ts";
import type { Operator, Residual } from "./operator.ts";

/** A dense matrix, row after row. */
export interface DenseEntries {
  rows: number;
  cols: number;
  values: Float64Array;
}

/**
 * An operator for a user's own dense matrix. Its products are taken in doubles.
 *
 * @param workspace - The memory to keep it in.
 * @param rows - M.
 * @param cols - N.
 * @param precision - Whether entries are stored as floats or as doubles.
 * @param fillRow - Writes row j into the array that it is given.
 * @example
 * ```js
 * const H = new DenseMatrix(new Workspace(), 2, 3, "f64", (j, row) => row.set([j, 1, 2]));
 * ```
 */
export class DenseMatrix implements Operator {
  readonly frobeniusSquared: number;
  private readonly stored: StoredRows;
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
    const height = padded(rows);
    const stride = padded(cols);
    const entries = precision === "f32" ? workspace.floats(height * stride, false) : workspace.doubles(height * stride);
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
    return (x, keep, gain) => {
      this.signal.set(x); // what follows x in memory may be anything
      densePass(this.workspace, this.stored, vectors, this.signal, keep, gain);
    };
  }

  /** A diverged run leaves NaN in the spare entries, where it would spoil every later product. */
  private clearPadding(): void {
    this.workspace.clearPadding(this.signal);
    this.workspace.clearPadding(this.measurement);
  }
}
