// The kernels of the Gibbs sampler, on arrays of a workspace. `assembly/gibbs.ts` describes each.
import type { Workspace } from "./workspace.ts";

/** The width of the widest window, in sites, which may lie between samples. */
export const WIDEST_WINDOW = 64;
/** Where jumps may lie between samples, each sample has this many sites. */
export const FINE_SITES = 4;
/** Room for a window that starts between samples. */
export const WINDOW_STRIDE = WIDEST_WINDOW + 3 * FINE_SITES;

/** The rows [V | z | R] of a fit on K columns, and what it leaves of each whole site: S, X and Q. */
export interface FitArrays {
  W: Float64Array;
  stride: number;
  /** The entries of a row that are in use. */
  width: number;
  K: number;
  S: Float64Array;
  X: Float64Array;
  Q: Float64Array;
}

/** What a fit leaves of every site. */
export interface Left {
  S: Float64Array;
  Q: Float64Array;
}

/** What it leaves of the sites of a window. The rows of T are `WINDOW_STRIDE` apart. */
export interface Window {
  T: Float64Array;
  Q: Float64Array;
}

/** The choices of a move. Each has the weight amplitude 2^power. */
export interface Choices {
  amplitudes: Float64Array;
  powers: Float64Array;
}

/** G = A'A, in rows of `stride`, and b = A'y. */
interface Gram {
  G: Float64Array;
  stride: number;
  b: Float64Array;
}

export function startRow(
  { kernels }: Workspace,
  { W, stride, width, K, S }: FitArrays,
  gram: Gram,
  place: number,
): void {
  kernels.startRow(W.byteOffset, stride, width, K, S.length, place, gram.G.byteOffset, gram.stride, gram.b.byteOffset);
}

export function appendJump(
  { kernels }: Workspace,
  { W, stride, width, K, S, X, Q }: FitArrays,
  place: number,
  d: number,
): void {
  kernels.appendJump(W.byteOffset, stride, width, K, S.length, place, d, S.byteOffset, X.byteOffset, Q.byteOffset);
}

export function dropJump({ kernels }: Workspace, { W, stride, width, K, S, X, Q }: FitArrays, column: number): void {
  kernels.dropJump(W.byteOffset, stride, width, K, S.length, column, S.byteOffset, X.byteOffset, Q.byteOffset);
}

export function subtractJump(
  { kernels }: Workspace,
  { W, stride, K, Q }: FitArrays,
  place: number,
  size: number,
): void {
  kernels.subtractJump(W.byteOffset, stride, K, Q.length, place, size, Q.byteOffset);
}

export function leftOfWindow(
  { kernels }: Workspace,
  { W, stride, K }: FitArrays,
  gram: Gram,
  first: number,
  count: number,
  T: Float64Array,
): void {
  const corner = gram.G.byteOffset + 8 * first * (gram.stride + 1);
  kernels.leftOfWindow(W.byteOffset, stride, K, corner, gram.stride, first, count, T.byteOffset, WINDOW_STRIDE);
}

export function refineLeft({ kernels }: Workspace, { S, X, Q }: FitArrays, count: number, fine: Left): void {
  kernels.refineSquares(count, S.byteOffset, X.byteOffset, fine.S.byteOffset);
  kernels.refine(count, Q.byteOffset, fine.Q.byteOffset);
}

export function refineWindow({ kernels }: Workspace, whole: Window, count: number, fine: Window): void {
  kernels.refineBlock(count, whole.T.byteOffset, fine.T.byteOffset, WINDOW_STRIDE);
  kernels.refine(count, whole.Q.byteOffset, fine.Q.byteOffset);
}

/** There are as many sites as `odds`. */
export function scoreSites(
  { kernels }: Workspace,
  { S, Q }: Left,
  odds: Float64Array,
  ridge: number,
  noise: number,
  { amplitudes, powers }: Choices,
): void {
  const s = S.byteOffset;
  const q = Q.byteOffset;
  const prior = odds.byteOffset;
  kernels.scoreSites(odds.length, s, q, prior, ridge, noise, 1, 0, amplitudes.byteOffset, powers.byteOffset);
}

export function scoreWindow(
  { kernels }: Workspace,
  { T, Q }: Window,
  odds: Float64Array,
  [t1, t2]: number[],
  noise: number,
  { amplitudes, powers }: Choices,
): void {
  const t = T.byteOffset;
  const q = Q.byteOffset;
  const prior = odds.byteOffset;
  kernels.scoreWindow(t, WINDOW_STRIDE, odds.length, q, prior, t1, t2, noise, amplitudes.byteOffset, powers.byteOffset);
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
