import { condatProx } from "../kernels/prox.ts";
import type { Workspace } from "../kernels/workspace.ts";
import type { TvProx } from "./tv-prox.ts";

/** Noisy data is scanned about twice. Past this many scans the input is near the quadratic worst case. */
const MAX_SCANS = 16;

/**
 * The TV prox by dynamic programming (Johnson's method), linear in N on every input. The cost of x_1..x_k has the
 * piecewise-linear derivative f_k(x) = x - v_k + clip(f_{k-1}(x), lambda), kept as a deque of knots.
 */
export function dynamicProx(v: Float64Array, lambda: number, x: Float64Array): void {
  const n = v.length;
  const [knot, slopeStep, offsetStep] = [0, 1, 2].map(() => new Float64Array(2 * n));
  const upper = new Float64Array(n);
  let first = n;
  let end = n;
  for (let k = 0; k < n; k++) {
    const clipped = k === 0 ? 0 : lambda;
    const target = k === n - 1 ? 0 : -lambda;
    let slope = 1;
    let offset = -v[k] - clipped;
    for (; first < end && slope * knot[first] + offset < target; first++) {
      slope += slopeStep[first];
      offset += offsetStep[first];
    }
    x[k] = knot[--first] = (target - offset) / slope;
    slopeStep[first] = slope;
    offsetStep[first] = offset + lambda;

    slope = 1;
    offset = -v[k] + clipped;
    for (; end > first + 1 && slope * knot[end - 1] + offset > lambda; end--) {
      slope -= slopeStep[end - 1];
      offset -= offsetStep[end - 1];
    }
    upper[k] = knot[end] = (lambda - offset) / slope;
    slopeStep[end] = -slope;
    offsetStep[end++] = lambda - offset;
  }
  for (let k = n - 2; k >= 0; k--) x[k] = Math.min(Math.max(x[k + 1], x[k]), upper[k]);
}

/** Condat's direct method, which hands over when it nears its worst case. */
export const directProx = (workspace: Workspace): TvProx => ({
  apply(v, lambda, x) {
    if (!condatProx(workspace, v, lambda, x, MAX_SCANS * v.length)) dynamicProx(v, lambda, x);
  },
});
