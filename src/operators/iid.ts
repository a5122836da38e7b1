import { z } from "zod";
import { defineMatrix, type MatrixDefinition } from "./definition.ts";
import { DenseMatrix } from "./dense.ts";

function independentEntries(summary: string, fill: "fillGaussian" | "fillSigns"): MatrixDefinition {
  return defineMatrix({
    summary,
    options: z.strictObject({}),
    bytes: ({ rows, cols }) => 4 * rows * cols,
    create({ rows, cols }, _options, random, workspace) {
      const state = workspace.words(16);
      for (let i = 0; i < state.length; i++) state[i] = random.word();
      return new DenseMatrix(workspace, rows, cols, "f32", (_j, row) =>
        workspace.kernels[fill](state.byteOffset, row.byteOffset, cols, 1 / Math.sqrt(rows)),
      );
    },
  });
}

export const gaussian = independentEntries("dense, with independent N(0, 1/M) entries", "fillGaussian");
export const bernoulli = independentEntries("dense, with independent entries +-1/sqrt(M)", "fillSigns");
