// An operator as the image solvers use it: in floats, on the planes of a grid.

import type { ImageShape } from "../../base/shape.ts";
import { Grid } from "../../kernels/grid.ts";

/** A matrix that acts on images. Both products write every entry of `out`, and all arrays are of the grid's workspace. */
export interface ImageMap {
  readonly grid: Grid;
  /** One plane for a real image, and two for a complex one. */
  readonly parts: 1 | 2;
  readonly rows: number;
  forward(x: Float32Array, out: Float32Array): void;
  adjoint(r: Float32Array, out: Float32Array): void;
  /** For each row, its view or block. Rows of one group see nearly the same things. */
  readonly groups?: Int32Array;
  /** How far it is from the physics at edges that cross pixels, as a share of its response to the Laplacian. */
  readonly slack?: number;
  /** The rows and columns on each side of the image that are solved for, but are no part of the answer. */
  readonly margin?: ImageShape;
  /** The answer is the mean of blocks of pixels with this side. */
  readonly oversample?: number;
}

type InDoubles = Record<"forward" | "adjoint", (from: Float64Array, out: Float64Array) => void>;

/** The products of a real image's map, on arrays of doubles from anywhere. */
export function inDoubles(image: ImageMap): InDoubles & { rows: number; cols: number; imageMap: ImageMap } {
  const { grid, rows } = image;
  const x = grid.planes(1);
  const r = grid.workspace.floats(rows);
  const pixels = grid.plane(x, 0);
  return {
    rows,
    cols: grid.pixels,
    imageMap: image,
    forward(from, out) {
      x.set(from);
      image.forward(x, r);
      out.set(r);
    },
    adjoint(from, out) {
      r.set(from);
      image.adjoint(r, x);
      out.set(pixels);
    },
  };
}

/** The reverse, for any matrix on the flattened image. */
export function inFloats(
  H: InDoubles & { rows: number; workspace: Grid["workspace"]; imageMap?: ImageMap },
  shape: ImageShape,
): ImageMap {
  if (H.imageMap?.grid.width === shape[1]) return H.imageMap;
  const grid = new Grid(H.workspace, shape);
  const x = H.workspace.doubles(grid.pixels);
  const r = H.workspace.doubles(H.rows);
  return {
    grid,
    parts: 1,
    rows: H.rows,
    forward(from, out) {
      x.set(grid.plane(from, 0));
      H.forward(x, r);
      out.set(r);
    },
    adjoint(from, out) {
      r.set(from);
      H.adjoint(r, x);
      out.set(x);
    },
  };
}

/** A x, for an image that has no padding. */
export function measure(A: ImageMap, image: ArrayLike<number>): Float64Array {
  const { grid } = A;
  return grid.workspace.scope(() => {
    const out = grid.workspace.floats(A.rows);
    A.forward(grid.load(image), out);
    return Float64Array.from(out);
  });
}

/** A' r, with no padding. */
export function backProject(A: ImageMap, values: ArrayLike<number>): Float64Array {
  const { grid } = A;
  return grid.workspace.scope(() => {
    const r = grid.workspace.floats(A.rows);
    const out = grid.planes(A.parts);
    r.set(values);
    A.adjoint(r, out);
    return grid.unload(out);
  });
}
