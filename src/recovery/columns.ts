// Learns about the columns of a matrix from its products alone: for white g, H'g has the covariance H'H.
import { nextPowerOfTwo } from "../numerics/fourier.ts";
import { randomStream } from "../numerics/random.ts";
import { standardDeviation } from "../numerics/statistics.ts";
import { dot, maxAbs, mean, sum } from "../numerics/vector.ts";
import { applyAdjoint, type LinearMap } from "../operators/operator.ts";

const FIRST_LOOK = 16;
const CLOSE_LOOK = 400;

export interface Columns {
  /** The root mean squared column norm. */
  norm: number;
  /** Each column's norm over that, when they differ much. */
  gains?: Float64Array;
  /** The mean correlation of neighbouring columns: near 0 for a random matrix, near 1 for a blur. */
  coherence: number;
  /** How many columns are all zero. */
  unseen: number;
  /** The least and the greatest gain of H on slow waves and square waves, over that on a typical entry. */
  slowGains: [least: number, greatest: number];
}

/** Slow shapes are taken on this many blocks of x. */
const BLOCKS = 256;

/** The first cosines and the first Walsh functions, which piecewise-constant signals are largely made of, at unit length. */
function slowShapes(cols: number, blockOf: (i: number) => number): Float64Array[] {
  const sizes = new Float64Array(BLOCKS);
  const centres = new Float64Array(BLOCKS);
  for (let i = 0; i < cols; i++) centres[blockOf(i)] += (i + 0.5 - centres[blockOf(i)]) / ++sizes[blockOf(i)];
  const parity = (bits: number): number => (bits === 0 ? 1 : (bits & 1 ? -1 : 1) * parity(bits >> 1));
  const shapes = Array.from({ length: Math.min(31, cols >> 2) }, (_, below) => [
    centres.map((centre) => Math.cos((Math.PI * (below + 1) * centre) / cols)),
    centres.map((_centre, block) => parity((below + 1) & (block >> 3))),
  ]);
  return shapes.flat().map((shape) => {
    const length = Math.sqrt(
      dot(
        sizes,
        shape.map((value) => value * value),
      ),
    );
    return shape.map((value) => value / length);
  });
}

/**
 * Whether H treats every shape of x alike, as a random matrix does and AMP assumes. Plain Fourier or Hadamard rows lose
 * some slow shapes outright, and a blur favours them. The bounds leave room for the scatter of sixteen probes.
 */
export function mixesWell({ coherence, unseen, slowGains: [least, greatest] }: Columns): boolean {
  return Math.abs(coherence) < 0.25 && unseen <= 2 && least > 0.06 && greatest < 7;
}

export function probeColumns(H: LinearMap): Columns {
  const random = randomStream(0, { stream: "columns" });
  const squares = new Float64Array(H.cols);
  let unit = 0; // keeps the squares in range
  let neighbours = 0;
  let probes = 0;
  const blockWidth = nextPowerOfTwo(H.cols) / BLOCKS;
  const blockOf = (i: number): number => Math.floor(i / blockWidth);
  const shapes = slowShapes(H.cols, blockOf);
  const slow = new Float64Array(shapes.length);
  const probeUntil = (count: number): void => {
    for (; probes < count; probes++) {
      const back = applyAdjoint(
        H,
        new Float64Array(H.rows).map(() => Math.sqrt(12) * (random.uniform() - 0.5)),
      );
      unit ||= maxAbs(back);
      const blocks = new Float64Array(BLOCKS);
      for (let i = 0; i < back.length; i++) {
        back[i] /= unit;
        blocks[blockOf(i)] += back[i];
        squares[i] += back[i] ** 2;
      }
      for (let k = 0; k < shapes.length; k++) slow[k] += dot(shapes[k], blocks) ** 2;
      neighbours += dot(back.subarray(1), back);
    }
  };
  probeUntil(FIRST_LOOK);
  const negligible = 1e-24 * mean(squares);
  const seen = squares.filter((square) => square > negligible);
  // Equal columns would spread by sqrt(2 / probes) through sampling alone.
  const uneven = standardDeviation(seen) / mean(seen) > 1.3 * Math.sqrt(2 / FIRST_LOOK);
  if (uneven) probeUntil(CLOSE_LOOK);
  const typical = mean(squares);
  return {
    norm: unit * Math.sqrt(typical / probes),
    gains: uneven ? squares.map((square) => (square > negligible ? Math.sqrt(square / typical) : 1)) : undefined,
    coherence: neighbours / sum(squares),
    slowGains: [Math.min(...slow) / typical, Math.max(...slow) / typical],
    unseen: H.cols - seen.length,
  };
}
