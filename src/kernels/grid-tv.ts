// The vector work of Chambolle-Pock on planes of a grid. `assembly/grid-tv.ts` describes each.
import type { Grid } from "./grid.ts";

export function tvDescend(grid: Grid, x: Float32Array, u: Float32Array, tau: number, z: Float32Array): void {
  const { pixels, width, pitch } = grid;
  grid.workspace.kernels.tvDescend(pixels, width, pitch, x.byteOffset, u.byteOffset, tau, z.byteOffset);
}

export function tvAscend(
  { workspace: { kernels }, pixels, width, pitch }: Grid,
  xbar: Float32Array,
  { sigma, relaxation, isotropic }: { sigma: number; relaxation: number; isotropic: boolean },
  limits: Float32Array,
  u: Float32Array,
): void {
  kernels.tvAscend(
    pixels,
    width,
    pitch,
    xbar.byteOffset,
    sigma,
    limits.byteOffset,
    isotropic,
    relaxation,
    u.byteOffset,
  );
}

export function signAscend(grid: Grid, xbar: Float32Array, sigma: number, relaxation: number, c: Float32Array): void {
  grid.workspace.kernels.signAscend(grid.pixels, xbar.byteOffset, sigma, relaxation, c.byteOffset);
}
