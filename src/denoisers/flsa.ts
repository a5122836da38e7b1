// The TV prox by subgradient finding with restart (Liu, Yuan and Ye). It solves the dual problem
//   minimise |D'z|^2 / 2 - z.(D v)  over  |z_i| <= lambda,   and then x = v - D'z.
import { descendDual, dualFromPrimal, keepBetterPrimal, levelBlocks } from "../kernels/prox.ts";
import type { Workspace } from "../kernels/workspace.ts";
import type { TvProx } from "./tv-prox.ts";

/** Takes arrays of the workspace. */
export class FlsaProx implements TvProx {
  /** Restarts made by the last call. */
  steps = 0;
  private readonly z: Float64Array;
  private readonly warmStart: Float64Array;
  private readonly gradient: Float64Array;
  private readonly scratch: Float64Array;
  private readonly zeros: Float64Array;

  constructor(
    private readonly workspace: Workspace,
    n: number,
    private readonly maxSteps: number,
    private readonly tolerance: number,
  ) {
    this.z = workspace.doubles(n + 1);
    this.warmStart = workspace.doubles(n + 1);
    this.gradient = workspace.doubles(n + 1);
    this.scratch = workspace.doubles(n);
    this.zeros = workspace.doubles(n);
  }

  keepWarmStart(): void {
    this.workspace.assign(this.z, this.warmStart);
  }

  apply(v: Float64Array, lambda: number, x: Float64Array): void {
    const { workspace, tolerance, z, gradient } = this;
    const problem = { v, lambda, x, z, gradient };
    /** Writes the better of blocks(z) and v - D'z, and returns its duality gap. */
    const best = (gap: number): number => {
      levelBlocks(workspace, problem);
      return Math.max(gap - keepBetterPrimal(workspace, problem, this.scratch), 0);
    };

    this.steps = 0;
    dualFromPrimal(workspace, { v, lambda, x: this.zeros, z, gradient });
    if (lambda >= workspace.maxAbs(z)) {
      x.fill(workspace.sum(v) / v.length);
      return;
    }
    workspace.assign(this.warmStart, z);
    let gap = descendDual(workspace, problem);
    const gaps: number[] = [];
    const cuts: number[] = [];
    for (let k = 0; k < this.maxSteps; k++) {
      this.steps++;
      cuts[k] = levelBlocks(workspace, problem);
      dualFromPrimal(workspace, problem); // the restart
      gaps[k] = gap = descendDual(workspace, problem);
      if (gap <= tolerance) break;
      if (cuts[k] !== cuts[k - 1]) continue;
      gaps[k] = best(gap);
      const cycling = gaps[k] === gaps[k - 2] && cuts[k] === cuts[k - 2];
      if (gaps[k] < tolerance || cycling) return;
    }
    best(gap);
  }
}
