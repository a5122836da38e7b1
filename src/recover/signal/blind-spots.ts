// What a matrix cannot show, from its products alone.

import { normals, randomStream } from "../../base/random.ts";
import { maxAbs, sum } from "../../base/vector.ts";
import { applyAdjoint } from "../../operators/operator.ts";
import type { MatrixSource } from "../../operators/source.ts";

export interface BlindSpots {
  /** The number of columns that measure nothing. */
  unseen: number;
  seesLevel: boolean;
}

export function blindSpots(H: MatrixSource): BlindSpots {
  const random = randomStream(0, { stream: "unseen" });
  const backs = [0, 1].map(() => applyAdjoint(H, normals(H.rows, random)));
  const size = maxAbs(backs[0]);
  return {
    unseen: backs[0].filter((value, i) => Math.abs(value) + Math.abs(backs[1][i]) <= 1e-13 * size).length,
    seesLevel: backs.some((back) => Math.abs(sum(back)) > 1e-6 * maxAbs(back)),
  };
}
