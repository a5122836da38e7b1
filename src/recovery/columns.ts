// Learns about the columns of a matrix from its products alone: for white g, H'g has the covariance H'H.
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
}

export function probeColumns(H: LinearMap): Columns {
  const random = randomStream(0, { stream: "columns" });
  const squares = new Float64Array(H.cols);
  let unit = 0; // keeps the squares in range
  let neighbours = 0;
  let probes = 0;
  const probeUntil = (count: number): void => {
    for (; probes < count; probes++) {
      const back = applyAdjoint(
        H,
        new Float64Array(H.rows).map(() => Math.sqrt(12) * (random.uniform() - 0.5)),
      );
      unit ||= maxAbs(back);
      for (let i = 0; i < back.length; i++) {
        back[i] /= unit;
        squares[i] += back[i] ** 2;
      }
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
    unseen: H.cols - seen.length,
  };
}
