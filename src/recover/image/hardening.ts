// A beam of many energies hardens as it goes, so a line integral p reads as about p - a p^2. The views' sums then differ, and a uniform
// object comes out brighter at its rim than in its middle. A dark level that was not taken off does the same.

import { dot, energy, maxAbs, mean, sum, variation } from "../../base/vector.ts";
import type { DenseEntries } from "../../operators/dense.ts";
import { viewsOf } from "./axis.ts";

/** The standard errors by which the sums must follow p^2, and the share of the longest path that must then be lost. */
const BY_SUMS = { errors: 4, loss: 0.05 };

/** Whether the sums of the `misfit`, which no image can change, follow those of p^2 from view to view. */
export function sumsShowHardening(sinogram: DenseEntries, misfit: DenseEntries): boolean {
  const squares = viewsOf(sinogram).map(energy);
  const sums = viewsOf(misfit).map(sum);
  const centre = mean(squares);
  const centred = squares.map((value) => value - centre);
  const a = -dot(sums, centred) / energy(centred);
  const error = Math.sqrt(Math.max(variation(sums) / energy(centred) - a * a, 0) / (sums.length - 2));
  return a > BY_SUMS.errors * error && a * maxAbs(sinogram.values) > BY_SUMS.loss;
}

/** Neighbours that differ by under this share of their level are of one material. */
const ONE_MATERIAL = 0.12;
/** The share of its level by which a cupped object falls, and the correlation of that fall with depth. */
const CUPPED = { fall: 0.1, correlation: 0.35 };

/** Whether the image falls with `depth` within its materials. A round object shows hardening only so, as all its views are alike. */
export function isCupped({ cols, values: x }: DenseEntries, depth: Float64Array): boolean {
  const level = energy(x) / sum(x);
  const inside = [...x.keys()].filter((k) => x[k] > level / 2);
  const pairs = inside.flatMap((k) =>
    [k + 1, k + cols].filter((other) => Math.abs(x[other] - x[k]) < ONE_MATERIAL * x[k]).map((other) => [k, other]),
  );
  const falls = pairs.map(([k, other]) => x[k] - x[other]);
  const descents = pairs.map(([k, other]) => depth[other] - depth[k]);
  const depths = inside.map((k) => depth[k]).sort((a, b) => a - b);
  const fall = (dot(falls, descents) / energy(descents)) * (depths[depths.length - 1] - depths[0]);
  return (
    fall > CUPPED.fall * level &&
    dot(falls, descents) > CUPPED.correlation * Math.sqrt(energy(falls) * energy(descents))
  );
}
