// H, as the sampler sees it: the response to a step of x. Entries are scaled by `unit`, which keeps their squares in range.

import { InputError } from "../../base/errors.ts";
import { maxAbs } from "../../base/vector.ts";
import type { Band } from "../../kernels/cholesky.ts";
import type { Workspace } from "../../kernels/workspace.ts";
import type { Edge } from "../../operators/convolution.ts";
import type { Shape } from "../../operators/definition.ts";
import { type RowSource, readRow } from "../../operators/rows.ts";
import type { Instrument } from "./instrument/effects.ts";

export interface Responses extends Shape {
  /** The entries before x begins. Of the `cols` that H may see, x is `length` from here on, and the others lie beyond open ends. */
  margin: number;
  length: number;
  unit: number;
  /** The mean squared length of a row. */
  rowEnergy: number;
  /** What x may be beyond its ends. */
  edges: readonly (Edge | undefined)[];
  /** The response to an x that is 1 from entry `first` on. From entry 0, that is the response to its level. */
  step(instrument: Instrument, first: number, out: Float64Array): void;
  /** How far apart two rows that share an entry of x may be. */
  widestOverlap(): number;
  /** Writes HH', and gives its band. */
  overlaps(instrument: Instrument, entries: Float64Array): Band;
}

/** G takes N^2 doubles, and M N^2 / 2 multiplications. */
export const GIBBS_LIMITS = { cols: 4096, entries: 2 ** 25, work: 4e10 };

export const fitsGibbs = ({ rows, cols }: Shape): boolean =>
  cols <= GIBBS_LIMITS.cols && rows * cols <= GIBBS_LIMITS.entries && rows * cols * cols <= GIBBS_LIMITS.work;

/** Throws for a size that the sampler cannot take. */
export function gibbsBytes(shape: Shape): number {
  const { rows, cols } = shape;
  if (fitsGibbs(shape)) return 8 * (cols + 600) * (2 * rows + cols + 600);
  throw new InputError(
    `gibbs needs N <= ${GIBBS_LIMITS.cols}, M N <= 2^25 and M N^2 <= 4e10, and H is ${rows} x ${cols}`,
  );
}

/** Entries below this share of their row's largest are no part of its support. */
const NEGLIGIBLE_ENTRY = 1e-12;

export class MatrixResponses implements Responses {
  readonly rows: number;
  readonly cols: number;
  readonly margin = 0;
  readonly length: number;
  readonly unit: number;
  readonly rowEnergy: number;
  readonly edges = [undefined];
  private readonly steps: Float64Array[];
  private readonly supports: [first: number, end: number][] = [];
  private band?: Band;

  constructor(
    private readonly workspace: Workspace,
    H: RowSource,
  ) {
    gibbsBytes(H);
    const { rows, cols } = H;
    [this.rows, this.cols, this.length] = [rows, cols, cols];
    const all = workspace.doubles(rows * cols);
    const row = new Float64Array(cols);
    let peak = 0;
    for (let j = 0; j < rows; j++) {
      readRow(H, j, row);
      const largest = maxAbs(row);
      const counts = (value: number): boolean => Math.abs(value) > NEGLIGIBLE_ENTRY * largest;
      this.supports.push([row.findIndex(counts), row.findLastIndex(counts) + 1]);
      peak = Math.max(peak, largest);
      for (let i = cols - 1, tail = 0; i >= 0; i--) all[i * rows + j] = tail += row[i];
    }
    this.unit = peak || 1;
    for (let k = 0; k < all.length; k++) all[k] /= this.unit;
    this.steps = Array.from({ length: cols }, (_, i) => all.subarray(i * rows, (i + 1) * rows));
    this.steps.push(workspace.doubles(rows));
    this.rowEnergy =
      this.steps.slice(1).reduce((total, next, i) => total + workspace.distance(next, this.steps[i]), 0) / rows;
  }

  step(_instrument: Instrument, first: number, out: Float64Array): void {
    this.workspace.assign(this.steps[first], out);
  }

  widestOverlap(): number {
    let widest = 0;
    this.supports.forEach(([first, end], j) => {
      for (let k = 0; k < j - widest; k++) if (this.supports[k][0] < end && first < this.supports[k][1]) widest = j - k;
    });
    return widest;
  }

  overlaps(_instrument: Instrument, entries: Float64Array): Band {
    this.band ??= this.multiplyRows();
    entries.set(this.band.entries);
    return { ...this.band, entries };
  }

  private multiplyRows(): Band {
    const { workspace, rows, cols, steps } = this;
    const width = this.widestOverlap();
    const entries = new Float64Array(rows * (width + 1));
    workspace.scope(() => {
      const H = Array.from({ length: rows }, () => workspace.doubles(cols));
      for (let i = 0; i < cols; i++) for (let j = 0; j < rows; j++) H[j][i] = steps[i][j] - steps[i + 1][j];
      for (let j = 0; j < rows; j++)
        for (let k = Math.max(j - width, 0); k <= j; k++) entries[j * width + k] = workspace.dot(H[j], H[k]);
    });
    return { entries, size: rows, width, stride: width };
  }
}
