// The blur of an image: that of a signal down its columns, and again along its rows, at the same rate both ways.

import type { ImageShape } from "../../base/shape.ts";
import { normalDensity } from "../../base/statistics.ts";
import { energy, sum } from "../../base/vector.ts";
import { Grid } from "../../kernels/grid.ts";
import { type Factor, separableProduct, transposedFactor } from "../../kernels/separable.ts";
import type { Workspace } from "../../kernels/workspace.ts";
import type { Operator } from "../operator.ts";
import { inDoubles, measure } from "./image-map.ts";

/** The places down and across that come nearest to `rows` in all. */
export function blurredShape([height, width]: ImageShape, rows: number): ImageShape {
  const down = Math.max(1, Math.round(height * Math.sqrt(rows / (height * width))));
  return [down, Math.min(Math.max(1, Math.round(rows / down)), width)];
}

/** Further out than this many widths, a weight is lost in the rounding of floats. */
const REACH = 6;

/** Gaussians of `width` entries that each sum to 1, centred on evenly spaced places. */
export function gaussianFactor(rows: number, cols: number, width: number): Factor & { energy: number } {
  const weights = Array.from({ length: rows }, (_, j) => {
    const centre = ((j + 0.5) * cols) / rows - 0.5;
    const first = Math.max(0, Math.floor(centre - REACH * width));
    const count = Math.min(cols - 1, Math.ceil(centre + REACH * width)) - first + 1;
    const bell = new Float64Array(count).map((_, k) => normalDensity((first + k - centre) / width));
    const total = sum(bell);
    return { first, values: bell.map((value) => value / total) };
  });
  return {
    rows,
    cols,
    entry: (j, i) => (i < weights[j].first ? 0 : (weights[j].values[i - weights[j].first] ?? 0)),
    energy: sum(weights.map(({ values }) => energy(values))),
  };
}

export function gaussianBlur(image: ImageShape, rows: number, width: number, workspace: Workspace): Operator {
  const places = blurredShape(image, rows);
  const factors = (fineness: number) =>
    [0, 1].map((axis) => gaussianFactor(places[axis], fineness * image[axis], fineness * width));
  const [down, across] = factors(1);
  const gain = Math.sqrt((image[0] * image[1]) / (down.energy * across.energy));
  const mapOf = ([U, V]: Factor[]) => {
    const scaled = { ...U, entry: (j: number, i: number): number => gain * U.entry(j, i) };
    return {
      grid: new Grid(workspace, [U.cols, V.cols]),
      parts: 1 as const,
      rows: U.rows * V.rows,
      forward: separableProduct(workspace, scaled, V),
      adjoint: separableProduct(workspace, transposedFactor(scaled), transposedFactor(V)),
    };
  };
  return {
    ...inDoubles(mapOf([down, across])),
    workspace,
    frobeniusSquared: image[0] * image[1],
    measureFiner: (scene, fineness) => workspace.scope(() => measure(mapOf(factors(fineness)), scene)),
  };
}
