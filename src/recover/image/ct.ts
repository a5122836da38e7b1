// A parallel or fan-beam scan. `operators/images/projector.ts` has the geometry. The image is attenuation per unit of length.
import { z } from "zod";
import { InputError } from "../../base/errors.ts";
import { fourierTransform, nextPowerOfTwo } from "../../base/fourier.ts";
import type { ImageShape } from "../../base/shape.ts";
import { parseOptions, requireFinite } from "../../base/validation.ts";
import { energy, mean } from "../../base/vector.ts";
import type { DenseEntries } from "../../operators/dense.ts";
import { projectorBytes, raysOf, type Scan, viewFrom, viewSpans } from "../../operators/images/projector.ts";
import { type Acquired, painted, type Raster, realPixelsIn, requireImageSize } from "./acquisition.ts";
import { type AxisEstimate, findAxis, isCutOff, viewsOf } from "./axis.ts";
import { asLineIntegrals, inRadians, withoutAngles, withViewsInRows } from "./sinogram.ts";

const distance = z.number().positive().optional();

export const geometry = z.strictObject({
  axis: z.number().optional().describe("the bin on which the rotation axis falls, from 0; by default it is found"),
  size: z.int().positive().optional().describe("the image's side, in pixels"),
  sourceDistance: distance.describe("for a fan: from the source to the axis"),
  detectorDistance: distance.describe("for a fan: from the source to the flat detector"),
  binWidth: distance.describe("on the detector; 1 by default"),
  pixelWidth: distance.describe("by default, so that the image is as wide as the detector sees"),
});
type Geometry = z.output<typeof geometry>;

export interface SinogramInput extends Geometry {
  /** A view in each row. */
  sinogram: Raster;
  /** In degrees. */
  angles: ArrayLike<number>;
}

export interface Tomography extends Acquired<"sinogram"> {
  /** Its bins are merged to about a pixel. */
  scan: Scan;
  sinogram: DenseEntries;
  /** The length of a merged bin at the axis, and of a pixel. */
  unit: number;
  pixelWidth: number;
  /** In the user's bins. */
  axis: number;
  /** How far it may be out, in pixels. */
  axisError: number;
  /** Why the views do not bear out one that is stated. */
  axisDoubt?: string;
  /** Whether the object reaches past the detector, or past the image. */
  cutOff: boolean;
}

/** The largest default side of the image. With few views, finer pixels are slower and no better. */
const USUAL_SIZE = 256;
const MOST_SHADOW_BYTES = 2 ** 29;
/** The error that is expected of an estimated axis, in pixels. On measured scans the centres of mass miss it by up to about this. */
const AXIS_TOLERANCE = 0.25;
/** The largest share of the sinogram's energy that may lie on rays that miss the image. It is more than noise puts there. */
const MOST_MISSED = 0.01;

/** The width of a bin at the axis, and the source's distance. */
function beamOf({
  sourceDistance: source,
  detectorDistance: detector,
  binWidth,
}: Geometry): [bin: number, source: number] {
  if (source === undefined && detector === undefined) return [binWidth ?? 1, Infinity];
  if (source === undefined || detector === undefined || binWidth === undefined)
    throw new InputError(
      "a fan needs the source's distance, the detector's distance and the width of a bin, all in one unit",
    );
  if (detector < source)
    throw new InputError(
      `the detector, at ${detector}, would lie before the axis, at ${source}; both distances are from the source`,
    );
  return [(binWidth * source) / detector, source];
}

/** `pixel` is in bins, as is how far the axis may be out. */
function settleAxis(found: AxisEstimate, stated: number | undefined, bins: number, pixel: number, notes: string[]) {
  if (stated === undefined) {
    if ("obstacle" in found || found.error > pixel)
      throw new InputError(
        `the rotation axis cannot be found, as ${"obstacle" in found ? found.obstacle : "the views' centres of mass do not follow the angles"}; give --axis BIN (the middle is ${(bins - 1) / 2})`,
      );
    notes.push(`the rotation axis was found at bin ${found.axis.toFixed(2)}`);
    return { axis: found.axis, out: found.error };
  }
  if (stated < 0 || stated > bins - 1)
    throw new InputError(`axis: ${stated} is off the detector, whose bins run from 0 to ${bins - 1}`);
  if ("obstacle" in found)
    return { axis: stated, out: 0, axisDoubt: `the stated axis cannot be checked, as ${found.obstacle}` };
  const out = Math.abs(found.axis - stated);
  if (out <= AXIS_TOLERANCE * pixel + 2 * found.error) return { axis: stated, out };
  return {
    axis: stated,
    out,
    axisDoubt: `the views put the rotation axis at bin ${found.axis.toFixed(1)}, not at ${stated}`,
  };
}

export function acquireSinogram({ sinogram: raster, angles: given, ...rest }: SinogramInput): Tomography {
  const options = parseOptions(geometry, rest, "a sinogram");
  requireFinite(given, "angles");
  const notes: string[] = [];
  const upright = withViewsInRows(realPixelsIn(raster, "sinogram"), given.length, notes);
  const angles = inRadians(Array.from(given), notes);
  const raw = asLineIntegrals(withoutAngles(upright, given, notes), notes);

  const [bin, source] = beamOf(options);
  const pixelWidth =
    options.pixelWidth ?? bin * (options.size ? raw.cols / options.size : Math.ceil(raw.cols / USUAL_SIZE));
  const size = options.size ?? Math.round((raw.cols * bin) / pixelWidth);
  const shape: ImageShape = [size, size];
  requireImageSize(shape, "give a smaller --size");
  if (!options.size)
    notes.push(`the image is ${size} x ${size}, with pixels ${Number(pixelWidth.toPrecision(5))} wide; --size sets it`);
  if (size * pixelWidth > source)
    throw new InputError(
      `an image ${size * pixelWidth} wide would reach the source, at ${source}; are all lengths in one unit?`,
    );

  const merged = Math.max(1, Math.floor(pixelWidth / bin + 0.05));
  const unit = merged * bin;
  const bins = Math.floor(raw.cols / merged);
  if (bins < 4)
    throw new InputError(`a pixel is ${merged} of the detector's ${raw.cols} bins wide; are all lengths in one unit?`);
  const found = findAxis(raw, angles, source / bin);
  const { axis, out, axisDoubt } = settleAxis(found, options.axis, raw.cols, Math.max(pixelWidth / bin, 1), notes);
  const views = viewsOf(raw);
  const sinogram = painted(raw.rows, bins, (view, k) => mean(views[view].subarray(k * merged, (k + 1) * merged)));
  const scan = { angles, bins, axis: (axis + 0.5) / merged - 0.5, pixel: pixelWidth / unit, source: source / unit };
  const bytes = projectorBytes(shape, scan);
  if (bytes > MOST_SHADOW_BYTES || bins >= 2 ** 16)
    throw new InputError(
      `${angles.length} views of ${size} x ${size} pixels are over the limit, which is ${Math.floor((angles.length * MOST_SHADOW_BYTES) / bytes)} at that size; give a smaller --size, or fewer views`,
    );
  const y = raysOf(sinogram.values, shape, scan);
  const cutOff = isCutOff(raw) || energy(y) < (1 - MOST_MISSED) * energy(sinogram.values);
  const cost = { seconds: 1e-10 * bytes, bytes };
  return {
    kind: "sinogram",
    shape,
    y,
    notes,
    cost,
    scan,
    sinogram,
    unit,
    pixelWidth,
    axis,
    axisError: (out * bin) / pixelWidth,
    axisDoubt,
    cutOff,
  };
}

/** A value for each ray, laid out as the sinogram is. */
export function asSinogram({ shape, scan }: Tomography, rays: Float64Array): DenseEntries {
  const values = new Float64Array(scan.angles.length * scan.bins);
  let next = 0;
  for (const [view, { first, count }] of viewSpans(shape, scan).entries()) {
    values.set(rays.subarray(next, next + count), view * scan.bins + first);
    next += count;
  }
  return { rows: scan.angles.length, cols: scan.bins, values };
}

/** Filtered back-projection, with the ramp filter of Ramachandran and Lakshminarayanan. */
export function filteredBackProjection({ shape: [size], scan, sinogram, unit }: Tomography): Float64Array {
  const { bins, angles, pixel } = scan;
  const length = nextPowerOfTwo(2 * bins);
  const transform = fourierTransform(length);
  const [line, spectrum, ramp] = [0, 1, 2].map(() => new Float64Array(2 * length));
  line[0] = 1 / 4;
  for (let k = 1; k < length / 2; k += 2) line[2 * k] = line[2 * (length - k)] = -1 / (Math.PI * k) ** 2;
  transform(line, ramp);
  const image = new Float64Array(size * size);
  for (const [view, values] of viewsOf(sinogram).entries()) {
    line.fill(0);
    for (let k = 0; k < bins; k++) line[2 * k] = values[k] / Math.hypot(1, (k - scan.axis) / scan.source);
    transform(line, spectrum);
    // The transform of the conjugate is the conjugate of the inverse.
    transform(
      spectrum.map((value, k) => (k % 2 ? -value : value) * ramp[k - (k % 2)]),
      line,
    );
    const { place, depth } = viewFrom(scan, angles[view]);
    for (let i = 0; i < image.length; i++) {
      const x = ((i % size) - (size - 1) / 2) * pixel;
      const y = ((size - 1) / 2 - Math.floor(i / size)) * pixel;
      const at = place(x, y);
      const k = Math.floor(at);
      if (k >= 0 && k < bins - 1)
        image[i] += (line[2 * k] + (at - k) * (line[2 * k + 2] - line[2 * k])) / depth(x, y) ** 2;
    }
  }
  return image.map((value) => (value * Math.PI) / (angles.length * length * unit));
}
