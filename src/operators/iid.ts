import { z } from "zod";
import { BulkRandom } from "../kernels/random.ts";
import { PROBLEM_BYTES } from "../kernels/workspace.ts";
import { defineMatrix, type MatrixDefinition, type Shape } from "./definition.ts";
import { DenseMatrix } from "./dense.ts";
import { bytesPerProduct, lazyGaussian, SOLVER_BYTES } from "./lazy.ts";
import { ENTRY_SIZE, RoundedMatrix } from "./rounded.ts";
import { independentSpectrum } from "./spectrum.ts";

const options = z.strictObject({
  mean: z.number().min(-1000).max(1000).optional().describe("the mean of an entry, in its deviations; 0 by default"),
});

function independentEntries(summary: string, law: "normals" | "signs"): MatrixDefinition<typeof options> {
  return defineMatrix({
    summary,
    isDense: true,
    options,
    spectrum: (mOverN, { mean }) => (mean ? undefined : independentSpectrum(mOverN)),
    bytes: ({ rows, cols }, { mean }) => (mean ? 4 : 2) * rows * cols,
    create({ rows, cols }, { mean }, random, workspace) {
      const draws = new BulkRandom(workspace, random);
      if (!mean) return new RoundedMatrix(workspace, rows, cols, (_j, row) => draws[law](row, ENTRY_SIZE));
      // A rounded matrix's products count on a norm near 1, which a mean spoils.
      const deviation = 1 / Math.sqrt(rows * (1 + mean * mean));
      return new DenseMatrix(workspace, rows, cols, "f32", (_j, row) => {
        draws[law](row as Float32Array, deviation);
        for (let i = 0; i < cols; i++) row[i] += mean * deviation;
      });
    },
  });
}

const stored = independentEntries("dense, with independent N(0, 1/M) entries", "normals");

const gaussianOptions = options.extend({
  lazy: z.boolean().optional().describe("draw it only as it is multiplied; by default, where it is too large to store"),
});

const isLazy = (shape: Shape, { lazy, mean }: z.output<typeof gaussianOptions>): boolean =>
  lazy ?? stored.bytes(shape, { mean }) + SOLVER_BYTES * shape.cols > PROBLEM_BYTES;

export const gaussian: MatrixDefinition<typeof gaussianOptions> = {
  ...stored,
  options: gaussianOptions,
  style: { colour: "#000000", marker: "circle" },
  isLazy,
  bytes: (shape, given) => (isLazy(shape, given) ? bytesPerProduct(shape) : stored.bytes(shape, given)),
  create: (shape, given, random, workspace) =>
    isLazy(shape, given)
      ? lazyGaussian(shape, given.mean ?? 0, random, workspace)
      : stored.create(shape, given, random, workspace),
};
export const bernoulli = independentEntries("dense, with independent entries +-1/sqrt(M)", "signs");
