// Single-channel Cartesian k-space. The image is fftshift(ifft2(ifftshift(k))), with the unitary transform.
import { InputError } from "../../base/errors.ts";
import type { ImageShape } from "../../base/shape.ts";
import { dot, mean, sum } from "../../base/vector.ts";
import { Grid } from "../../kernels/grid.ts";
import { sharedWorkspace, type Workspace } from "../../kernels/workspace.ts";
import type { DenseEntries } from "../../operators/dense.ts";
import { backProject, type ImageMap } from "../../operators/images/image-map.ts";
import { spectrumMap } from "../../operators/images/spectrum.ts";
import {
  type Acquired,
  marginals,
  pixelsIn,
  type Raster,
  realPixelsIn,
  requireImageSize,
  rolled,
} from "./acquisition.ts";

export interface KspaceInput {
  kspace: Raster;
  /** Not zero where k-space was sampled. Without one, the zeros of k-space are the missing samples. */
  mask?: Raster;
}

export interface Kspace extends Acquired<"kspace"> {
  /** Each sample's place in centred k-space. Its two parts are neighbours in y. */
  places: Int32Array;
  /** The pixel at which the image has its origin. */
  origin: number[];
  /** How far the echo's peak is from the centre. That much slope is taken out of the image's phase while it is solved for. */
  echo: number[];
}

const { abs, PI } = Math;
const halves = (shape: ImageShape): number[] => shape.map((side) => side >> 1);

export function kspaceMap({ shape, places, origin, echo }: Kspace, workspace: Workspace): ImageMap {
  const [height, width] = shape;
  const samples = Array.from(places).flatMap((place) => {
    const k = Math.floor(place / width) - (height >> 1);
    const l = (place % width) - (width >> 1);
    const phase = 2 * PI * ((k * origin[0]) / height + (l * origin[1]) / width);
    return [phase, phase - PI / 2].map((turned) => ({ k: k - echo[0], l: l - echo[1], phase: turned }));
  });
  return spectrumMap(new Grid(workspace, shape), 2, samples, 1 / Math.sqrt(height * width));
}

/** Puts the echo's slope back into an image's phase. */
export function withEcho({ shape: [height, width], echo }: Kspace, x: Float64Array): Float64Array {
  const pixels = height * width;
  return x.map((_, at) => {
    const i = at % pixels;
    const phase = 2 * PI * ((echo[0] * Math.floor(i / width)) / height + (echo[1] * (i % width)) / width);
    const cos = Math.cos(phase);
    const sin = Math.sin(phase);
    return at < pixels ? x[i] * cos - x[pixels + i] * sin : x[i] * sin + x[pixels + i] * cos;
  });
}

export function magnitudeOf(x: Float64Array): Float64Array {
  const pixels = x.length / 2;
  return x.subarray(0, pixels).map((re, i) => Math.hypot(re, x[pixels + i]));
}

function readMask(given: Raster, [height, width]: ImageShape): DenseEntries {
  const { rows, cols, values } = realPixelsIn(given, "mask");
  if (rows !== height || cols !== width)
    throw new InputError(
      `the mask is ${rows} x ${cols}, and k-space ${height} x ${width}${rows === width && cols === height ? "; transpose one" : ""}`,
    );
  if (new Set(values.filter((value) => value !== 0)).size !== 1)
    throw new InputError("the mask must be zero where a sample is missing, and one other value elsewhere");
  return { rows, cols, values: values.map((value) => Number(value !== 0)) };
}

/** A mask is moved by half of k-space if it then takes in this many times the energy. */
const BETTER_COVER = 2;
/** More of a mask's samples than this cannot be zero by rounding. */
const MOST_ZEROS = 0.2;

/** A mask may be centred or not, whichever k-space is. */
function alignMask(mask: DenseEntries, power: DenseEntries, moved: number[], notes: string[]): Float64Array {
  const [usual, ...others] = [moved, [0, 0], halves([mask.rows, mask.cols])].map((by) => rolled(mask, by).values);
  const other = others.find((one) => dot(one, power.values) > BETTER_COVER * dot(usual, power.values));
  if (other) notes.push("the mask had its centre elsewhere than k-space has, and was moved to match");
  const chosen = other ?? usual;
  const zeros = chosen.filter((sampled, i) => sampled && power.values[i] === 0).length;
  if (zeros > MOST_ZEROS * sum(chosen))
    throw new InputError(
      `${zeros} of the mask's ${sum(chosen)} samples are zero in k-space; is it transposed, or of another scan?`,
    );
  return chosen;
}

/** The factor by which each sign of a split image must exceed its counterpart. */
const SPLIT = 4;

/**
 * What one axis says of an image that may be cut in two, as it is if k-space came from a plain FFT. An object in the dark is whole
 * if the dark lies at the border, and split if it lies in the middle. A picture that fills its frame is split if it has a seam there.
 */
function splitAlong({ rows, cols, values }: DenseEntries, axis: number): "split" | "whole" | undefined {
  const [side, gap] = axis === 0 ? [rows, cols] : [cols, 1];
  const before = (k: number): number => (Math.floor(k / gap) % side > 0 ? k - gap : k + (side - 1) * gap);
  const energies = marginals({ rows, cols, values: values.map((value) => value * value) })[axis];
  const seams = marginals({ rows, cols, values: values.map((value, k) => (value - values[before(k)]) ** 2) })[axis];
  const middle = side >> 1;
  const band = Math.ceil(side / 32);
  const darker = (...starts: number[]): number =>
    Math.min(...starts.map((start) => sum(energies.subarray(start, start + band))));
  const atBorder = darker(0, side - band);
  const inMiddle = darker(middle - band, middle);
  if (SPLIT * atBorder < inMiddle) return "whole";
  return atBorder > SPLIT * inMiddle || seams[middle] > SPLIT * Math.max(seams[0], mean(seams)) ? "split" : undefined;
}

/** An echo this near the centre turns the phase too slowly to matter. */
const NEAR_CENTRE = 2;

export function acquireKspace(input: KspaceInput): Kspace {
  const { rows, cols, values, imaginary } = pixelsIn(input.kspace, "kspace");
  const shape: ImageShape = [rows, cols];
  requireImageSize(shape, "crop k-space");
  if (!imaginary && values.every((value) => value >= 0))
    throw new InputError(
      "k-space has no imaginary part and no sign; it must be the complex samples, not their magnitude or an image",
    );
  const notes: string[] = [];
  const given = { rows, cols, values: values.map((re, i) => re ** 2 + (imaginary?.[i] ?? 0) ** 2) };
  const top = given.values.reduce((best, value, i) => (value > given.values[best] ? i : best), 0);
  const peak = [Math.floor(top / cols), top % cols];
  const centre = halves(shape);
  const moved = shape.map((side, axis) => (abs(peak[axis] - centre[axis]) > 0.45 * side ? centre[axis] : 0));
  if (moved.some(Boolean))
    notes.push(
      `k-space has its peak at [${peak.join(", ")}], so it was taken as not centred, and its halves were swapped`,
    );
  const [power, re, im] = [given.values, values, imaginary ?? values.map(() => 0)].map((part) =>
    rolled({ rows, cols, values: part }, moved),
  );

  const offsets = shape.map((side, axis) => ((peak[axis] + moved[axis]) % side) - centre[axis]);
  const echo = offsets.map((offset) => (abs(offset) > NEAR_CENTRE ? offset : 0));
  if (echo.some(Boolean))
    notes.push(`the echo is [${offsets.join(", ")}] samples off the centre of k-space, which was allowed for`);

  const sampled = input.mask ? alignMask(readMask(input.mask, shape), power, moved, notes) : power.values;
  const places = Int32Array.from(sampled.keys()).filter((place) => sampled[place] > 0);
  const y = new Float64Array(2 * places.length).map((_, j) => (j % 2 ? im : re).values[places[j >> 1]]);
  const cost = { seconds: 6e-9 * rows * cols, bytes: 400 * places.length };
  const kspace: Kspace = { kind: "kspace", shape, y, notes, cost, places, origin: centre, echo };

  const workspace = sharedWorkspace();
  const size = Math.sqrt(given.values[top]);
  const plain = workspace.scope(() =>
    backProject(
      kspaceMap(kspace, workspace),
      y.map((value) => value / size),
    ),
  );
  const signs = [0, 1].map((axis) => splitAlong({ rows, cols, values: magnitudeOf(plain) }, axis));
  if (!signs.includes("split") || signs.includes("whole")) return kspace;
  notes.push("the image was cut in two at its middle, as a plain FFT leaves it, and its halves were swapped");
  return { ...kspace, origin: [0, 0] };
}
