// The ridge fit on a set J of jumps, with ridges t, in square-root form, which stays finite when columns repeat:
//   R'R = (G_JJ + diag t)^-1      V = R G_J.      z = R b_J      S_j = G_jj - |V_.j|^2      Q_j = b_j - z'V_.j
// V, z and R change by the same row operations, so they are kept side by side in one matrix. Each change costs O(K N).

import { padded } from "../../kernels/dense.ts";
import type { FitArrays } from "../../kernels/gibbs.ts";
import { appendJump, dropJump } from "../../kernels/gibbs.ts";
import { maxAbs } from "../../numerics/vector.ts";
import type { StepProblem } from "./steps.ts";

/** More jumps than this are out of the sampler's reach anyway. */
const MOST_JUMPS = 512;

export interface Jump {
  site: number;
  ridge: number;
  /** Its column of R, counted from the start of a row. */
  column: number;
}

export class JumpFit implements FitArrays {
  readonly W: Float64Array;
  readonly S: Float64Array;
  readonly Q: Float64Array;
  readonly stride: number;
  readonly capacity: number;
  readonly jumps: Jump[] = [];
  width = 0;
  private columns = 0;
  private readonly freeColumns: number[] = [];

  constructor(readonly problem: StepProblem) {
    const { workspace, n } = problem;
    this.capacity = Math.min(n, MOST_JUMPS);
    this.stride = padded(n + 1 + this.capacity);
    this.W = workspace.doubles((this.capacity + 1) * this.stride);
    this.S = workspace.doubles(n);
    this.Q = workspace.doubles(n);
    this.clear();
  }

  get K(): number {
    return this.jumps.length;
  }

  clear(): void {
    const { n, diagonal, b } = this.problem;
    this.jumps.length = this.freeColumns.length = 0;
    this.columns = n + 1;
    this.S.set(diagonal);
    this.Q.set(b);
  }

  add(site: number, ridge: number): void {
    const { workspace, n, G, stride, b } = this.problem;
    const column = this.freeColumns.pop() ?? this.columns++;
    this.width = padded(this.columns);
    const row = this.W.subarray(this.K * this.stride, (this.K + 1) * this.stride);
    workspace.assign(G.subarray(site * stride, site * stride + n), row);
    row.fill(0, n);
    row[n] = b[site];
    row[column] = 1;
    appendJump(workspace, this, site, Math.max(this.S[site], 0) + ridge);
    this.jumps.push({ site, ridge, column });
  }

  remove(jump: Jump): void {
    dropJump(this.problem.workspace, this, jump.column);
    this.jumps.splice(this.jumps.indexOf(jump), 1);
    this.freeColumns.push(jump.column);
  }

  /** Entry k of z, and of a jump's column of R. */
  z(k: number): number {
    return this.W[k * this.stride + this.problem.n];
  }

  R(k: number, { column }: Jump): number {
    return this.W[k * this.stride + column];
  }
}

/** The number of independent step responses, counted up to `enough`. Repeated rows of H add nothing to it. */
export function rankOf(fit: JumpFit, enough: number): number {
  fit.clear();
  const negligible = 1e-11 * maxAbs(fit.S);
  while (fit.K < Math.min(enough, fit.capacity)) {
    const site = fit.S.reduce((best, left, j) => (left > fit.S[best] ? j : best), 0);
    if (!(fit.S[site] > negligible)) break;
    fit.add(site, 0);
  }
  return fit.K;
}
