import { z } from "zod";
import { BulkRandom } from "../kernels/random.ts";
import { defineMatrix, type MatrixDefinition } from "./definition.ts";
import { ENTRY_SIZE, RoundedMatrix } from "./rounded.ts";

const options = z.strictObject({});

function independentEntries(summary: string, law: "normals" | "signs"): MatrixDefinition<typeof options> {
  return defineMatrix({
    summary,
    isDense: true,
    options,
    bytes: ({ rows, cols }) => 2 * rows * cols,
    create({ rows, cols }, _options, random, workspace) {
      const draws = new BulkRandom(workspace, random);
      return new RoundedMatrix(workspace, rows, cols, (_j, row) => draws[law](row, ENTRY_SIZE));
    },
  });
}

export const gaussian: MatrixDefinition<typeof options> = {
  ...independentEntries("dense, with independent N(0, 1/M) entries", "normals"),
  style: { colour: "#000000", marker: "circle" },
};
export const bernoulli = independentEntries("dense, with independent entries +-1/sqrt(M)", "signs");
