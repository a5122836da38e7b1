// Images as the kernels hold them: planes of floats, row after row, each followed by more than a row of zeros. A kernel may then
// read any neighbour of any pixel, and weigh it by a link that is zero past the border.
import type { ImageShape } from "../base/shape.ts";
import type { Workspace } from "./workspace.ts";

export const wholeVectors = (count: number): number => 4 * Math.ceil(count / 4);

export class Grid {
  readonly height: number;
  readonly width: number;
  readonly pixels: number;
  /** From one plane to the next. */
  readonly pitch: number;
  /** Two planes: 1 where a pixel has a neighbour below, and where it has one to its right. */
  readonly links: Float32Array;

  constructor(
    readonly workspace: Workspace,
    [height, width]: ImageShape,
  ) {
    [this.height, this.width, this.pixels] = [height, width, height * width];
    this.pitch = wholeVectors(this.pixels + width + 8);
    this.links = this.planes(2).fill(1, 0, this.pixels - width);
    for (let row = 0; row < height; row++) this.plane(this.links, 1).fill(1, row * width, (row + 1) * width - 1);
  }

  planes(count: number): Float32Array {
    const lead = this.pitch - 4 * Math.floor(this.pixels / 4);
    return this.workspace.floats(lead + count * this.pitch).subarray(lead);
  }

  /** The pixels of one plane. */
  plane(planes: Float32Array, k: number): Float32Array {
    return planes.subarray(k * this.pitch, k * this.pitch + this.pixels);
  }

  /** Planes from values that have no padding. */
  load(values: ArrayLike<number>, planes = this.planes(values.length / this.pixels)): Float32Array {
    for (let k = 0, at = 0; at < values.length; k++)
      for (let i = k * this.pitch, end = i + this.pixels; i < end; i++) planes[i] = values[at++];
    return planes;
  }

  /** The reverse of `load`. */
  unload(planes: Float32Array): Float64Array {
    const values = new Float64Array((planes.length / this.pitch) * this.pixels);
    for (let k = 0; k * this.pixels < values.length; k++) values.set(this.plane(planes, k), k * this.pixels);
    return values;
  }

  // The operations below take whole arrays of floats of the workspace.

  /** out = alpha a + beta b */
  combine(alpha: number, a: Float32Array, beta: number, b: Float32Array, out: Float32Array): void {
    this.workspace.kernels.combineFloats(a.length, alpha, a.byteOffset, beta, b.byteOffset, out.byteOffset);
  }

  multiply(a: Float32Array, b: Float32Array, out: Float32Array): void {
    this.workspace.kernels.multiplyFloats(a.length, a.byteOffset, b.byteOffset, out.byteOffset);
  }

  dot(a: Float32Array, b: Float32Array): number {
    return this.workspace.kernels.dotFloats(a.length, a.byteOffset, b.byteOffset);
  }

  /** out = scale floats + offset, for doubles of the workspace. */
  widen(floats: Float32Array, scale: number, offset: number, out: Float64Array): void {
    this.workspace.kernels.widen(out.length, floats.byteOffset, scale, offset, out.byteOffset);
    this.workspace.clearPadding(out);
  }
}

/** Rows of floats that are `stride` apart, from entry `start` of an array of the workspace. */
export interface StridedRows {
  values: Float32Array;
  stride: number;
  start?: number;
}

export function copyRows({ kernels }: Workspace, [rows, count]: ImageShape, from: StridedRows, to: StridedRows): void {
  const address = ({ values, start = 0 }: StridedRows): number => values.byteOffset + 4 * start;
  kernels.copyRows(rows, count, address(from), from.stride, address(to), to.stride);
}

/** Room for a transposed image, whose blocks of 4 x 4 are written whole. An odd number of cache lines keeps its rows from evicting each other. */
export function paddedRows(workspace: Workspace, [height, width]: ImageShape): StridedRows {
  const stride = 16 * (Math.ceil(width / 16) | 1);
  return { values: workspace.floats(wholeVectors(height) * stride), stride };
}
