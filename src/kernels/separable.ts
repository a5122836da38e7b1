import type { ImageShape } from "../base/shape.ts";
import { copyRows, paddedRows, type StridedRows, wholeVectors } from "./grid.ts";
import type { Workspace } from "./workspace.ts";

/** A small matrix, by its entries. */
export interface Factor {
  rows: number;
  cols: number;
  entry(row: number, column: number): number;
}

export const transposedFactor = ({ rows, cols, entry }: Factor): Factor => ({
  rows: cols,
  cols: rows,
  entry: (row, column) => entry(column, row),
});

/** out = (U x)', which skips the zeros outside U's band. */
function rowMixer(workspace: Workspace, { rows, cols, entry }: Factor, columns: number) {
  const weight = (row: number, column: number): number => (row < rows ? entry(row, column) : 0);
  const spans = Array.from({ length: wholeVectors(rows) / 4 }, (_, block) => {
    const used = Array.from({ length: cols }, (_, column) => [0, 1, 2, 3].some((k) => weight(4 * block + k, column)));
    return [Math.max(used.indexOf(true), 0), used.lastIndexOf(true) + 1];
  });
  const taps = Math.max(...spans.map(([first, end]) => end - first));
  const starts = workspace.words(spans.length);
  const weights = workspace.floats(4 * spans.length * taps);
  for (const [block, [first]] of spans.entries()) {
    starts[block] = Math.min(first, cols - taps);
    for (let k = 0; k < 4 * taps; k++)
      weights[4 * block * taps + k] = weight(4 * block + (k & 3), starts[block] + (k >> 2));
  }
  return (x: StridedRows, out: StridedRows): void =>
    workspace.kernels.mixRows(
      rows,
      columns,
      taps,
      starts.byteOffset,
      weights.byteOffset,
      x.values.byteOffset,
      x.stride,
      out.values.byteOffset,
      out.stride,
    );
}

/** out = U x V', for images in floats of the workspace. */
export function separableProduct(
  workspace: Workspace,
  U: Factor,
  V: Factor,
): (x: Float32Array, out: Float32Array) => void {
  const shape: ImageShape = [U.rows, V.rows];
  const first = rowMixer(workspace, U, V.cols);
  const second = rowMixer(workspace, V, U.rows);
  const half = paddedRows(workspace, [V.cols, U.rows]);
  const whole = paddedRows(workspace, shape);
  return (x, out) => {
    first({ values: x, stride: V.cols }, half);
    second(half, whole);
    copyRows(workspace, shape, whole, { values: out, stride: V.rows });
  };
}
