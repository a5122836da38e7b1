// H = U S V', with Haar-distributed U and V, and singular values S in geometric progression.
// A Haar matrix of order n is R_n ... R_1, where R_k acts on the first k entries, and is the reflection that takes the
// k-th unit vector to a uniformly random direction among them (Stewart, 1980).

import { z } from "zod";
import type { Random } from "../base/random.ts";
import { energy } from "../base/vector.ts";
import { BulkRandom } from "../kernels/random.ts";
import type { Workspace } from "../kernels/workspace.ts";
import { defineMatrix } from "./definition.ts";
import { DenseMatrix } from "./dense.ts";
import { geometricSpectrum } from "./spectrum.ts";

/** Returns the singular values, from the largest to the smallest. Their squares sum to `total`. */
export function singularValues(count: number, condition: number, total: number): Float64Array {
  const values = new Float64Array(count).map((_, k) => condition ** (-k / Math.max(count - 1, 1)));
  const scale = Math.sqrt(total / energy(values));
  return values.map((value) => scale * value);
}

/**
 * Returns x <- R_n ... R_(n-count+1) x, for an array of the workspace. That is the whole Haar matrix's product with a
 * vector whose first n - count entries are zero.
 */
function drawRotation(n: number, count: number, random: Random, workspace: Workspace): (x: Float64Array) => void {
  const draws = new BulkRandom(workspace, random);
  const normals = workspace.floats(n + 8);
  const reflections = Array.from({ length: count }, (_, k) => {
    const direction = normals.subarray(0, n - count + 1 + k);
    draws.normals(direction, 1);
    const u = workspace.copy(direction);
    u[u.length - 1] -= Math.sqrt(workspace.dot(u, u));
    return { u, size: workspace.dot(u, u) };
  }).filter(({ size }) => size > 0);
  return (x) => {
    for (const { u, size } of reflections) {
      const head = x.subarray(0, u.length);
      workspace.addScaled(head, (-2 * workspace.dot(u, head)) / size, u, head);
    }
  };
}

export const conditioned = defineMatrix({
  summary: "dense, with Haar singular vectors, and singular values in geometric progression",
  isDense: true,
  options: z.strictObject({
    condition: z.number().min(1).max(1e8).default(100).describe("the largest singular value over the smallest"),
  }),
  spectrum: (mOverN, { condition }) => geometricSpectrum(mOverN, condition),
  bytes: ({ rows, cols }) => 16 * rows * cols,
  create({ rows, cols }, { condition }, random, workspace) {
    const values = singularValues(rows, condition, cols);
    const rotateByU = drawRotation(rows, rows, random, workspace);
    const rotateByV = drawRotation(cols, rows, random, workspace);
    const left = workspace.doubles(rows);
    const right = workspace.doubles(cols);
    return new DenseMatrix(workspace, rows, cols, "f64", (j, row) => {
      left.fill(0)[j] = 1;
      rotateByU(left);
      right.fill(0);
      for (let k = 0; k < rows; k++) right[cols - rows + k] = values[k] * left[k];
      rotateByV(right);
      row.set(right);
    });
  },
});
