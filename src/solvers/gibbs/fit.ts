// The ridge fit on a set J of columns, with ridges t, in square-root form, which stays finite when columns repeat:
//   R'R = (G_JJ + diag t)^-1      V = R G_J.      z = R b_J      T = G - V'V      Q_j = b_j - z'V_.j
// Of T it keeps S_j = T_jj and X_j = T_j,j+1, which give every site between j and j+1 too.
// V, z and R change by the same row operations, so they are kept side by side in one matrix. Each change costs O(K N).

import { maxAbs } from "../../base/vector.ts";
import { padded } from "../../kernels/dense.ts";
import {
  appendJump,
  dropJump,
  type FitArrays,
  type Left,
  leftOfWindow,
  refineLeft,
  refineWindow,
  startRow,
  subtractJump,
  WINDOW_STRIDE,
  type Window,
} from "../../kernels/gibbs.ts";
import type { MeasurementModel } from "./model.ts";
import type { StepProblem } from "./steps.ts";

/** More jumps than this are out of the sampler's reach anyway. */
const MOST_JUMPS = 512;

export interface Member {
  /** Its column of A. A jump may lie between two. */
  place: number;
  ridge: number;
  /** Its column of R, counted from the start of a row. */
  column: number;
}

export interface Jump extends Member {
  site: number;
}

export class JumpFit implements FitArrays {
  readonly W: Float64Array;
  readonly S: Float64Array;
  readonly X: Float64Array;
  readonly Q: Float64Array;
  readonly stride: number;
  /** The most jumps. */
  readonly capacity: number;
  readonly jumps: Jump[] = [];
  /** The offset and the drift, which no move takes out. */
  readonly nuisance: Member[] = [];
  width = 0;
  private readonly model: MeasurementModel;
  private columns = 0;
  private readonly freeColumns: number[] = [];
  private readonly fine: Left;
  private readonly blocks: Float64Array[];

  constructor(public problem: StepProblem) {
    this.model = problem.model;
    const { workspace, sites, shapes } = this.model;
    const { length } = problem.responses;
    this.capacity = Math.min(sites, MOST_JUMPS);
    this.stride = padded(length + 1 + this.capacity + shapes.length);
    this.W = workspace.doubles((this.capacity + shapes.length + 1) * this.stride);
    [this.S, this.X, this.Q] = [0, 1, 2].map(() => workspace.doubles(length));
    this.fine = { S: workspace.doubles(sites + WINDOW_STRIDE), Q: workspace.doubles(sites + WINDOW_STRIDE) };
    this.blocks = [0, 1].map(() => workspace.doubles(WINDOW_STRIDE ** 2));
    this.clear();
  }

  get K(): number {
    return this.jumps.length + this.nuisance.length;
  }

  clear(problem = this.problem): void {
    const { workspace } = this.model;
    this.problem = problem;
    this.jumps.length = this.nuisance.length = this.freeColumns.length = 0;
    this.columns = this.S.length + 1;
    workspace.assign(problem.diagonal, this.S);
    workspace.assign(problem.beside, this.X);
    workspace.assign(problem.b, this.Q);
  }

  add(site: number, ridge: number): void {
    const place = site / this.model.sitesPerSample;
    this.jumps.push({ site, place, ridge, column: this.append(place, ridge) });
  }

  addNuisance(shape: number, ridge: number): void {
    const place = this.problem.n + shape;
    this.nuisance.push({ place, ridge, column: this.append(place, ridge) });
  }

  remove(jump: Jump): void {
    dropJump(this.model.workspace, this, jump.column);
    this.jumps.splice(this.jumps.indexOf(jump), 1);
    this.freeColumns.push(jump.column);
  }

  /** Takes a jump of known size out of y. Only Q follows. */
  subtract(site: number, size: number): void {
    const place = site / this.model.sitesPerSample;
    this.startRow(place);
    subtractJump(this.model.workspace, this, place, size);
  }

  /** S and Q at every site. */
  left(): Left {
    if (this.model.sitesPerSample === 1) return this;
    refineLeft(this.model.workspace, this, this.problem.n, this.fine);
    return this.fine;
  }

  /** T and Q on the sites from `start` up to `end`. */
  window(start: number, end: number): Window {
    const { workspace, sitesPerSample } = this.model;
    const first = Math.floor(start / sitesPerSample);
    const count = Math.ceil((end - 1) / sitesPerSample) + 1 - first;
    const whole = { T: this.blocks[0], Q: this.Q.subarray(first) };
    leftOfWindow(workspace, this, this.problem, first, count, whole.T);
    if (sitesPerSample === 1) return whole;
    refineWindow(workspace, whole, count, { T: this.blocks[1], Q: this.fine.Q });
    const skipped = start - first * sitesPerSample;
    return { T: this.blocks[1].subarray(skipped * (WINDOW_STRIDE + 1)), Q: this.fine.Q.subarray(skipped) };
  }

  /** Entry k of z, and of a member's column of R. */
  z(k: number): number {
    return this.W[k * this.stride + this.S.length];
  }

  R(k: number, { column }: Member): number {
    return this.W[k * this.stride + column];
  }

  private startRow(place: number): void {
    const { problem } = this;
    problem.completeRow(Math.floor(place));
    problem.completeRow(Math.ceil(place));
    if (padded(this.columns) !== this.width) this.widen();
    startRow(this.model.workspace, this, problem, place);
  }

  /** Returns the new column of R. */
  private append(place: number, ridge: number): number {
    const { S, X } = this;
    const column = this.freeColumns.pop() ?? this.columns++;
    this.startRow(place);
    this.W[this.K * this.stride + column] = 1;
    const j = Math.floor(place);
    const f = place % 1;
    const left = f > 0 ? (1 - f) ** 2 * S[j] + 2 * f * (1 - f) * X[j] + f * f * S[j + 1] : S[j];
    appendJump(this.model.workspace, this, place, Math.max(left, 0) + ridge);
    return column;
  }

  /** Zeroes the existing rows in the columns that come into use. */
  private widen(): void {
    const width = padded(this.columns);
    for (let k = 0; k < this.K; k++) this.W.fill(0, k * this.stride + this.width, k * this.stride + width);
    this.width = width;
  }
}

/** The number of independent step responses, counted up to `enough`. Repeated rows of H add nothing to it. */
export function rankOf(fit: JumpFit, enough: number): number {
  const { n, model } = fit.problem;
  fit.clear();
  const S = fit.S.subarray(0, n);
  const negligible = 1e-11 * maxAbs(S);
  while (fit.K < Math.min(enough, fit.capacity)) {
    const site = S.reduce((best, left, j) => (left > S[best] ? j : best), 0);
    if (!(S[site] > negligible)) break;
    fit.add(site * model.sitesPerSample, 0);
  }
  return fit.K;
}
