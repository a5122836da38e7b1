// Products with a matrix of 16-bit integers, on arrays of a workspace. `assembly/rounded.ts` describes each.
import type { ResidualVectors } from "./dense.ts";
import type { Workspace } from "./workspace.ts";

/** The kernels take rows and columns eight at a time. */
export const tiled = (count: number): number => 8 * Math.ceil(count / 8);

/** H = scale Q, with both sides padded. */
export interface Tiles {
  Q: Int16Array;
  height: number;
  stride: number;
  scale: number;
}

export function tileEntry({ Q, stride }: Tiles, j: number, i: number): number {
  return Q[(j - (j & 7)) * stride + 64 * (i >> 3) + 8 * (j & 6) + 2 * (i & 7) + (j & 1)];
}

/** Rounds rows j and j + 1 into Q. `measures` keeps |Q|^2, and the largest squared norm of a stretch of a row. */
export function storeRows(
  { kernels }: Workspace,
  { Q, stride }: Tiles,
  j: number,
  [a, b]: Float32Array[],
  measures: Float64Array,
): void {
  kernels.storeRows(Q.byteOffset, j, stride, a.byteOffset, b.byteOffset, measures.byteOffset);
}

export function roundedForward(
  { kernels }: Workspace,
  { Q, height, stride, scale }: Tiles,
  x: Float64Array,
  out: Float64Array,
): void {
  kernels.roundedForward(Q.byteOffset, height, stride, scale, x.byteOffset, out.byteOffset);
}

export function roundedAdjoint(
  { kernels }: Workspace,
  { Q, height, stride, scale }: Tiles,
  r: Float64Array,
  out: Float64Array,
): void {
  kernels.roundedAdjoint(Q.byteOffset, height, stride, scale, r.byteOffset, out.byteOffset);
}

/** The running products of a pass, and the vectors that they belong to. */
export class RoundedPass {
  readonly xSeen: Float64Array;
  readonly rSeen: Float64Array;
  /** H' rSeen */
  readonly back: Float64Array;
  private readonly roundX: (x: Float64Array) => number;
  private readonly multiply: (xUnit: number, keep: number, gain: number, rScale: number) => number;

  /** `reach` is the largest norm of a stretch of a row of Q. */
  constructor(workspace: Workspace, { Q, height, stride, scale }: Tiles, reach: number, vectors: ResidualVectors) {
    const { kernels } = workspace;
    this.xSeen = workspace.doubles(vectors.back.length);
    this.rSeen = workspace.doubles(vectors.r.length);
    this.back = workspace.doubles(vectors.back.length);
    const arrays = [
      Q,
      workspace.words(stride),
      workspace.floats(stride),
      vectors.product,
      vectors.y,
      vectors.r,
      this.xSeen,
      this.rSeen,
      this.back,
    ];
    const [tiles, change, sum, product, y, r, xSeen, rSeen, back] = arrays.map(({ byteOffset }) => byteOffset);
    this.roundX = (x) => kernels.roundChange(stride, x.byteOffset, xSeen, reach, change);
    this.multiply = (xUnit, keep, gain, rScale) =>
      kernels.roundedPass(
        tiles,
        height,
        stride,
        scale,
        change,
        xUnit,
        product,
        y,
        r,
        keep,
        gain,
        rSeen,
        rScale,
        sum,
        back,
      );
  }

  /** x is followed by zeros, and `rScale` is near the size of r. Returns the squared length of the step of r. */
  run(x: Float64Array, keep: number, gain: number, rScale: number): number {
    return this.multiply(this.roundX(x), keep, gain, rScale);
  }
}
