// An image that is constant on few regions can be made exact, by least squares on their levels.
import { dot, energy, sum } from "../../base/vector.ts";
import { finiteDifference } from "../../operators/differences.ts";
import { backProject, measure } from "../../operators/images/image-map.ts";
import { apply } from "../../operators/operator.ts";
import { findRegions, regionSums } from "../../signals/images/regions.ts";
import type { PosedImage } from "./pose.ts";
import { misfitOf } from "./search.ts";

/** Neighbours are joined if they differ by under this share of a typical edge. */
const JOINED = 0.01;
/** The rows that each new level needs. */
const ROWS_PER_REGION = 4;
/** The factor by which new levels must cut the misfit's energy. */
const EXACTNESS = 100;

/** Refits the regions' levels by conjugate gradients, preconditioned by their sizes. It gives x back unless the fit is all but exact. */
export function refitRegions(posed: PosedImage, x: Float64Array): { x: Float64Array; regions: number } {
  const { A } = posed;
  const shape = [A.grid.height, A.grid.width] as const;
  const edges = apply(finiteDifference(shape), x);
  const { labels, sizes } = findRegions(x, shape, (JOINED * energy(edges)) / sum(edges.map(Math.abs)));
  const regions = sizes.length;
  if (ROWS_PER_REGION * regions >= A.rows) return { x, regions };
  const paint = (levels: Float64Array): Float64Array => x.map((_, i) => levels[labels[i]]);
  const totals = (image: Float64Array): Float64Array => regionSums({ labels, sizes }, image);
  const perPixel = (sums: Float64Array): Float64Array => sums.map((total, k) => total / sizes[k]);
  let levels = perPixel(totals(x));
  let r = totals(backProject(A, misfitOf(posed, paint(levels))));
  let direction = perPixel(r);
  let left = dot(r, direction);
  for (let step = 0, enough = 1e-12 * left; step < 200 && left > enough; step++) {
    const q = totals(backProject(A, measure(A, paint(direction))));
    const size = left / dot(direction, q);
    const before = left;
    levels = levels.map((level, k) => level + size * direction[k]);
    r = r.map((value, k) => value - size * q[k]);
    left = dot(r, perPixel(r));
    direction = perPixel(r).map((value, k) => value + (left / before) * direction[k]);
  }
  const exact = EXACTNESS * energy(misfitOf(posed, paint(levels))) < energy(misfitOf(posed, x));
  return { x: exact ? paint(levels) : x, regions };
}
