// Matrices as instruments have them, with no random column signs to spread a signal out. AMP does not suit them; gibbs does.

import { z } from "zod";
import { drawSubset, indices } from "../base/random.ts";
import { normalDensity } from "../base/statistics.ts";
import { energy, sum } from "../base/vector.ts";
import type { Workspace } from "../kernels/workspace.ts";
import { sparseOperator } from "./compressed.ts";
import { defineMatrix, type Shape } from "./definition.ts";
import { DenseMatrix } from "./dense.ts";
import { blurredShape, gaussianBlur } from "./images/gaussian-blur.ts";
import type { Operator } from "./operator.ts";

/** A stored matrix of doubles, from the entries of each row, scaled to unit mean squared column norm. */
function normalised({ rows, cols }: Shape, workspace: Workspace, entriesOf: (j: number) => Float64Array): Operator {
  let total = 0;
  for (let j = 0; j < rows; j++) total += energy(entriesOf(j));
  const scale = Math.sqrt(cols / total);
  return new DenseMatrix(workspace, rows, cols, "f64", (j, row) => row.set(entriesOf(j).map((entry) => scale * entry)));
}

const denseBytes = ({ rows, cols }: Shape): number => 8 * rows * cols;

export const blur = defineMatrix({
  summary: "a Gaussian blur, sampled at M evenly spaced places; each row has the same sum",
  options: z.strictObject({
    width: z.number().min(0.1).max(1e6).default(4).describe("the standard deviation, in entries of x"),
  }),
  unmixed: () => true,
  rowsFor: ({ rows, image }) => (image ? blurredShape(image, rows).reduce((down, across) => down * across) : rows),
  bytes: (shape) => (shape.image ? 60 * shape.cols : denseBytes(shape)),
  create(shape, { width }, _random, workspace) {
    if (shape.image) return gaussianBlur(shape.image, shape.rows, width, workspace);
    return normalised(shape, workspace, (j) => {
      const centre = ((j + 0.5) * shape.cols) / shape.rows - 0.5;
      const row = new Float64Array(shape.cols).map((_, i) =>
        Math.abs(i - centre) > 9 * width + 1 ? 0 : normalDensity((i - centre) / width),
      );
      const total = sum(row);
      return row.map((entry) => entry / total);
    });
  },
});

export const subsample = defineMatrix({
  summary: "M of the entries of x, chosen at random",
  options: z.strictObject({}),
  orthogonalRows: true,
  unmixed: () => true,
  bytes: ({ cols }) => 20 * cols,
  create({ rows, cols }, _options, random, workspace) {
    const columnStarts = new Int32Array(cols + 1);
    for (const i of drawSubset(indices(cols), rows, random)) columnStarts[i + 1] = 1;
    for (let i = 0; i < cols; i++) columnStarts[i + 1] += columnStarts[i];
    const values = new Float64Array(rows).fill(Math.sqrt(cols / rows));
    return sparseOperator({ rows, cols, columnStarts, rowIndices: indices(rows), values }, workspace);
  },
});

export const fourier = defineMatrix({
  summary: "the mean of x, and the cosine and sine parts of its Fourier transform at some frequencies",
  options: z.strictObject({
    frequencies: z
      .enum(["random", "lowest", "variable"])
      .default("random")
      .describe("which are kept; variable favours low ones, as 1/k"),
  }),
  orthogonalRows: true,
  unmixed: () => true,
  bytes: denseBytes,
  create(shape, { frequencies }, random, workspace) {
    const { cols } = shape;
    // Sorting by an exponential variate over its weight draws without replacement.
    const delay = (k: number): number =>
      frequencies === "lowest" ? k : -Math.log(1 - random.uniform()) * (frequencies === "variable" ? k : 1);
    const order = Array.from({ length: cols >> 1 }, (_, below) => ({ k: below + 1, at: delay(below + 1) })).sort(
      (a, b) => a.at - b.at,
    );
    // At k = 0 and k = N/2 there is no sine.
    const waves = [0, ...order.map(({ k }) => k)].flatMap((k) =>
      (2 * k) % cols === 0
        ? [{ k, phase: 0, size: 1 }]
        : [0, Math.PI / 2].map((phase) => ({ k, phase, size: Math.SQRT2 })),
    );
    return normalised(shape, workspace, (j) => {
      const { k, phase, size } = waves[j];
      return new Float64Array(cols).map((_, i) => size * Math.cos((2 * Math.PI * ((k * i) % cols)) / cols - phase));
    });
  },
});
