import { randomStream } from "../base/random.ts";
import type { Differences } from "./differences.ts";
import { createResidual, type Operator } from "./operator.ts";

/** The largest eigenvalue of a symmetric tridiagonal matrix, by bisection on the signs of its pivots. */
function topEigenvalue(diagonal: number[], offDiagonal: number[]): number {
  let low = 0;
  let high = Math.max(...diagonal) + 2 * Math.max(...offDiagonal);
  for (let step = 0; step < 60; step++) {
    const middle = (low + high) / 2;
    let pivot = 1;
    for (let k = 0; k < diagonal.length && pivot > 0; k++) pivot = middle - diagonal[k] - offDiagonal[k] ** 2 / pivot;
    if (pivot > 0) high = middle;
    else low = middle;
  }
  return high;
}

/**
 * The spectral norm of H, or of H stacked on D, by Lanczos iteration. It approaches the norm
 * from below, and stops once five steps have added less than `tolerance` of it.
 */
export function spectralNorm(
  H: Operator,
  { stackedOn: D, tolerance = 1e-3 }: { stackedOn?: Differences; tolerance?: number } = {},
): number {
  const { workspace, cols } = H;
  const isOfChain = D === undefined || D.rows === cols - 1;
  if (H.norm && isOfChain) return H.norm(D !== undefined);
  return workspace.scope(() => {
    const random = randomStream(0, { stream: "lanczos" });
    const gram = createResidual(H, new Float64Array(H.rows));
    const w = gram.back;
    for (let i = 0; i < cols; i++) w[i] = random.uniform() - 0.5;
    let v = workspace.doubles(cols);
    let before = workspace.doubles(cols);
    const steps = new Float64Array(D?.rows ?? 0);
    const diagonal: number[] = [];
    const offDiagonal: number[] = [];
    const norms: number[] = [];
    for (let k = 0; k < 500; k++) {
      const length = Math.sqrt(workspace.dot(w, w));
      if (k > 0 && !(length > 1e-6 * norms[k - 1] ** 2)) break;
      [v, before] = [before, v];
      for (let i = 0; i < cols; i++) v[i] = w[i] / length;
      gram.update(v, 0, -1); // w = H'H v
      D?.forward(v, steps);
      D?.addAdjoint(steps, w);
      diagonal.push(workspace.dot(v, w));
      offDiagonal.push(k === 0 ? 0 : length);
      workspace.addScaled(w, -diagonal[k], v, w);
      workspace.addScaled(w, -offDiagonal[k], before, w);
      norms.push(Math.sqrt(topEigenvalue(diagonal, offDiagonal)));
      if (k >= 15 && norms[k] - norms[k - 5] < tolerance * norms[k]) break;
    }
    return norms[norms.length - 1];
  });
}
