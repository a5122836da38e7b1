import { z } from "zod";
import { BulkRandom } from "../kernels/random.ts";
import { defineMatrix, type MatrixDefinition } from "./definition.ts";
import { DenseMatrix } from "./dense.ts";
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

export const gaussian: MatrixDefinition<typeof options> = {
  ...independentEntries("dense, with independent N(0, 1/M) entries", "normals"),
  style: { colour: "#000000", marker: "circle" },
};
export const bernoulli = independentEntries("dense, with independent entries +-1/sqrt(M)", "signs");
