// The rotation axis, from the views' centres of mass, which follow c + p cos a + q sin a.
import { sortedQuantile } from "../numerics/statistics.ts";
import { dot, energy, mean, sum } from "../numerics/vector.ts";
import type { DenseEntries } from "../operators/dense.ts";

/** In bins, with its standard error; or else why the data do not give it. */
export type AxisEstimate = { axis: number; error: number } | { obstacle: string };

export const viewsOf = ({ rows, cols, values }: DenseEntries): Float64Array[] =>
  Array.from({ length: rows }, (_, view) => values.subarray(view * cols, (view + 1) * cols));

const outerBins = (view: Float64Array): Float64Array[] => {
  const count = Math.max(2, view.length >> 6);
  return [view.subarray(0, count), view.subarray(-count)];
};

/** The median of the outer 1/64 of the bins at both ends. */
export function airLevel(sinogram: DenseEntries): number {
  const outer = viewsOf(sinogram).flatMap((view) => outerBins(view).flatMap((end) => [...end]));
  return sortedQuantile(Float64Array.from(outer).sort(), 0.5);
}

/** An end of a view is not air if it is this much of the peak, and so many standard errors more. */
const [SOLID, NOISE_ALLOWED] = [0.1, 3];

/** Whether the object reaches past an end of the detector. */
export function isCutOff(sinogram: DenseEntries): boolean {
  const peak = sinogram.values.reduce((a, b) => Math.max(a, b));
  const ends = viewsOf(sinogram).flatMap(outerBins);
  const noise = sortedQuantile(Float64Array.from(ends, (end) => Math.abs(end[1] - end[0])).sort(), 0.5);
  return ends.some((end) => mean(end) > SOLID * peak + (NOISE_ALLOWED * noise) / Math.sqrt(end.length));
}

/** Over a shorter arc, c is hard to tell from the object's own place. */
const LEAST_ARC = 140;
const LEAST_VIEWS = 4;

/** In degrees: the circle, less the widest gap between views. */
function arcOf(angles: number[]): number {
  const sorted = angles.map((angle) => ((((180 * angle) / Math.PI) % 360) + 360) % 360).sort((a, b) => a - b);
  return (
    360 -
    sorted.reduce((widest, angle, k) => Math.max(widest, angle - (sorted[k - 1] ?? sorted[sorted.length - 1] - 360)), 0)
  );
}

export function findAxis(sinogram: DenseEntries, angles: number[]): AxisEstimate {
  if (angles.length < LEAST_VIEWS) return { obstacle: `there are only ${angles.length} views` };
  if (arcOf(angles) < LEAST_ARC) return { obstacle: `the views span only ${Math.round(arcOf(angles))} degrees` };
  if (isCutOff(sinogram)) return { obstacle: "the object is not wholly in view" };
  const air = airLevel(sinogram);
  const centres = viewsOf(sinogram).map(
    (view) => sum(view.map((value, bin) => bin * (value - air))) / sum(view.map((value) => value - air)),
  );
  // By Gram-Schmidt, so that c is the coefficient of what the two waves leave of a constant.
  const without = (a: number[], b: number[]): number[] => {
    const share = dot(a, b) / energy(b);
    return a.map((value, k) => value - share * b[k]);
  };
  const cosine = angles.map(Math.cos);
  const sine = without(angles.map(Math.sin), cosine);
  const [constant, rest] = [angles.map(() => 1), centres].map((column) => without(without(column, cosine), sine));
  const axis = dot(rest, constant) / energy(constant);
  const error = Math.sqrt(energy(without(rest, constant)) / (angles.length - 3) / energy(constant));
  return error < sinogram.cols && axis > 0 && axis < sinogram.cols
    ? { axis, error }
    : { obstacle: "the views have no clear centre of mass" };
}
