// The vector work of GrAMPA, TV-CP and EFLA, on arrays of a workspace. `assembly/baselines.ts` describes each.
import type { Workspace } from "./workspace.ts";

/** An estimate, its damped or extrapolated copy, the dual of its differences, and H' r. */
export interface PrimalDual {
  x: Float64Array;
  xbar: Float64Array;
  /** One longer than x, with a zero at both ends. */
  dual: Float64Array;
  back: Float64Array;
}

export function primalDual(workspace: Workspace, back: Float64Array): PrimalDual {
  const n = back.length;
  return { x: workspace.doubles(n), xbar: workspace.doubles(n), dual: workspace.doubles(n + 1), back };
}

/** Updates the dual, and returns the information that the differences carry. */
export function grampaOutput(
  { kernels }: Workspace,
  { x, dual }: PrimalDual,
  { c, vp, g, bias, beta }: Record<"c" | "vp" | "g" | "bias" | "beta", number>,
): number {
  return kernels.grampaOutput(x.length, 1, x.byteOffset, c, vp, g, bias, beta, dual.byteOffset);
}

/** Does `grampaOutput` for one run of a grid's links: `dual[i]` lies between `x[i]` and `x[i + gap]`. It zeroes the entry after `dual`. */
export function grampaLinks(
  { kernels }: Workspace,
  x: Float64Array,
  gap: number,
  dual: Float64Array,
  { c, vp, g, bias, beta }: Record<"c" | "vp" | "g" | "bias" | "beta", number>,
): number {
  const later = x.byteOffset + 8 * (gap - 1);
  const links = dual.byteOffset - 8;
  return kernels.grampaOutput(dual.length + 1, gap, later, c, vp, g, bias, beta, links);
}

export function grampaInput(
  { kernels }: Workspace,
  { x, xbar, dual, back }: PrimalDual,
  { c, vr, shrink, blend }: Record<"c" | "vr" | "shrink" | "blend", number>,
): void {
  kernels.grampaInput(x.length, back.byteOffset, dual.byteOffset, c, vr, shrink, blend, xbar.byteOffset, x.byteOffset);
}

export function chambollePock(
  { kernels }: Workspace,
  { x, xbar, dual, back }: PrimalDual,
  h: number,
  lambda: number,
): void {
  kernels.chambollePock(x.length, back.byteOffset, h, lambda, dual.byteOffset, xbar.byteOffset, x.byteOffset);
}

/** ahead = now + m (now - old), then old = now. */
export function extrapolate(
  { kernels }: Workspace,
  now: Float64Array,
  old: Float64Array,
  m: number,
  ahead: Float64Array,
): void {
  kernels.extrapolate(now.length, now.byteOffset, old.byteOffset, m, ahead.byteOffset);
}
