// D, the differences between neighbours along each axis of a signal: (D x)_k = x_next - x_i, axis after axis.

import type { SignalShape } from "../base/shape.ts";
import { sum } from "../base/vector.ts";
import type { LinearMap } from "./operator.ts";

export interface Differences extends LinearMap {
  /** out += D' u */
  addAdjoint(u: Float64Array, out: Float64Array): void;
}

export function finiteDifference(shape: SignalShape): Differences {
  const cols = shape.reduce((product, side) => product * side, 1);
  /** Along an axis, neighbours are `stride` entries apart, and lie within one block. */
  const axes = shape.map((side, axis) => {
    const stride = shape.slice(axis + 1).reduce((product, later) => product * later, 1);
    return { stride, block: stride * side };
  });
  const addAdjoint = (u: Float64Array, out: Float64Array): void => {
    let k = 0;
    for (const { stride, block } of axes) {
      for (let start = 0; start < cols; start += block) {
        for (let i = start + stride; i < start + block; i++, k++) {
          out[i] += u[k];
          out[i - stride] -= u[k];
        }
      }
    }
  };
  return {
    rows: sum(shape.map((side) => cols - cols / side)),
    cols,
    forward(x, out) {
      let k = 0;
      for (const { stride, block } of axes)
        for (let start = 0; start < cols; start += block)
          for (let i = start + stride; i < start + block; i++) out[k++] = x[i] - x[i - stride];
    },
    adjoint: (u, out) => addAdjoint(u, out.fill(0)),
    addAdjoint,
  };
}
