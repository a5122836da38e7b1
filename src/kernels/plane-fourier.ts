import type { ImageShape } from "../base/shape.ts";
import { paddedRows, type StridedRows } from "./grid.ts";
import type { Workspace } from "./workspace.ts";

/** The least length from n up whose transform is quick: a power of two, times at most 9, 5 or 7. */
export const quickLength = (n: number): number =>
  Math.min(...[1, 3, 5, 7, 9].map((odd) => odd * 2 ** Math.max(0, Math.ceil(Math.log2(n / odd)))));

/** A complex image of any size, and its unnormalised Fourier transform in place. */
export class FourierPlane {
  readonly re: StridedRows;
  readonly im: StridedRows;
  private readonly turned: StridedRows[];
  private readonly roots: Float32Array[];
  private readonly scratch: Float32Array;

  constructor(
    private readonly workspace: Workspace,
    readonly shape: ImageShape,
  ) {
    const [height, width] = shape;
    [this.re, this.im] = [0, 1].map(() => paddedRows(workspace, shape));
    this.turned = [0, 1].map(() => paddedRows(workspace, [width, height]));
    this.roots = shape.map((n) => {
      const roots = workspace.floats(2 * n);
      for (let j = 0; j < n; j++) roots.set([Math.cos((2 * Math.PI * j) / n), -Math.sin((2 * Math.PI * j) / n)], 2 * j);
      return roots;
    });
    this.scratch = workspace.floats(40 * (Math.max(height, width) + 4));
  }

  clear(): void {
    this.re.values.fill(0);
    this.im.values.fill(0);
  }

  transform(): void {
    this.both(this.re, this.im);
  }

  /** Inverts the transform. With its parts swapped, it is its own conjugate. */
  invert(): void {
    this.both(this.im, this.re);
  }

  /** Multiplies by the entries of a plane of the same shape, or by their conjugates. */
  filter(by: Record<"re" | "im", StridedRows>, conjugate: boolean): void {
    const [re, im, byRe, byIm] = [this.re, this.im, by.re, by.im].map(({ values }) => values.byteOffset);
    this.workspace.kernels.filterSpectrum(this.shape[0] * this.re.stride, re, im, byRe, byIm, conjugate ? -1 : 1);
  }

  private both(re: StridedRows, im: StridedRows): void {
    this.columns(0, [re, im], this.turned);
    this.columns(1, this.turned, [re, im]);
  }

  private columns(axis: number, [re, im]: StridedRows[], [outRe, outIm]: StridedRows[]): void {
    this.workspace.kernels.transformColumns(
      this.shape[axis],
      this.shape[1 - axis],
      re.values.byteOffset,
      im.values.byteOffset,
      re.stride,
      outRe.values.byteOffset,
      outIm.values.byteOffset,
      outRe.stride,
      this.roots[axis].byteOffset,
      this.scratch.byteOffset,
    );
  }
}
