// The rotation axis, from the views' centres of mass, which follow c + p cos a + q sin a.
import { sortedQuantile } from "../../base/statistics.ts";
import { dot, energy, mean, sum, without } from "../../base/vector.ts";
import type { DenseEntries } from "../../operators/dense.ts";

/** The rotation axis in bins, with its standard error; or else why the data do not give it. */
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

/** The share of the peak at which an end of a view is not air. */
const SOLID = 0.1;
/** The standard errors by which it must exceed that. */
const NOISE_ALLOWED = 3;

/** Whether the object reaches past an end of the detector. */
export function isCutOff(sinogram: DenseEntries): boolean {
  const peak = sinogram.values.reduce((a, b) => Math.max(a, b));
  const ends = viewsOf(sinogram).flatMap(outerBins);
  const noise = sortedQuantile(Float64Array.from(ends, (end) => Math.abs(end[1] - end[0])).sort(), 0.5);
  return ends.some((end) => mean(end) > SOLID * peak + (NOISE_ALLOWED * noise) / Math.sqrt(end.length));
}

/** The least arc, in degrees, from which the axis is estimated. Over a shorter one, c is hard to tell from the object's own place. */
export const LEAST_ARC = 140;
const LEAST_VIEWS = 4;

/** Returns the arc that the views span, in degrees: the circle, less the widest gap between views. */
export function arcOf(angles: number[]): number {
  const sorted = angles.map((angle) => ((((180 * angle) / Math.PI) % 360) + 360) % 360).sort((a, b) => a - b);
  return (
    360 -
    sorted.reduce((widest, angle, k) => Math.max(widest, angle - (sorted[k - 1] ?? sorted[sorted.length - 1] - 360)), 0)
  );
}

/** Least squares of `values` by c + p cos(turns a) + q sin(turns a), with the standard error of c, and the waves' sum and slope at each a. */
function fitWave(values: number[], angles: number[], turns: number) {
  const [cosine, sine] = [Math.cos, Math.sin].map((wave) => Float64Array.from(angles, (angle) => wave(turns * angle)));
  const ones = new Float64Array(angles.length).fill(1);
  // A coefficient is that of what the other two columns leave of its own.
  const leftBy = (own: Float64Array, a: Float64Array, b: Float64Array): Float64Array =>
    without(without(own, a), without(b, a));
  const columns = [leftBy(ones, cosine, sine), leftBy(cosine, ones, sine), leftBy(sine, ones, cosine)];
  const [c, p, q] = columns.map((column) => (energy(column) > 1e-9 ? dot(values, column) / energy(column) : 0));
  const waves = cosine.map((cos, k) => p * cos + q * sine[k]);
  const misfit = energy(values.map((value, k) => value - c - waves[k]));
  const slopes = cosine.map((cos, k) => turns * (q * cos - p * sine[k]));
  return { c, error: Math.sqrt(misfit / (angles.length - 3) / energy(columns[0])), waves, slopes };
}

/**
 * `source` is the distance D of a fan's source, in bins. A fan enlarges the near side of the object, which moves a view's centre t by
 * -(V' + t t') / D, where V is its variance and ' the slope along the angle.
 */
export function findAxis(sinogram: DenseEntries, angles: number[], source: number): AxisEstimate {
  if (angles.length < LEAST_VIEWS) return { obstacle: `there are only ${angles.length} views` };
  if (arcOf(angles) < LEAST_ARC) return { obstacle: `the views span only ${Math.round(arcOf(angles))} degrees` };
  if (isCutOff(sinogram)) return { obstacle: "the object is not wholly in view" };
  const air = airLevel(sinogram);
  const moments = (of: (bin: number, view: number) => number): number[] =>
    viewsOf(sinogram).map(
      (values, view) =>
        sum(values.map((value, bin) => of(bin, view) * (value - air))) / sum(values.map((value) => value - air)),
    );
  const centres = moments((bin) => bin);
  const swing = fitWave(centres, angles, 1);
  const spread = fitWave(
    moments((bin, view) => (bin - centres[view]) ** 2),
    angles,
    2,
  );
  const parallel = centres.map((centre, k) => centre + (spread.slopes[k] + swing.waves[k] * swing.slopes[k]) / source);
  const { c: axis, error } = fitWave(parallel, angles, 1);
  return error < sinogram.cols && axis > 0 && axis < sinogram.cols
    ? { axis, error }
    : { obstacle: "the views have no clear centre of mass" };
}
