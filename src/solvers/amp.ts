import { createResidual, type Residual } from "../operators/operator.ts";
import { LEAST_THETA, type Problem, signalPower } from "./solver.ts";

/**
 * The measurement half of AMP, which every denoiser shares. From r = y,
 *   r <- (1-beta) r + beta (y - H x + b r),    rho = x + H' r,
 * where b is the Onsager coefficient of the denoiser call that made x.
 */
export class AmpChannel {
  readonly rho: Float64Array;
  /** |r|^2 / M, the variance of rho - x. */
  theta = 0;
  /** (N/M) <eta'>: set it after each denoiser call. */
  onsager = 0;
  readonly leastTheta: number;
  private readonly residual: Residual;
  private started = false;

  constructor(private readonly problem: Problem) {
    this.residual = createResidual(problem.H, problem.y);
    this.rho = problem.H.workspace.doubles(problem.H.cols);
    this.leastTheta = LEAST_THETA * signalPower(problem);
  }

  /** Takes up where another channel on the same problem stands. */
  resume(other: AmpChannel): void {
    this.residual.r.set(other.residual.r);
    this.rho.set(other.rho);
    this.theta = other.theta;
    this.started = true;
  }

  advance(x: Float64Array, beta: number): void {
    const { workspace, rows } = this.problem.H;
    const { r, back } = this.residual;
    this.residual.update(x, 1 - beta + beta * this.onsager, this.started ? beta : 1);
    this.started = true;
    workspace.addScaled(x, 1, back, this.rho);
    this.theta = Math.max(workspace.dot(r, r) / rows, this.leastTheta);
  }
}
