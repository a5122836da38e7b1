// The steps of the FLSA prox, on arrays of a workspace. `assembly/flsa.ts` describes each.
import type { Workspace } from "./workspace.ts";

/** The prox x of v, its dual z, and the gradient there. */
export interface DualProblem {
  v: Float64Array;
  lambda: number;
  x: Float64Array;
  z: Float64Array;
  gradient: Float64Array;
}

export function dualFromPrimal({ kernels }: Workspace, { v, x, z }: DualProblem): void {
  kernels.flsaDual(v.length, v.byteOffset, x.byteOffset, z.byteOffset);
}

/** Returns the duality gap. */
export function descendDual({ kernels }: Workspace, { v, lambda, z, gradient }: DualProblem): number {
  return kernels.flsaDescend(v.length, v.byteOffset, lambda, z.byteOffset, gradient.byteOffset);
}

/** Returns the number of cuts. */
export function levelBlocks({ kernels }: Workspace, { v, lambda, x, z, gradient }: DualProblem): number {
  return kernels.flsaBlocks(v.length, v.byteOffset, lambda, z.byteOffset, gradient.byteOffset, x.byteOffset);
}

/** Replaces x by v - D'z if that is better. Otherwise returns by how much x is. */
export function keepBetterPrimal(
  { kernels }: Workspace,
  { v, lambda, x, z }: DualProblem,
  scratch: Float64Array,
): number {
  return kernels.flsaBest(v.length, v.byteOffset, lambda, z.byteOffset, x.byteOffset, scratch.byteOffset);
}
