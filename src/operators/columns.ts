// Learns about the columns of a matrix from its products alone: for white g, H'g has the covariance H'H.

import { randomStream } from "../base/random.ts";
import { standardDeviation } from "../base/statistics.ts";
import { maxAbs, mean, sum } from "../base/vector.ts";
import type { LinearMap } from "./operator.ts";
import { slowShapes } from "./slow-shapes.ts";

const FIRST_LOOK = 16;
const CLOSE_LOOK = 400;

export interface ColumnStatistics {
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

/**
 * Whether H treats every shape of x alike, as a random matrix does and AMP assumes. Plain Fourier or Hadamard rows lose
 * some slow shapes outright, and a blur favours them. The bounds leave room for the scatter of sixteen probes.
 */
export function mixesWell({ coherence, unseen, slowGains: [least, greatest] }: ColumnStatistics): boolean {
  return Math.abs(coherence) < 0.25 && unseen <= 2 && least > 0.06 && greatest < 7;
}

export function probeColumns(H: LinearMap): ColumnStatistics {
  const random = randomStream(0, { stream: "columns" });
  const squares = new Float64Array(H.cols);
  let unit = 0; // keeps the squares in range
  let neighbours = 0;
  let probes = 0;
  const shapes = slowShapes(H.cols);
  const slow = new Float64Array(shapes.count);
  const g = new Float64Array(H.rows);
  const back = new Float64Array(H.cols);
  const probeUntil = (count: number): void => {
    for (; probes < count; probes++) {
      for (let j = 0; j < g.length; j++) g[j] = Math.sqrt(12) * (random.uniform() - 0.5);
      H.adjoint(g, back);
      unit ||= maxAbs(back);
      for (let i = 0; i < back.length; i++) {
        back[i] /= unit;
        squares[i] += back[i] * back[i];
        if (i > 0) neighbours += back[i] * back[i - 1];
      }
      shapes.addSquaredShares(back, slow);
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
