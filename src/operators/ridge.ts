// Ridge regression with H for any penalty t, from one factorisation G = Q T Q' of the smaller of H H' and H'H.
// T is tridiagonal, so each t costs O(min(M, N)) and no eigenvectors are needed.

import { InputError } from "../base/errors.ts";
import { gram, padded } from "../kernels/dense.ts";
import { reflect, tridiagonalise } from "../kernels/householder.ts";
import type { Shape } from "./definition.ts";
import type { Operator } from "./operator.ts";

/** The largest min(M, N) that is factorised; the work grows as its cube. */
export const MAX_FACTORISED = 6000;

/** The memory that a factorisation takes. Throws when it is too large. */
export function ridgeBytes({ rows, cols }: Shape, solver = "chainvamp", instead = "chainamp"): number {
  const size = Math.min(rows, cols);
  if (size <= MAX_FACTORISED) return 8 * size * (rows + cols);
  throw new InputError(
    `${solver} factorises the matrix, which needs min(M, N) <= ${MAX_FACTORISED}, not ${size}; use ${instead}`,
  );
}

/** The terms of the Gaussian likelihood of a residual e with covariance H H' + t I. */
export interface RidgeFit {
  /** e' (H H' + t I)^-1 e */
  quadratic: number;
  logDeterminant: number;
  /** The sum of t / (S^2 + t) over the min(M, N) singular values S. */
  shrinkage: number;
}

/** The lower triangle of the smaller Gram matrix, in rows of padded length. */
function gramMatrix(H: Operator): Float64Array {
  const { workspace, rows, cols } = H;
  const wide = rows <= cols;
  const [size, length] = wide ? [rows, cols] : [cols, rows];
  const stride = padded(size);
  const G = workspace.doubles(stride * stride);
  workspace.scope(() => {
    if (H.row) {
      const A = workspace.doubles(stride * padded(length));
      const row = workspace.doubles(cols);
      for (let j = 0; j < rows; j++) {
        H.row(j, row);
        if (wide) A.set(row, j * padded(length));
        else for (let i = 0; i < cols; i++) A[i * padded(length) + j] = row[i];
      }
      gram(workspace, { entries: A, height: stride, stride: padded(length) }, G);
      return;
    }
    const unit = workspace.doubles(size);
    const image = workspace.doubles(length);
    for (let k = 0; k < size; k++) {
      unit.fill(0)[k] = 1;
      H[wide ? "adjoint" : "forward"](unit, image);
      H[wide ? "forward" : "adjoint"](image, G.subarray(k * stride, k * stride + size));
    }
  });
  return G;
}

export class Ridge {
  private readonly wide: boolean;
  private readonly size: number;
  private readonly reflections: Float64Array | undefined;
  private readonly diagonal: Float64Array;
  private readonly offDiagonal: Float64Array;
  private readonly rotated: Float64Array;
  private readonly pivots: Float64Array;
  private readonly solution: Float64Array;
  private residualEnergy = 0;

  constructor(private readonly H: Operator) {
    const { workspace } = H;
    this.wide = H.rows <= H.cols;
    const size = Math.min(H.rows, H.cols);
    this.size = size;
    this.diagonal = workspace.doubles(size).fill(H.frobeniusSquared / size);
    this.offDiagonal = workspace.doubles(size);
    this.rotated = workspace.doubles(size);
    this.pivots = workspace.doubles(size);
    this.solution = workspace.doubles(size);
    if (H.orthogonalRows) return;
    ridgeBytes(H);
    this.reflections = gramMatrix(H);
    tridiagonalise(workspace, this.reflections, this.diagonal, this.offDiagonal);
  }

  /** Sets the residual e that `fit` and `solve` speak of. */
  load(e: Float64Array): void {
    this.residualEnergy = this.H.workspace.dot(e, e);
    if (this.wide) this.rotated.set(e);
    else this.H.adjoint(e, this.rotated);
    this.rotate(this.rotated, true);
  }

  /** Eliminates down T + t I. The shrinkage is t times the derivative of the log determinant. */
  fit(t: number): RidgeFit {
    const { size, diagonal, offDiagonal, rotated, pivots, solution } = this;
    let quadratic = 0;
    let logDeterminant = 0;
    let trace = 0;
    let slope = 0;
    let product = 1;
    for (let k = 0; k < size; k++) {
      const ratio = k === 0 ? 0 : offDiagonal[k] / pivots[k - 1];
      pivots[k] = diagonal[k] + t - ratio * offDiagonal[k];
      solution[k] = k === 0 ? rotated[k] : rotated[k] - ratio * solution[k - 1];
      slope = 1 + ratio * ratio * slope;
      quadratic += (solution[k] * solution[k]) / pivots[k];
      trace += slope / pivots[k];
      product *= pivots[k];
      if (product > 1e100 || product < 1e-100 || k === size - 1) {
        logDeterminant += Math.log(product);
        product = 1;
      }
    }
    if (!this.wide) {
      quadratic = Math.max(this.residualEnergy - quadratic, 1e-15 * this.residualEnergy) / t;
      logDeterminant += (this.H.rows - size) * Math.log(t);
    }
    return { quadratic, logDeterminant, shrinkage: t * trace };
  }

  /** Returns |e - H d| for the d that `solve` gives at this t. */
  misfit(t: number): number {
    const { quadratic } = this.solveRotated(t);
    const size = this.H.workspace.dot(this.solution, this.solution);
    return Math.sqrt(this.wide ? t * t * size : Math.max(t * (quadratic - size), 0));
  }

  /** out = H' (H H' + t I)^-1 e */
  solve(t: number, out: Float64Array): RidgeFit {
    const fit = this.solveRotated(t);
    const { solution } = this;
    this.rotate(solution, false);
    if (this.wide) this.H.adjoint(solution, out);
    else out.set(solution);
    return fit;
  }

  /** Solves with T + t I, by elimination down it and substitution back up. */
  private solveRotated(t: number): RidgeFit {
    const fit = this.fit(t);
    const { size, offDiagonal, pivots, solution } = this;
    solution[size - 1] /= pivots[size - 1];
    for (let k = size - 2; k >= 0; k--) solution[k] = (solution[k] - offDiagonal[k + 1] * solution[k + 1]) / pivots[k];
    return fit;
  }

  private rotate(x: Float64Array, inward: boolean): void {
    if (this.reflections) reflect(this.H.workspace, this.reflections, x, inward);
  }
}
