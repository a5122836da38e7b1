// A blurred picture and its kernel, which is convolved, and whose origin is at [n/2, n/2] unless it is stated.
import { InputError } from "../../base/errors.ts";
import type { ImageShape } from "../../base/shape.ts";
import { sum } from "../../base/vector.ts";
import { Grid } from "../../kernels/grid.ts";
import type { Workspace } from "../../kernels/workspace.ts";
import type { DenseEntries } from "../../operators/dense.ts";
import { convolutionMap } from "../../operators/images/convolution.ts";
import type { ImageMap } from "../../operators/images/image-map.ts";
import {
  type Acquired,
  marginals,
  painted,
  type Raster,
  realPixelsIn,
  requireImageSize,
  rolled,
} from "./acquisition.ts";

export interface BlurInput {
  measurements: Raster;
  kernel: Raster;
  /** The row and the column of the kernel's tap for no shift, from 0. It is [n/2, n/2] by default. */
  origin?: readonly number[];
}

export interface Blurred extends Acquired<"blur"> {
  /** Its sides are odd, and it sums to 1. */
  kernel: DenseEntries;
}

export const pictureShape = ({ shape, kernel }: Blurred): ImageShape => [
  shape[0] - kernel.rows + 1,
  shape[1] - kernel.cols + 1,
];

/** A single pixel is too well predicted by its neighbours, so blocks of a third of the kernel are held out. */
export function blurMap(blurred: Blurred, workspace: Workspace): ImageMap {
  const { kernel, shape, y } = blurred;
  const [, width] = pictureShape(blurred);
  const side = Math.max(1, Math.round(Math.max(kernel.rows, kernel.cols) / 3));
  const groups = Int32Array.from(y, (_, k) => Math.floor(k / width / side) * width + Math.floor((k % width) / side));
  return { ...convolutionMap(new Grid(workspace, shape), kernel), groups };
}

export const withKernelReversed = (blurred: Blurred): Blurred => ({
  ...blurred,
  kernel: { ...blurred.kernel, values: blurred.kernel.values.toReversed() },
});

/** The share of a kernel's mass that may be trimmed from its border. */
const NEGLIGIBLE = 1e-5;
/** A kernel with under this share of its mass in its middle half, both ways, has its origin in a corner. */
const HOLLOW = 0.1;

const massOf = (kernel: DenseEntries): Float64Array[] => marginals({ ...kernel, values: kernel.values.map(Math.abs) });
const within = (mass: Float64Array, radius: number): number =>
  sum(mass.filter((_, k) => Math.abs(k - (mass.length >> 1)) <= radius)) / sum(mass);

function centredKernel(kernel: DenseEntries, notes: string[]): DenseEntries {
  const moved = rolled(kernel, [kernel.rows >> 1, kernel.cols >> 1]);
  const middling = (one: DenseEntries): number[] => massOf(one).map((mass) => within(mass, mass.length / 4));
  if (Math.max(...middling(kernel)) >= HOLLOW || Math.min(...middling(moved)) <= 1 - HOLLOW) return kernel;
  notes.push("the kernel has its mass in its corners, so its origin was taken to be [0, 0]");
  return moved;
}

/** Returns the kernel among zeros, with this tap in the middle. */
function aroundOrigin({ rows, cols, values }: DenseEntries, origin: readonly number[]): DenseEntries {
  const [row, column] = origin;
  if (
    origin.length !== 2 ||
    ![rows, cols].every((side, k) => Number.isInteger(origin[k]) && origin[k] >= 0 && origin[k] < side)
  )
    throw new InputError(
      `origin: expected a row from 0 to ${rows - 1} and a column from 0 to ${cols - 1}, as ROW,COLUMN`,
    );
  return painted(2 * rows + 1, 2 * cols + 1, (i, j) => {
    const [down, across] = [i - rows + row, j - cols + column];
    return down >= 0 && down < rows && across >= 0 && across < cols ? values[down * cols + across] : 0;
  });
}

/** Returns the kernel with odd sides, and no wider than its mass. */
function trimmedKernel(kernel: DenseEntries): DenseEntries {
  const { rows, cols, values } = kernel;
  const [down, across] = massOf(kernel).map((mass) =>
    mass.findIndex((_, radius) => within(mass, radius) >= 1 - NEGLIGIBLE),
  );
  return painted(2 * down + 1, 2 * across + 1, (i, j) => {
    const row = i - down + (rows >> 1);
    const column = j - across + (cols >> 1);
    return row < rows && column < cols ? values[row * cols + column] : 0;
  });
}

export function acquireBlur(input: BlurInput): Blurred {
  const picture = realPixelsIn(input.measurements, "measurements");
  const given = realPixelsIn(input.kernel, "kernel");
  requireImageSize([picture.rows, picture.cols], "crop it");
  if (!(sum(given.values) > 0.01 * sum(given.values.map(Math.abs))))
    throw new InputError("the kernel's entries must have a positive sum, as those of a blur do");
  const notes: string[] = [];
  const centred = input.origin ? aroundOrigin(given, input.origin) : centredKernel(given, notes);
  const trimmed = trimmedKernel(centred);
  if (2 * trimmed.rows > picture.rows || 2 * trimmed.cols > picture.cols)
    throw new InputError(
      `the kernel, of ${trimmed.rows} x ${trimmed.cols}, is over half the picture, of ${picture.rows} x ${picture.cols}; are the two swapped, or has the kernel a background?`,
    );
  const total = sum(trimmed.values);
  if (Math.abs(total - 1) > 0.01) notes.push(`the kernel sums to ${Number(total.toPrecision(4))}, and was scaled to 1`);
  const shape: ImageShape = [picture.rows + trimmed.rows - 1, picture.cols + trimmed.cols - 1];
  const kernel = { ...trimmed, values: trimmed.values.map((tap) => tap / total) };
  const origin = input.origin ?? (centred === given ? [given.rows >> 1, given.cols >> 1] : [0, 0]);
  const conventions = [`the kernel's origin is at ${origin.join()} (--origin)`];
  const cost = { seconds: 1e-8 * shape[0] * shape[1], bytes: 50 * shape[0] * shape[1] };
  return { kind: "blur", shape, y: picture.values, notes, conventions, cost, kernel };
}
