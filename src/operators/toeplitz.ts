// Quasi-Toeplitz: the first row holds B Gaussian taps, and H[j][i] = tap[(i - j) mod N].
import { z } from "zod";
import { isPowerOfTwo, nextPowerOfTwo } from "../base/fourier.ts";
import { normals } from "../base/random.ts";
import { energy } from "../base/vector.ts";
import { LEAST_POINTS, realConvolvers } from "../kernels/fourier.ts";
import { columnSigns, defineMatrix, drawSigns } from "./definition.ts";

function tapCount(cols: number, bandwidth: number): number {
  return Math.max(1, Math.round(bandwidth * cols));
}

export const toeplitz = defineMatrix({
  summary: "cyclic shifts of one row of B Gaussian taps; any N; AMP is damped by 0.5",
  options: z.strictObject({ bandwidth: z.number().positive().max(1).default(1).describe("B/N"), columnSigns }),
  warning: ({ rows, cols }, { bandwidth }) =>
    tapCount(cols, bandwidth) + rows <= cols
      ? `toeplitz with B/N = ${bandwidth} has all-zero columns wherever B + M <= N; no solver can see those entries`
      : undefined,
  bytes: ({ cols }) => 300 * cols,
  create({ rows, cols }, options, random, workspace) {
    const taps = normals(tapCount(cols, options.bandwidth), random);
    const signs = drawSigns(cols, options.columnSigns, random);
    const scale = Math.sqrt(cols / (rows * energy(taps)));
    // A longer circle has room for every lag j - i, so none wraps onto another.
    const size =
      cols >= 2 * LEAST_POINTS && isPowerOfTwo(cols)
        ? cols
        : nextPowerOfTwo(Math.max(cols + rows - 1, 2 * LEAST_POINTS));
    const kernel = new Float64Array(size);
    const reversed = new Float64Array(size);
    for (let lag = 1 - cols; lag < rows; lag++)
      kernel[(size + lag) % size] = reversed[(size - lag) % size] = scale * (taps[(cols - lag) % cols] ?? 0);
    const [convolve, correlate] = realConvolvers(workspace, [kernel, reversed]);
    const buffer = workspace.doubles(size);
    const measured = buffer.subarray(0, rows);
    return {
      rows,
      cols,
      workspace,
      frobeniusSquared: cols,
      damping: 0.5,
      forward(x, out) {
        for (let i = 0; i < cols; i++) buffer[i] = signs[i] * x[i];
        convolve(buffer.fill(0, cols));
        out.set(measured);
      },
      adjoint(r, out) {
        measured.set(r);
        correlate(buffer.fill(0, rows));
        for (let i = 0; i < cols; i++) out[i] = signs[i] * buffer[i];
      },
    };
  },
});
