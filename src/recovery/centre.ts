import type { Workspace } from "../kernels/workspace.ts";
import { sum } from "../numerics/vector.ts";
import { DenseMatrix } from "../operators/dense.ts";
import { apply, applyAdjoint, type LinearMap, type Operator } from "../operators/operator.ts";
import type { Source } from "./matrix-input.ts";

/**
 * An offset of H or y lies along the all-ones measurement. A reflection turns that direction into entry 0, which is
 * dropped: entry j becomes v_j - c. White noise stays white, and orthogonal rows stay orthogonal.
 */
export function dropMean(v: Float64Array): Float64Array {
  const root = Math.sqrt(v.length);
  const c = (sum(v) / root + v[0]) / (root + 1);
  return v.subarray(1).map((value) => value - c);
}

/** The adjoint of `dropMean`. */
function liftMean(r: Float64Array): Float64Array {
  const root = Math.sqrt(r.length + 1);
  const total = sum(r) / root;
  const lifted = new Float64Array(r.length + 1).fill(-total, 0, 1);
  for (let j = 0; j < r.length; j++) lifted[j + 1] = r[j] - total / (root + 1);
  return lifted;
}

/** H with column i divided by scales[i] and, if `centre`, its mean measurement dropped. */
export function rescaled(H: Source, scales: Float64Array, centre: boolean): LinearMap {
  const scaled = (x: Float64Array, out: Float64Array): Float64Array => {
    for (let i = 0; i < x.length; i++) out[i] = x[i] / scales[i];
    return out;
  };
  return {
    rows: H.rows - Number(centre),
    cols: H.cols,
    forward(x, out) {
      const image = apply(H, scaled(x, new Float64Array(H.cols)));
      out.set(centre ? dropMean(image) : image);
    },
    adjoint(r, out) {
      H.adjoint(centre ? liftMean(r) : r, out);
      scaled(out, out);
    },
  };
}

/** The same matrix, stored: its products are then one pass, and free of cancellation. */
export function rescaledDense(H: Source, scales: Float64Array, centre: boolean, workspace: Workspace): Operator {
  const root = Math.sqrt(H.rows);
  const weights = new Float64Array(H.rows).map((_, j) => (centre ? (1 / root + (j === 0 ? 1 : 0)) / (root + 1) : 0));
  const c = applyAdjoint(H, weights);
  const row = new Float64Array(H.cols);
  return new DenseMatrix(workspace, H.rows - Number(centre), H.cols, "f64", (j, out) => {
    H.row?.(j + Number(centre), row);
    for (let i = 0; i < row.length; i++) out[i] = (row[i] - c[i]) / scales[i];
  });
}
