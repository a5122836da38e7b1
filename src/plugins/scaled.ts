// A user's matrix as one of a family's, which has unit mean squared column norm.
import { InputError } from "../base/errors.ts";
import { randomStream } from "../base/random.ts";
import { rootMeanSquare } from "../base/vector.ts";
import type { Workspace } from "../kernels/workspace.ts";
import { mixesWell, probeColumns } from "../operators/columns.ts";
import { DenseMatrix } from "../operators/dense.ts";
import { spectralNorm } from "../operators/norm.ts";
import { applyAdjoint, type Operator } from "../operators/operator.ts";
import type { MatrixSource } from "../operators/source.ts";

const PROBES = 32;

/** The root mean squared column norm: exact where the entries are known, and otherwise to a percent or two. */
function columnNorm(H: MatrixSource & Partial<Operator>): number {
  if (H.frobeniusSquared) return Math.sqrt(H.frobeniusSquared / H.cols);
  const { row } = H;
  const entries = new Float64Array(H.cols);
  const random = randomStream(0, { stream: "norm" });
  const sizes = new Float64Array(row ? H.rows : PROBES).map((_, j) => {
    row?.(j, entries);
    return rootMeanSquare(
      row
        ? entries
        : applyAdjoint(
            H,
            new Float64Array(H.rows).map(() => random.sign()),
          ),
    );
  });
  return rootMeanSquare(sizes) * (row ? Math.sqrt(H.rows) : 1);
}

export function scaledOperator(H: MatrixSource, workspace: Workspace): Operator {
  const { rows, cols, row } = H;
  const norm = columnNorm(H);
  if (!(norm > 0 && norm < Infinity))
    throw new InputError(norm === 0 ? "the matrix is all zeros" : "the matrix has entries that are not finite");
  const shrink = (values: Float64Array): void => {
    for (let i = 0; i < values.length; i++) values[i] /= norm;
  };
  if (row)
    return new DenseMatrix(workspace, rows, cols, "f64", (j, out) => {
      row(j, out as Float64Array);
      shrink(out as Float64Array);
    });
  return {
    rows,
    cols,
    workspace,
    frobeniusSquared: cols,
    forward(x, out) {
      H.forward(x, out);
      shrink(out);
    },
    adjoint(r, out) {
      H.adjoint(r, out);
      shrink(out);
    },
  };
}

/** A low threshold through such a matrix is the solver's fault, and says little of the matrix. */
export function unsuitedToAmp(H: Operator, name: string): string | undefined {
  const suits =
    mixesWell(probeColumns(H)) && spectralNorm(H, { tolerance: 1e-2 }) < 1.3 * (1 + Math.sqrt(H.cols / H.rows));
  return suits
    ? undefined
    : `warning: ${name} is unlike a random matrix of zero mean, so the AMP solvers may fail on it where gibbs, chainvamp or efla would not`;
}
