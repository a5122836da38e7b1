// The kernels of the Gibbs sampler, on arrays of a workspace. `assembly/gibbs.ts` describes each.
import type { Workspace } from "./workspace.ts";

export const WIDEST_WINDOW = 32;

/** The rows [V | z | R] of a fit on K jumps, and what it leaves of each site: S and Q. */
export interface FitArrays {
  W: Float64Array;
  stride: number;
  /** The entries of a row that are in use. */
  width: number;
  K: number;
  S: Float64Array;
  Q: Float64Array;
}

/** Each choice of a move has the weight amplitude 2^power. */
export interface Choices {
  amplitudes: Float64Array;
  powers: Float64Array;
}

export function appendJump(
  { kernels }: Workspace,
  { W, stride, width, K, S, Q }: FitArrays,
  site: number,
  d: number,
): void {
  kernels.appendJump(W.byteOffset, stride, width, K, S.length, site, d, S.byteOffset, Q.byteOffset);
}

export function dropJump({ kernels }: Workspace, { W, stride, width, K, S, Q }: FitArrays, column: number): void {
  kernels.dropJump(W.byteOffset, stride, width, K, S.length, column, S.byteOffset, Q.byteOffset);
}

export function scoreSites(
  { kernels }: Workspace,
  { S, Q }: FitArrays,
  ridge: number,
  noise: number,
  odds: number,
  out: Choices,
): void {
  kernels.scoreSites(
    S.length,
    S.byteOffset,
    Q.byteOffset,
    ridge,
    noise,
    odds,
    0,
    out.amplitudes.byteOffset,
    out.powers.byteOffset,
  );
}

export function scoreWindow(
  { kernels }: Workspace,
  { W, stride, K, S, Q }: FitArrays,
  gram: { G: Float64Array; stride: number },
  {
    start,
    count,
    ridges: [t1, t2],
    noise,
    odds,
  }: { start: number; count: number; ridges: number[]; noise: number; odds: number },
  out: Choices,
): void {
  kernels.scoreWindow(
    W.byteOffset,
    stride,
    K,
    gram.G.byteOffset,
    gram.stride,
    start,
    count,
    S.byteOffset,
    Q.byteOffset,
    t1,
    t2,
    noise,
    odds,
    out.amplitudes.byteOffset,
    out.powers.byteOffset,
  );
}

/** Returns -1 for none. */
export function drawChoice(
  { kernels }: Workspace,
  { amplitudes, powers }: Choices,
  count: number,
  none: number,
  uniform: number,
): number {
  return kernels.drawChoice(count + (count & 1), amplitudes.byteOffset, powers.byteOffset, none, uniform);
}
