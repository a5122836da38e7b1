// A generated dense matrix is defined as scale Q, with Q in 16-bit integers. Nothing about it is approximate: that
// rounded matrix is the one that measures the signal. It takes a quarter of the memory of doubles.
import type { ResidualVectors } from "../kernels/dense.ts";
import {
  RoundedPass,
  roundedAdjoint,
  roundedForward,
  storeRows,
  type Tiles,
  tiled,
  tileEntry,
} from "../kernels/rounded.ts";
import type { Workspace } from "../kernels/workspace.ts";
import type { Operator, Residual } from "./operator.ts";

/** The root mean square of the entries of Q. */
export const ENTRY_SIZE = 2048;

/** H' r is summed afresh once r is this small, in energy, beside the steps whose rounding errors the sum holds. */
const RESTART_RATIO = 1e-4;

export class RoundedMatrix implements Operator {
  readonly frobeniusSquared: number;
  readonly tiles: Tiles;
  private readonly reach: number;
  private readonly signal: Float64Array;
  private readonly measurement: Float64Array;

  /** `fillRow` gives each row of Q in turn, before rounding, and may write up to 8 entries past its end. */
  constructor(
    readonly workspace: Workspace,
    readonly rows: number,
    readonly cols: number,
    fillRow: (j: number, row: Float32Array) => void,
  ) {
    const height = tiled(rows);
    const stride = tiled(cols);
    this.tiles = { Q: workspace.shorts(height * stride), height, stride, scale: 1 / (ENTRY_SIZE * Math.sqrt(rows)) };
    const measures = workspace.doubles(2);
    workspace.scope(() => {
      const pair = [workspace.floats(stride), workspace.floats(stride)];
      const unpadded = pair.map((row) => row.subarray(0, cols));
      for (let j = 0; j < height; j++) {
        if (j < rows) fillRow(j, unpadded[j & 1]);
        pair[j & 1].fill(0, j < rows ? cols : 0);
        if (j & 1) storeRows(workspace, this.tiles, j - 1, pair, measures);
      }
    });
    this.frobeniusSquared = measures[0] * this.tiles.scale ** 2;
    this.reach = Math.sqrt(measures[1]) || 1;
    this.signal = workspace.doubles(cols);
    this.measurement = workspace.doubles(rows);
  }

  forward(x: Float64Array, out: Float64Array): void {
    this.signal.set(x);
    roundedForward(this.workspace, this.tiles, this.signal, this.measurement);
    out.set(this.measurement);
    this.workspace.clearPadding(this.measurement);
  }

  adjoint(r: Float64Array, out: Float64Array): void {
    this.measurement.set(r);
    roundedAdjoint(this.workspace, this.tiles, this.measurement, this.signal);
    out.set(this.signal);
    this.workspace.clearPadding(this.signal);
  }

  row(j: number, out: Float64Array): void {
    const { tiles, cols } = this;
    for (let i = 0; i < cols; i++) out[i] = tiles.scale * tileEntry(tiles, j, i);
  }

  fuse(vectors: ResidualVectors): Residual["update"] {
    const { workspace, signal } = this;
    const { y, product, r, back } = vectors;
    const pass = new RoundedPass(workspace, this.tiles, this.reach, vectors);
    let travelled = 0;
    return (x, keep, gain) => {
      const energy = workspace.dot(r, r);
      if (energy < RESTART_RATIO * travelled) {
        pass.rSeen.fill(0);
        pass.back.fill(0);
        travelled = 0;
      }
      const misfit = Math.sqrt(workspace.distance(y, product) + workspace.distance(x, pass.xSeen));
      workspace.assign(x, signal); // what follows x in memory may be anything
      travelled += pass.run(
        signal,
        keep,
        gain,
        (1 + Math.abs(keep)) * Math.sqrt(energy) + Math.abs(gain) * misfit || 1,
      );
      workspace.assign(pass.back, back); // a solver may write into its own
    };
  }
}
