import { dot } from "../../base/vector.ts";
import type { Workspace } from "../../kernels/workspace.ts";
import { DenseMatrix } from "../../operators/dense.ts";
import { apply, applyAdjoint, type LinearMap, type Operator } from "../../operators/operator.ts";
import type { MatrixSource } from "../../operators/source.ts";

/**
 * An offset of H or y lies along one direction u, of unit length. A reflection turns u into entry 0, which is dropped: entry j
 * becomes v_j - u_j (u'v + v_0) / (1 + u_0). White noise stays white, and orthogonal rows stay orthogonal.
 */
export function dropOffset(v: Float64Array, u: Float64Array): Float64Array {
  const c = (dot(u, v) + v[0]) / (1 + u[0]);
  return v.subarray(1).map((value, j) => value - c * u[j + 1]);
}

/** The adjoint of `dropOffset`. */
function liftOffset(r: Float64Array, u: Float64Array): Float64Array {
  const along = dot(r, u.subarray(1));
  return u.map((share, j) => (j === 0 ? -along : r[j - 1] - (along * share) / (1 + u[0])));
}

/** H with column i divided by scales[i], and with any offset along u dropped. */
export function rescaled(H: MatrixSource, scales: Float64Array, u?: Float64Array): LinearMap {
  const scaled = (x: Float64Array, out: Float64Array): Float64Array => {
    for (let i = 0; i < x.length; i++) out[i] = x[i] / scales[i];
    return out;
  };
  return {
    rows: H.rows - (u ? 1 : 0),
    cols: H.cols,
    forward(x, out) {
      const image = apply(H, scaled(x, new Float64Array(H.cols)));
      out.set(u ? dropOffset(image, u) : image);
    },
    adjoint(r, out) {
      H.adjoint(u ? liftOffset(r, u) : r, out);
      scaled(out, out);
    },
  };
}

/** Returns the rescaled matrix as a stored one, whose products are one pass, and free of cancellation. */
export function rescaledDense(
  H: MatrixSource,
  scales: Float64Array,
  u: Float64Array | undefined,
  workspace: Workspace,
): Operator {
  const dropped = u ? 1 : 0;
  const weights = u?.map((share, j) => (share + (j === 0 ? 1 : 0)) / (1 + u[0]));
  const c = weights ? applyAdjoint(H, weights) : new Float64Array(H.cols);
  const row = new Float64Array(H.cols);
  return new DenseMatrix(workspace, H.rows - dropped, H.cols, "f64", (j, out) => {
    const share = u ? u[j + 1] : 0;
    H.row?.(j + dropped, row);
    for (let i = 0; i < row.length; i++) out[i] = (row[i] - share * c[i]) / scales[i];
  });
}
