// Samples of an image's Fourier transform F(k, l) = sum x(i, j) exp(-2 pi i (k i / height + l j / width)).
import { copyRows, type Grid, type StridedRows } from "../../kernels/grid.ts";
import { FourierPlane } from "../../kernels/plane-fourier.ts";
import type { ImageMap } from "./image-map.ts";

/** The row Re(size exp(i phase) F(k, l)). */
export interface SpectrumRow {
  k: number;
  l: number;
  phase: number;
}

const { cos, PI, sin } = Math;
const modulo = (a: number, n: number): number => ((a % n) + n) % n;

/** A grid's pixels stand for squares, whose edges a point sample of the spectrum does not know. */
const FOURIER_SLACK = 1 / 12;

/**
 * A real image of even height is folded in two, as z = even rows + i odd rows, which halves the work. With t = exp(-2 pi i k / height),
 *   F(k, l) = Z(k, l) (1 - i t) / 2 + conj Z(-k, -l) (1 + i t) / 2
 */
export function spectrumMap(grid: Grid, parts: 1 | 2, samples: SpectrumRow[], size: number): ImageMap {
  const { workspace, height, width, pitch } = grid;
  const folded = parts === 1 && height % 2 === 0;
  const plane = new FourierPlane(workspace, [folded ? height / 2 : height, width]);
  const { re, im, shape } = plane;
  const terms = folded ? 2 : 1;
  const at = new Int32Array(terms * samples.length);
  const ofRe = new Float32Array(at.length);
  const ofIm = new Float32Array(at.length);
  for (const [j, { k, l, phase }] of samples.entries()) {
    for (let term = 0, sign = 1; term < terms; term++, sign = -1) {
      const turned = phase - (2 * PI * k) / height - (sign * PI) / 2;
      const [a, b] = folded
        ? [(cos(phase) + cos(turned)) / 2, (sin(phase) + sin(turned)) / 2]
        : [cos(phase), sin(phase)];
      at[terms * j + term] = modulo(sign * k, shape[0]) * re.stride + modulo(sign * l, width);
      ofRe[terms * j + term] = size * a;
      ofIm[terms * j + term] = -sign * size * b;
    }
  }
  /** Where the real and the imaginary part of z lie in an image. */
  const halves = (values: Float32Array): StridedRows[] =>
    [0, folded ? width : pitch].slice(0, terms * parts).map((start) => ({ values, start, stride: terms * width }));
  const zRe = re.values;
  const zIm = im.values;
  return {
    grid,
    parts,
    rows: samples.length,
    slack: FOURIER_SLACK,
    forward(x, out) {
      if (terms * parts === 1) zIm.fill(0);
      for (const [part, half] of halves(x).entries()) copyRows(workspace, shape, half, part ? im : re);
      plane.transform();
      for (let j = 0, k = 0; j < samples.length; j++) {
        let total = 0;
        for (const end = k + terms; k < end; k++) total += ofRe[k] * zRe[at[k]] + ofIm[k] * zIm[at[k]];
        out[j] = total;
      }
    },
    adjoint(r, out) {
      plane.clear();
      for (let j = 0, k = 0; j < samples.length; j++) {
        for (const end = k + terms; k < end; k++) {
          zRe[at[k]] += ofRe[k] * r[j];
          zIm[at[k]] += ofIm[k] * r[j];
        }
      }
      plane.invert();
      for (const [part, half] of halves(out).entries()) copyRows(workspace, shape, part ? im : re, half);
    },
  };
}
