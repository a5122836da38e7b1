// Convolution of an image that is larger than its picture by the kernel's radius, so that nothing is assumed past the border.
// The upper and the lower half of the picture are the two parts of one complex transform.

import type { ImageShape } from "../../base/shape.ts";
import { copyRows, type Grid, paddedRows } from "../../kernels/grid.ts";
import { FourierPlane, quickLength } from "../../kernels/plane-fourier.ts";
import type { DenseEntries } from "../dense.ts";
import type { ImageMap } from "./image-map.ts";

/** The kernel's sides are odd. */
export function convolutionMap(grid: Grid, kernel: DenseEntries): ImageMap {
  const { workspace } = grid;
  const down = kernel.rows - 1;
  const across = kernel.cols - 1;
  const height = grid.height - down;
  const width = grid.width - across;
  const upper = Math.ceil(height / 2);
  const plane = new FourierPlane(workspace, [quickLength(upper + down), quickLength(grid.width)]);
  const size = plane.shape[0] * plane.shape[1];
  for (const [k, tap] of kernel.values.entries())
    plane.re.values[Math.floor(k / kernel.cols) * plane.re.stride + (k % kernel.cols)] = tap / size;
  plane.transform();
  const [re, im] = [plane.re, plane.im].map(({ values }) => {
    const copy = paddedRows(workspace, plane.shape);
    copy.values.set(values);
    return copy;
  });
  const halves = [plane.re, plane.im].map((part, k) => ({
    part,
    valid: { ...part, start: down * part.stride + across },
    first: k * upper,
    seen: [k ? height - upper : upper, width] as ImageShape,
    reached: [(k ? height - upper : upper) + down, grid.width] as ImageShape,
    spread: grid.planes(1),
  }));
  const convolve = (conjugate: boolean): void => {
    plane.transform();
    plane.filter({ re, im }, conjugate);
    plane.invert();
  };
  const rowsOf = (values: Float32Array, stride: number, first: number) => ({ values, stride, start: first * stride });
  return {
    grid,
    parts: 1,
    rows: height * width,
    margin: [down / 2, across / 2],
    forward(x, out) {
      plane.clear();
      for (const { part, first, reached } of halves) copyRows(workspace, reached, rowsOf(x, grid.width, first), part);
      convolve(false);
      for (const { valid, first, seen } of halves) copyRows(workspace, seen, valid, rowsOf(out, width, first));
    },
    adjoint(r, out) {
      plane.clear();
      for (const { valid, first, seen } of halves) copyRows(workspace, seen, rowsOf(r, width, first), valid);
      convolve(true);
      for (const { part, first, reached, spread } of halves)
        copyRows(workspace, reached, part, rowsOf(spread, grid.width, first));
      grid.combine(1, halves[0].spread, 1, halves[1].spread, out);
    },
  };
}
