// A growing list of long vectors in a workspace. Room for all of them is reserved at once, and takes no memory until it is written.

import { padded } from "./dense.ts";
import type { Workspace } from "./workspace.ts";

/** The entries that are taken at a time, so that those of the one vector stay in cache while the list goes by. */
const BLOCK = 2048;

export class VectorList<Entries extends Float32Array | Float64Array> {
  count = 0;
  private readonly entries: Entries;
  /** The entries from one vector to the next. Those past a vector's length are zeros. */
  private readonly stride: number;
  private readonly weights: Float64Array;
  private readonly sums: Float64Array;

  constructor(
    private readonly workspace: Workspace,
    Type: new (buffer: ArrayBufferLike, start: number, length: number) => Entries,
    readonly length: number,
    capacity: number,
  ) {
    this.stride = padded(length) + 8;
    this.weights = workspace.doubles(capacity + 4);
    this.sums = workspace.doubles(capacity + 4);
    const size = (capacity + 1) * this.stride;
    const start = workspace.reserve(size * (Type as unknown as Entries).BYTES_PER_ELEMENT);
    this.entries = new Type(workspace.doubles(0).buffer, start, size);
  }

  /** Has `fill` write the vector after the last, and returns it. It joins the list only if `count` is then raised. */
  next(fill: (vector: Entries) => void): Entries {
    const start = this.count * this.stride;
    const vector = this.entries.subarray(start, start + this.length) as Entries;
    fill(vector);
    this.entries.fill(0, start + this.length, start + this.stride);
    return vector;
  }

  /** Returns the product of each vector with x, which is an array of the workspace. */
  dots(x: Float64Array): number[] {
    return this.pass(x, undefined, true);
  }

  /** Adds to x the vectors times their weights. */
  addTo(x: Float64Array, weights: number[]): void {
    this.pass(x, weights, false);
  }

  /** Does `addTo` and then `dots`, and reads each vector from memory only once. */
  addThenDot(x: Float64Array, weights: number[]): number[] {
    return this.pass(x, weights, true);
  }

  private pass(x: Float64Array, weights: number[] | undefined, takesDots: boolean): number[] {
    const { entries, count, length, sums } = this;
    const { kernels } = this.workspace;
    const size = entries.BYTES_PER_ELEMENT;
    sums.fill(0);
    if (weights) this.weights.fill(0).set(weights);
    for (let start = 0; start < length; start += BLOCK) {
      const n = Math.min(BLOCK, length + (length % 2) - start);
      const block = [
        n,
        entries.byteOffset + size * start,
        size * this.stride,
        count,
        size === 4,
        x.byteOffset + 8 * start,
      ] as const;
      if (weights) kernels.listCombine(...block, this.weights.byteOffset);
      if (takesDots) kernels.listDots(...block, sums.byteOffset);
    }
    return Array.from(sums.subarray(0, count));
  }
}
