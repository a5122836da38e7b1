// The first cosines and the first Walsh functions, which piecewise-constant signals are largely made of.
import { nextPowerOfTwo } from "../base/fourier.ts";

/** The shapes are constant on this many blocks, so that their cost does not grow with x. */
const BLOCKS = 256;
const MOST_OF_EACH = 31;

export interface SlowShapes {
  count: number;
  /** Adds <shape k, x>^2 to totals[k], for shapes of unit length. */
  addSquaredShares(x: Float64Array, totals: Float64Array): void;
}

const parity = (bits: number): number => (bits === 0 ? 1 : (bits & 1 ? -1 : 1) * parity(bits >> 1));

export function slowShapes(cols: number): SlowShapes {
  const whole = nextPowerOfTwo(cols);
  const width = Math.max(whole / BLOCKS, 1);
  const blocks = Math.ceil(cols / width);
  const count = 2 * Math.min(MOST_OF_EACH, cols >> 2);
  const signs = Array.from({ length: MOST_OF_EACH + 1 }, (_, bits) => parity(bits));
  const shapes = new Float64Array(count * blocks);
  const energies = new Float64Array(count);
  for (let b = 0; b < blocks; b++) {
    const size = Math.min(width, cols - b * width);
    const first = Math.cos((Math.PI * (b * width + size / 2)) / cols);
    const sector = Math.floor((b * width * (MOST_OF_EACH + 1)) / whole);
    // cos((k + 1) t) = 2 cos(t) cos(k t) - cos((k - 1) t)
    for (let k = 0, wave = first, before = 1; k < count; k += 2) {
      shapes[k * blocks + b] = wave;
      shapes[(k + 1) * blocks + b] = signs[(k / 2 + 1) & sector];
      energies[k] += size * wave * wave;
      energies[k + 1] += size;
      const next = 2 * first * wave - before;
      before = wave;
      wave = next;
    }
  }
  const sums = new Float64Array(blocks);
  return {
    count,
    addSquaredShares(x, totals) {
      sums.fill(0);
      for (let i = 0; i < cols; i++) sums[Math.floor(i / width)] += x[i];
      for (let k = 0; k < count; k += 2) {
        let wave = 0;
        let square = 0;
        for (let b = 0, at = k * blocks; b < blocks; b++, at++) {
          wave += shapes[at] * sums[b];
          square += shapes[at + blocks] * sums[b];
        }
        totals[k] += (wave * wave) / energies[k];
        totals[k + 1] += (square * square) / energies[k + 1];
      }
    },
  };
}
