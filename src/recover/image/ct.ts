// A parallel or fan-beam scan. `operators/images/projector.ts` has the geometry. The image is attenuation per unit of length.
import { z } from "zod";
import { InputError } from "../../base/errors.ts";
import type { ImageShape } from "../../base/shape.ts";
import { parseOptions, requireFinite } from "../../base/validation.ts";
import { energy, mean } from "../../base/vector.ts";
import { counted } from "../../base/words.ts";
import type { DenseEntries } from "../../operators/dense.ts";
import { projectorBytes, raysOf, type Scan, viewSpans } from "../../operators/images/projector.ts";
import { type Acquired, MOST_PIXELS, painted, type Raster, realPixelsIn, requireImageSize } from "./acquisition.ts";
import { type AxisEstimate, arcOf, findAxis, isCutOff, LEAST_ARC, viewsOf } from "./axis.ts";
import { interpolated, lineIntegrals } from "./detector.ts";
import { toolFor } from "./placement.ts";
import { inRadians, withoutAngles, withViewsInRows } from "./sinogram.ts";

const distance = z.number().positive().optional();

export const geometry = z.strictObject({
  axis: z.number().optional().describe("the bin on which the rotation axis falls, from 0; by default it is found"),
  size: z.int().positive().optional().describe("the image's side, in pixels"),
  sourceDistance: distance.describe("for a fan: from the source to the axis"),
  detectorDistance: distance.describe("for a fan: from the source to the flat detector"),
  binWidth: distance.describe("on the detector; 1 by default"),
  pixelWidth: distance.describe("by default, so that the image is as wide as the detector sees"),
  clockwise: z
    .boolean()
    .optional()
    .describe("whether the angles run clockwise; by default a fan's fit decides, and parallel views do not"),
  signed: z.boolean().optional().describe("whether the image may be negative; by default the fit decides"),
});
type Geometry = z.output<typeof geometry>;

export interface SinogramInput extends Geometry {
  /** A view in each row. */
  sinogram: Raster;
  /** In degrees. */
  angles: ArrayLike<number>;
  /** What the detector reads with no object, and with no beam: a row of bins, or several. */
  flat?: Raster;
  dark?: Raster;
}

export interface Tomography extends Acquired<"sinogram"> {
  /** Its bins are merged to about a pixel. */
  scan: Scan;
  /** Its missing rays are filled in. */
  sinogram: DenseEntries;
  /** The image is solved for with this many times its pixels each way. */
  oversample: number;
  signed?: boolean;
  /** The same scan, had it turned the other way, if that is still to be decided. */
  reversed?: Tomography;
  /** The length of a merged bin at the axis, and of a pixel. */
  unit: number;
  pixelWidth: number;
  /** In the user's bins. */
  axis: number;
  isAxisStated: boolean;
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

/** An image of up to this side is always solved for on a finer grid; a larger one is if it has a view for every so many pixels of its side. */
const FINER = { side: 96, pixelsPerView: 5 };

/**
 * Returns the factor by which the grid is refined. An instrument sees an edge as sharper than its pixels' means are. With many views that
 * difference is the largest error, and a fit to it roughens the image. Pixels of half the width model it, and are averaged afterwards.
 */
function oversampleFor([size]: ImageShape, scan: Scan): number {
  const helps =
    arcOf(scan.angles) >= LEAST_ARC && (size <= FINER.side || scan.angles.length * FINER.pixelsPerView >= size);
  const fine = { ...scan, pixel: scan.pixel / 2 };
  return helps && 4 * size ** 2 <= MOST_PIXELS && projectorBytes([2 * size, 2 * size], fine) <= MOST_SHADOW_BYTES
    ? 2
    : 1;
}

/** Returns the sinogram with each `merged` bins as one. It is missing if any of them is, unless most are there. */
function mergedBins(sinogram: DenseEntries, merged: number): { filled: DenseEntries; missing: Uint8Array | undefined } {
  const meansOf = (whole: DenseEntries): DenseEntries => {
    const views = viewsOf(whole);
    return painted(whole.rows, Math.floor(whole.cols / merged), (view, k) =>
      mean(views[view].subarray(k * merged, (k + 1) * merged)),
    );
  };
  const absent = meansOf({ ...sinogram, values: sinogram.values.map((value) => Number(Number.isNaN(value))) });
  const missing = Uint8Array.from(absent.values, (share) => Number(share >= 0.5));
  return { filled: meansOf(interpolated(sinogram)), missing: missing.includes(1) ? missing : undefined };
}

/** Returns the image's side and the width of its pixels, and where the axis lies in it. */
function gridOf(
  options: Geometry,
  bins: number,
  axis: number,
  notes: string[],
): { size: number; pixelWidth: number; shift: number } {
  const [bin, source] = beamOf(options);
  const spanning = bin * (options.size ? bins / options.size : Math.ceil(bins / USUAL_SIZE));
  const size = options.size ?? Math.round((bins * bin) / (options.pixelWidth ?? spanning));
  const tool = source === Infinity && (options.pixelWidth ?? bin) === bin ? toolFor(size, bins, axis) : undefined;
  const pixelWidth = options.pixelWidth ?? (tool ? bin : spanning);
  if (tool && (size !== bins || tool.shift !== 0))
    notes.push(`the sinogram is laid out as ${tool.name}'s radon makes it, so the image is placed as its iradon does`);
  if (!options.size)
    notes.push(`the image is ${size} x ${size}, with pixels ${Number(pixelWidth.toPrecision(5))} wide; --size sets it`);
  return { size, pixelWidth, shift: tool?.shift ?? 0 };
}

/** `integrals` has a view in each row, and `angles` are in radians, anticlockwise. */
function tomographyOf(integrals: DenseEntries, angles: number[], options: Geometry, notes: string[]): Tomography {
  const raw = interpolated(integrals);
  const [bin, source] = beamOf(options);
  const found = findAxis(raw, angles, source / bin);
  const { size, pixelWidth, shift } = gridOf(
    options,
    raw.cols,
    options.axis ?? ("axis" in found ? found.axis : Number.NaN),
    notes,
  );
  const shape: ImageShape = [size, size];
  requireImageSize(shape, "give a smaller --size");
  if (size * pixelWidth > source)
    throw new InputError(
      `an image ${size * pixelWidth} wide would reach the source, at ${source}; are all lengths in one unit?`,
    );
  const merged = Math.max(1, Math.floor(pixelWidth / bin + 0.05));
  const unit = merged * bin;
  const bins = Math.floor(raw.cols / merged);
  if (bins < 4)
    throw new InputError(`a pixel is ${merged} of the detector's ${raw.cols} bins wide; are all lengths in one unit?`);
  const { axis, out, axisDoubt } = settleAxis(found, options.axis, raw.cols, Math.max(pixelWidth / bin, 1), notes);
  const { filled: sinogram, missing } = mergedBins(integrals, merged);
  const pixel = pixelWidth / unit;
  const scan = {
    angles,
    bins,
    axis: (axis + 0.5) / merged - 0.5,
    pixel,
    source: source / unit,
    shift: shift * pixel,
    missing,
  };
  const bytes = projectorBytes(shape, scan);
  if (bytes > MOST_SHADOW_BYTES || bins >= 2 ** 16)
    throw new InputError(
      `${angles.length} views of ${size} x ${size} pixels are over the limit, which is ${Math.floor((angles.length * MOST_SHADOW_BYTES) / bytes)} at that size; give a smaller --size, or fewer views`,
    );
  const oversample = oversampleFor(shape, scan);
  const seen = energy(raysOf(sinogram.values, shape, { ...scan, missing: undefined }));
  return {
    kind: "sinogram",
    shape,
    y: raysOf(sinogram.values, shape, scan),
    notes,
    conventions: [
      `angles run ${options.clockwise ? "clockwise" : "anticlockwise"} (--clockwise)`,
      `a pixel is ${Number(pixelWidth.toPrecision(5))} wide (--pixel-width)`,
    ],
    cost: { seconds: 1e-10 * bytes * oversample ** 2, bytes: bytes * oversample ** 2 },
    scan,
    sinogram,
    oversample,
    signed: options.signed,
    unit,
    pixelWidth,
    axis,
    isAxisStated: options.axis !== undefined,
    axisError: (out * bin) / pixelWidth,
    axisDoubt,
    cutOff: isCutOff(raw) || seen < (1 - MOST_MISSED) * energy(sinogram.values),
  };
}

export function acquireSinogram({ sinogram: raster, angles: given, flat, dark, ...rest }: SinogramInput): Tomography {
  const options = parseOptions(geometry, rest, "a sinogram");
  requireFinite(given, "angles");
  const notes: string[] = [];
  const upright = withoutAngles(
    withViewsInRows(realPixelsIn(raster, "sinogram", true), given.length, notes),
    given,
    notes,
  );
  const angles = inRadians(Array.from(given), notes);
  const views = viewsOf(upright);
  const seen = [...angles.keys()].filter((view) => !views[view].every(Number.isNaN));
  if (seen.length < views.length) notes.push(`left out ${counted(views.length - seen.length, "view")} with no rays`);
  if (seen.length < 2) throw new InputError("the sinogram needs at least two views that are not missing");
  const seenOf = (all: DenseEntries): DenseEntries =>
    all.rows === views.length && all.cols === upright.cols
      ? painted(seen.length, all.cols, (k, bin) => all.values[seen[k] * all.cols + bin])
      : all;
  const fields = {
    flat: flat && seenOf(realPixelsIn(flat, "flat", true)),
    dark: dark && seenOf(realPixelsIn(dark, "dark", true)),
  };
  const integrals = lineIntegrals(seenOf(upright), fields, notes);
  const turning = (clockwise: boolean | undefined, said: string[]): Tomography =>
    tomographyOf(
      integrals,
      seen.map((view) => (clockwise ? -angles[view] : angles[view])),
      { ...options, clockwise },
      [...notes, ...said],
    );
  if (options.clockwise !== undefined || options.sourceDistance === undefined) return turning(options.clockwise, []);
  return withEitherDirection(
    () => turning(false, []),
    () => turning(true, ["the fan fits better with its angles running clockwise, and was taken so"]),
  );
}

/** A fan that is turned the wrong way may have no axis to find. If only one way has one, that is the way. */
function withEitherDirection(usual: () => Tomography, reversed: () => Tomography): Tomography {
  const [first, second] = [usual, reversed].map((acquire) => {
    try {
      return acquire();
    } catch (error) {
      if (error instanceof InputError) return undefined;
      throw error;
    }
  });
  return first ? { ...first, reversed: second } : (second ?? usual());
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
