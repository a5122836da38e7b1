// The nearest point to z that fits the measurements: minimise |p - z| subject to |H p - y| <= radius.
//   p = z + H'(H H' + t I)^-1 e,   with e = y - H z,   and t such that the misfit of p is the radius

import type { Operator } from "./operator.ts";
import { Ridge } from "./ridge.ts";

/** The least t, as a share of the mean squared singular value. It keeps p finite when rows of H depend on each other. */
const LEAST_PENALTY = 1e-13;
/** The search for t ends when it changes by less than this share. Each search starts from the last one's t. */
const PRECISION = 1e-4;
const MOST_STEPS = 100;

export class DataProjection {
  private readonly ridge: Ridge;
  private readonly e: Float64Array;
  private readonly leastPenalty: number;
  private t: number;

  constructor(
    private readonly H: Operator,
    private readonly y: Float64Array,
    private readonly radius: number,
  ) {
    this.ridge = new Ridge(H);
    this.e = H.workspace.doubles(H.rows);
    this.leastPenalty = (LEAST_PENALTY * H.frobeniusSquared) / Math.min(H.rows, H.cols);
    this.t = this.leastPenalty;
  }

  /** Writes the projection of z to p. They are different arrays of the matrix's workspace. */
  project(z: Float64Array, p: Float64Array): void {
    const { H, y, e, ridge } = this;
    H.forward(z, e);
    for (let j = 0; j < e.length; j++) e[j] = y[j] - e[j];
    const misfit = Math.sqrt(H.workspace.dot(e, e));
    if (misfit <= this.radius) {
      H.workspace.assign(z, p);
      return;
    }
    ridge.load(e);
    if (this.radius > 0) this.findPenalty(misfit);
    ridge.solve(this.t, p);
    H.workspace.addScaled(z, 1, p, p);
  }

  /**
   * |e| / misfit(t) - 1 is concave in 1/t and starts at 0, so the secant through that start converges from any t.
   * For orthogonal rows it is a line, and one step is exact.
   */
  private findPenalty(misfit: number): void {
    const wanted = misfit / this.radius - 1;
    for (let step = 0; step < MOST_STEPS; step++) {
      const before = this.t;
      this.t = Math.max((before * (misfit / this.ridge.misfit(before) - 1)) / wanted, this.leastPenalty);
      if (Math.abs(this.t - before) <= PRECISION * before) return;
    }
  }
}
