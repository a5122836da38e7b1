// The kernels of the TV proxes, on arrays of a workspace. `assembly/condat.ts` and `assembly/flsa.ts` describe each.
import type { Workspace } from "./workspace.ts";

/** Returns false, unfinished, when it has looked at more than `budget` samples. */
export function condatProx(
  { kernels }: Workspace,
  v: Float64Array,
  lambda: number,
  x: Float64Array,
  budget: number,
): boolean {
  return kernels.condatProx(v.length, v.byteOffset, lambda, x.byteOffset, Math.min(budget, 2 ** 30)) !== 0;
}

/** Counts the constant segments of x. Both proxes write the entries of a segment bit for bit alike, so an exact comparison does. */
export function countSegments({ kernels }: Workspace, x: Float64Array): number {
  return kernels.countSegments(x.length, x.byteOffset);
}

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
