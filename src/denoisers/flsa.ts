// The TV prox by subgradient finding with restart (Liu, Yuan and Ye). It solves the dual problem
//   minimise |D'z|^2 / 2 - z.(D v)  over  |z_i| <= lambda,   and then x = v - D'z.
import type { Workspace } from "../kernels/workspace.ts";
import { maxAbs } from "../numerics/vector.ts";
import type { TvProx } from "./tv-prox.ts";

/** Takes arrays of the workspace. */
export class FlsaProx implements TvProx {
  /** Restarts made by the last call. */
  steps = 0;
  private readonly z: Float64Array;
  private readonly warmStart: Float64Array;
  private readonly gradient: Float64Array;
  private readonly scratch: Float64Array;

  constructor(
    private readonly workspace: Workspace,
    private readonly n: number,
    private readonly maxSteps: number,
    private readonly tolerance: number,
  ) {
    this.z = workspace.doubles(n + 1);
    this.warmStart = workspace.doubles(n + 1);
    this.gradient = workspace.doubles(n + 1);
    this.scratch = workspace.doubles(n);
  }

  keepWarmStart(): void {
    this.warmStart.set(this.z);
  }

  apply(input: Float64Array, lambda: number, output: Float64Array): void {
    const { n, workspace, tolerance } = this;
    const { kernels } = workspace;
    const [v, x, z, gradient] = [input, output, this.z, this.gradient].map((array) => array.byteOffset);
    const descend = (): number => kernels.flsaDescend(n, v, lambda, z, gradient);
    const blocks = (): number => kernels.flsaBlocks(n, v, lambda, z, gradient, x);
    /** Writes the better of blocks(z) and v - D'z, and returns its duality gap. */
    const best = (gap: number): number => {
      blocks();
      return Math.max(gap - kernels.flsaBest(n, v, lambda, z, x, this.scratch.byteOffset), 0);
    };

    this.steps = 0;
    output.fill(0);
    kernels.flsaDual(n, v, x, z);
    if (lambda >= maxAbs(this.z)) {
      output.fill(workspace.sum(input) / n);
      return;
    }
    this.z.set(this.warmStart);
    let gap = descend();
    const gaps: number[] = [];
    const cuts: number[] = [];
    for (let k = 0; k < this.maxSteps; k++) {
      this.steps++;
      cuts[k] = blocks();
      kernels.flsaDual(n, v, x, z); // the restart
      gaps[k] = gap = descend();
      if (gap <= tolerance) break;
      if (cuts[k] !== cuts[k - 1]) continue;
      gaps[k] = best(gap);
      const cycling = gaps[k] === gaps[k - 2] && cuts[k] === cuts[k - 2];
      if (gaps[k] < tolerance || cycling) return;
    }
    best(gap);
  }
}
