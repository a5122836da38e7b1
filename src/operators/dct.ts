// M random rows of the orthonormal DCT-II, C[k][i] = w_k cos(pi k (2i+1) / 2N), times sqrt(N/M).
// Makhoul's reordering (even samples up, odd samples down) makes it one Fourier transform of length N.
import { z } from "zod";
import { fourierTransform } from "../base/fourier.ts";
import { drawSubset, indices } from "../base/random.ts";
import { columnSigns, defineMatrix, drawSigns, lacksSigns } from "./definition.ts";
import { flatSpectrum } from "./spectrum.ts";

export const dct = defineMatrix({
  summary: "random rows of the discrete cosine transform; any N",
  options: z.strictObject({ columnSigns }),
  orthogonalRows: true,
  unmixed: lacksSigns,
  spectrum: (mOverN, options) => (options.columnSigns ? flatSpectrum(mOverN) : undefined),
  bytes: ({ cols }) => 400 * cols,
  create({ rows, cols }, options, random, workspace) {
    const frequencies = drawSubset(indices(cols), rows, random).sort();
    const signs = drawSigns(cols, options.columnSigns, random);
    const weight = (k: number): number => Math.sqrt((k === 0 ? 1 : 2) / rows);
    const cosines = Float64Array.from(frequencies, (k) => weight(k) * Math.cos((Math.PI * k) / (2 * cols)));
    const sines = Float64Array.from(frequencies, (k) => weight(k) * Math.sin((Math.PI * k) / (2 * cols)));
    const place = indices(cols).map((i) => (i % 2 === 0 ? i : 2 * cols - 1 - i));
    const transform = fourierTransform(cols);
    const input = new Float64Array(2 * cols);
    const output = new Float64Array(2 * cols);
    return {
      rows,
      cols,
      workspace,
      frobeniusSquared: cols,
      forward(x, out) {
        input.fill(0);
        for (let i = 0; i < cols; i++) input[place[i]] = signs[i] * x[i];
        transform(input, output);
        for (let j = 0; j < rows; j++) {
          out[j] = cosines[j] * output[2 * frequencies[j]] + sines[j] * output[2 * frequencies[j] + 1];
        }
      },
      adjoint(r, out) {
        input.fill(0);
        for (let j = 0; j < rows; j++) {
          input[2 * frequencies[j]] = cosines[j] * r[j];
          input[2 * frequencies[j] + 1] = -sines[j] * r[j];
        }
        transform(input, output);
        for (let i = 0; i < cols; i++) out[i] = signs[i] * output[place[i]];
      },
    };
  },
});
