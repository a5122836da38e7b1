// G = Q T Q' with T tridiagonal, on arrays of a workspace. G is its lower triangle, in rows of padded length.
import { padded } from "./dense.ts";
import type { Workspace } from "./workspace.ts";

/** Leaves the reflections that make up Q in G. */
export function tridiagonalise(
  workspace: Workspace,
  G: Float64Array,
  diagonal: Float64Array,
  offDiagonal: Float64Array,
): void {
  const n = diagonal.length;
  workspace.scope(() => {
    const scratch = workspace.doubles(n);
    workspace.kernels.tridiagonalise(
      G.byteOffset,
      n,
      padded(n),
      diagonal.byteOffset,
      offDiagonal.byteOffset,
      scratch.byteOffset,
    );
  });
}

/** x <- Q' x when `inward`, else x <- Q x. */
export function reflect({ kernels }: Workspace, reflections: Float64Array, x: Float64Array, inward: boolean): void {
  kernels.reflect(reflections.byteOffset, x.length, padded(x.length), x.byteOffset, inward);
}
