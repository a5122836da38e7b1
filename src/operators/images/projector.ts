// Tomography with exact areas: each pixel's shadow is a trapezoid, which is averaged over each bin of the detector.
// Pixel (i, j) is at x = (j - (width-1)/2) h, y = ((height-1)/2 - i) h. At the angle a, bins run along (cos a, sin a), and a fan's
// source is at D (sin a, -cos a). With U = 1 + (y cos a - x sin a) / D, the pixel falls at (x cos a + y sin a) / U.

import type { ImageShape } from "../../base/shape.ts";
import { clamp, sum } from "../../base/vector.ts";
import type { Grid } from "../../kernels/grid.ts";
import { BYTES_PER_SHADOW, RAYS_PER_SHADOW, Shadows } from "../../kernels/shadows.ts";
import type { ImageMap } from "./image-map.ts";

/** Lengths are in bins, on a detector that is scaled to pass through the axis. */
export interface Scan {
  /** In radians. */
  angles: number[];
  bins: number;
  /** Where the axis falls, with the centre of the first bin at 0. */
  axis: number;
  /** h */
  pixel: number;
  /** D, which is infinite for parallel rays. */
  source: number;
  /** How far the axis lies below the image's middle, and to the right of it. */
  shift?: number;
  /** 1 for each bin of each view that was not measured. Its row of the projector is zero. */
  missing?: Uint8Array;
}

/** The x of a column of pixels, and the y of a row. */
export function pixelCentres([height, width]: ImageShape, { pixel, shift = 0 }: Scan) {
  return {
    xOf: (column: number): number => (column - (width - 1) / 2) * pixel - shift,
    yOf: (row: number): number => ((height - 1) / 2 - row) * pixel + shift,
  };
}

/** The bins of one view that see the image. */
export interface ViewSpan {
  first: number;
  count: number;
}

const { abs, ceil, floor, max, min, sqrt } = Math;

/** A bin that a corner of the image only grazes would be a row of nearly zeros. */
const GRAZING = 0.05;

/** A sharp edge's projection differs from that of its pixels by about this share of the Laplacian's. */
export const TOMOGRAPHY_SLACK = 1 / 8;

/** Where a point falls on the detector, and its U. */
export function viewFrom({ axis, source }: Scan, angle: number) {
  const cos = Math.cos(angle);
  const sin = Math.sin(angle);
  const depth = (x: number, y: number): number => 1 + (y * cos - x * sin) / source;
  return { cos, sin, depth, place: (x: number, y: number): number => axis + (x * cos + y * sin) / depth(x, y) };
}

export function viewSpans([height, width]: ImageShape, scan: Scan): ViewSpan[] {
  const { shift = 0 } = scan;
  return scan.angles.map((angle) => {
    const { place } = viewFrom(scan, angle);
    const corners = [-width, width].flatMap((x) =>
      [-height, height].map((y) => place((x * scan.pixel) / 2 - shift, (y * scan.pixel) / 2 + shift)),
    );
    const first = clamp(floor(min(...corners) + 0.5 + GRAZING), 0, scan.bins);
    return { first, count: clamp(ceil(max(...corners) + 0.5 - GRAZING), first, scan.bins) - first };
  });
}

export const countRays = (spans: ViewSpan[]): number => sum(spans.map(({ count }) => count));

/** Visits each pixel with the first bin of its shadow, and its mean length along the rays of that bin and of `count` - 1 more. */
function forEachShadow(
  [height, width]: ImageShape,
  scan: Scan,
  angle: number,
  visit: (pixel: number, bin: number, lengths: Float64Array, count: number) => void,
): void {
  const { pixel: h, source, axis } = scan;
  const { cos, sin, depth, place } = viewFrom(scan, angle);
  const lengths = new Float64Array(ceil(widestShadow([height, width], scan)) + 2);
  const { xOf, yOf } = pixelCentres([height, width], scan);
  const ramp = (t: number): number => (t > 0 ? t * t : 0);
  for (let i = 0; i < height; i++) {
    for (let j = 0; j < width; j++) {
      const x = xOf(j);
      const y = yOf(i);
      const centre = place(x, y);
      const tilt = (centre - axis) / source;
      const side = h / depth(x, y);
      // The trapezoid is one box convolved with another. Neither may vanish.
      const a = side * abs(cos + tilt * sin) + 1e-6;
      const b = side * abs(sin - tilt * cos) + 1e-6;
      const start = centre + 0.5 - (a + b) / 2;
      const bin = floor(start);
      const mass = h * side * sqrt(1 + tilt * tilt);
      let count = 0;
      for (let before = 0; before < 1; count++) {
        const t = bin + count + 1 - start;
        const covered = t >= a + b ? 1 : (ramp(t) - ramp(t - a) - ramp(t - b)) / (2 * a * b);
        lengths[count] = mass * max(covered - before, 0);
        before = covered;
      }
      visit(i * width + j, bin, lengths, count);
    }
  }
}

/** The most that the fan enlarges a pixel's shadow: at the corner nearest the source, and at the steepest ray. */
function enlargement([height, width]: ImageShape, { pixel, source }: Scan): number {
  const reach = (pixel * Math.hypot(height, width)) / 2 / source;
  return 1 / ((1 - reach) * sqrt(1 - reach * reach));
}

const widestShadow = (shape: ImageShape, scan: Scan): number =>
  Math.SQRT2 * scan.pixel * enlargement(shape, scan) + 1e-5;
const layersPerView = (shape: ImageShape, scan: Scan): number =>
  ceil((ceil(widestShadow(shape, scan)) + 1) / RAYS_PER_SHADOW);

export const projectorBytes = (shape: ImageShape, scan: Scan): number =>
  BYTES_PER_SHADOW * shape[0] * shape[1] * scan.angles.length * layersPerView(shape, scan);

/** Views that differ by under this share of the mean angle between views see the same. */
const SAME_VIEW = 0.2;

/** Returns, for each view, the first that sees the same rays. Parallel views half a turn apart do. */
function directionsOf({ angles, source }: Scan): number[] {
  const turn = source === Infinity ? Math.PI : 2 * Math.PI;
  const span = min(angles.reduce((a, b) => max(a, b)) - angles.reduce((a, b) => min(a, b)), turn);
  const apart = (a: number, b: number): number => abs(a - b - turn * Math.round((a - b) / turn));
  return angles.map((angle) => angles.findIndex((other) => apart(angle, other) <= (SAME_VIEW * span) / angles.length));
}

/** Line integrals along the rays that `viewSpans` lists, times `gain`. That gives the matrix unit mean squared column norm. */
export function projector(grid: Grid, scan: Scan): ImageMap & { gain: number } {
  const shape: ImageShape = [grid.height, grid.width];
  const spans = viewSpans(shape, scan);
  const rows = countRays(spans);
  const layers = layersPerView(shape, scan);
  const directions = directionsOf(scan);
  const groups = Int32Array.from(spans.flatMap(({ count }, view) => Array<number>(count).fill(directions[view])));
  const starts = spans.flatMap((_, view) => Array<number>(layers).fill(countRays(spans.slice(0, view))));
  const largest = scan.pixel * min(scan.pixel * enlargement(shape, scan), Math.SQRT2) * (1 + 1e-4);
  const shadows = new Shadows(grid.workspace, grid.pixels, rows, starts, largest);
  let energy = 0;
  for (const [view, { first, count: rays }] of spans.entries()) {
    forEachShadow(shape, scan, scan.angles[view], (pixel, bin, lengths, count) => {
      const from = max(bin - first, 0);
      const end = min(bin - first + count, rays);
      for (let ray = from; ray < end; ray++) {
        const k = (ray - from) % RAYS_PER_SHADOW;
        const layer = view * layers + floor((ray - from) / RAYS_PER_SHADOW);
        const length = scan.missing?.[view * scan.bins + first + ray] ? 0 : lengths[ray + first - bin];
        energy += shadows.set(pixel, layer, ray - k, k, length) ** 2;
      }
    });
  }
  const gain = sqrt(grid.pixels / energy);
  return {
    grid,
    parts: 1,
    rows,
    groups,
    gain,
    slack: TOMOGRAPHY_SLACK,
    forward: (x, out) => shadows.cast(gain, x, out),
    adjoint: (r, out) => shadows.gather(gain, r, out),
  };
}

/** The line integrals of one image in every bin, view after view, with nothing stored. */
export function sinogramOf(image: Float64Array, shape: ImageShape, scan: Scan): Float64Array {
  const { angles, bins } = scan;
  const sinogram = new Float64Array(angles.length * bins);
  for (const [view, angle] of angles.entries()) {
    forEachShadow(shape, scan, angle, (pixel, bin, lengths, count) => {
      for (let k = max(-bin, 0); k < min(count, bins - bin); k++)
        sinogram[view * bins + bin + k] += lengths[k] * image[pixel];
    });
  }
  return sinogram;
}

/** The entries of a sinogram that are rows of the projector. */
export function raysOf(sinogram: Float64Array, shape: ImageShape, scan: Scan): Float64Array {
  const measured = sinogram.map((value, ray) => (scan.missing?.[ray] ? 0 : value));
  const kept = viewSpans(shape, scan).flatMap(({ first, count }, view) => [
    ...measured.subarray(view * scan.bins + first, view * scan.bins + first + count),
  ]);
  return Float64Array.from(kept);
}
