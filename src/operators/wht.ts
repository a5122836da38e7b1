// M random rows of the Walsh-Hadamard matrix, W[k][i] = (-1)^popcount(k & i), over sqrt(M).
import { z } from "zod";
import { InputError } from "../base/errors.ts";
import { isPowerOfTwo, nextPowerOfTwo } from "../base/fourier.ts";
import { drawSubset, indices } from "../base/random.ts";
import { columnSigns, defineMatrix, drawSigns, lacksSigns } from "./definition.ts";
import { flatSpectrum } from "./spectrum.ts";

export const wht = defineMatrix({
  summary: "random rows of the Walsh-Hadamard transform; N a power of two",
  options: z.strictObject({ columnSigns }),
  rowsFor({ rows, cols }) {
    if (isPowerOfTwo(cols)) return rows;
    const above = nextPowerOfTwo(cols);
    throw new InputError(`wht needs N to be a power of two, not ${cols}; the nearest are ${above / 2} and ${above}`);
  },
  orthogonalRows: true,
  unmixed: lacksSigns,
  spectrum: (mOverN, options) => (options.columnSigns ? flatSpectrum(mOverN) : undefined),
  bytes: ({ cols }) => 16 * cols,
  create({ rows, cols }, options, random, workspace) {
    const kept = drawSubset(indices(cols), rows, random).sort();
    const signs = drawSigns(cols, options.columnSigns, random);
    const scale = 1 / Math.sqrt(rows);
    const buffer = workspace.doubles(cols);
    return {
      rows,
      cols,
      workspace,
      frobeniusSquared: cols,
      forward(x, out) {
        for (let i = 0; i < cols; i++) buffer[i] = signs[i] * x[i];
        workspace.hadamard(buffer);
        for (let j = 0; j < rows; j++) out[j] = scale * buffer[kept[j]];
      },
      adjoint(r, out) {
        buffer.fill(0);
        for (let j = 0; j < rows; j++) buffer[kept[j]] = scale * r[j];
        workspace.hadamard(buffer);
        for (let i = 0; i < cols; i++) out[i] = signs[i] * buffer[i];
      },
    };
  },
});
