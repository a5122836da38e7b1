// Convolutions by FFT, on arrays of a workspace. A complex vector is its real parts, then its imaginary parts.
import type { Workspace } from "./workspace.ts";

const { cos, PI, sin } = Math;

/** The fewest points that the kernel transforms. */
export const LEAST_POINTS = 8;

/** Prepares an in-place transform of n = 2^k points, with its tables and scratch. */
function plan(workspace: Workspace, n: number): { roots: number; scratch: number; fft(z: Float64Array): void } {
  const table = workspace.doubles(1.5 * n);
  for (let p = 0; p < 3; p++) {
    for (let j = 0; j < n / 4; j++) {
      table[(p * n) / 2 + j] = cos((2 * PI * (p + 1) * j) / n);
      table[(p * n) / 2 + n / 4 + j] = -sin((2 * PI * (p + 1) * j) / n);
    }
  }
  const roots = table.byteOffset;
  const scratch = workspace.reserve(16 * n);
  return { roots, scratch, fft: (z) => workspace.kernels.fft(n, z.byteOffset, scratch, roots) };
}

/** Circular convolution, in place, with each of some real kernels. They share one length, of 2^k >= 2 LEAST_POINTS. */
export function realConvolvers(workspace: Workspace, kernels: Float64Array[]): ((v: Float64Array) => void)[] {
  const n = kernels[0].length / 2;
  const { roots, scratch, fft } = plan(workspace, n);
  const z = workspace.doubles(2 * n);
  return kernels.map((kernel) => {
    // With E and O the transforms of the even and odd taps: A = E + i O (1 - w^k) / 2, and B = i O (1 + w^k) / 2.
    const filter = workspace.doubles(4 * n);
    for (let j = 0; j < n; j++) {
      filter[j] = kernel[2 * j] / n;
      z[j] = 0;
      z[n + j] = kernel[2 * j + 1] / (2 * n);
    }
    fft(filter);
    fft(z);
    for (let k = 0; k < n; k++) {
      const c = cos((2 * PI * k) / n);
      const s = -sin((2 * PI * k) / n);
      const turnedRe = c * z[k] - s * z[n + k];
      const turnedIm = c * z[n + k] + s * z[k];
      filter[k] += z[k] - turnedRe;
      filter[n + k] += z[n + k] - turnedIm;
      filter[2 * n + k] = z[k] + turnedRe;
      filter[3 * n + k] = z[n + k] + turnedIm;
    }
    return (v) => workspace.kernels.convolveReal(n, v.byteOffset, filter.byteOffset, z.byteOffset, scratch, roots);
  });
}
