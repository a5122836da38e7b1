// Single-channel Cartesian k-space. By default the image is fftshift(ifft2(ifftshift(k))), with the unitary transform.
import { z } from "zod";
import { InputError } from "../../base/errors.ts";
import type { ImageShape } from "../../base/shape.ts";
import { parseOptions } from "../../base/validation.ts";
import { maxAbs } from "../../base/vector.ts";
import { Grid } from "../../kernels/grid.ts";
import { sharedWorkspace, type Workspace } from "../../kernels/workspace.ts";
import { backProject, type ImageMap } from "../../operators/images/image-map.ts";
import { spectrumMap } from "../../operators/images/spectrum.ts";
import { type Acquired, pixelsIn, type Raster, requireImageSize, rolled } from "./acquisition.ts";
import { alignMask, halves, readMask, refuseSpokes, sampledPower } from "./sampling.ts";
import { swappedAxes } from "./wrapping.ts";

export const transform = z.strictObject({
  fft: z
    .enum(["centred", "plain", "shifted"])
    .optional()
    .describe("how k-space was made; by default plain if its peak is in a corner, and else centred"),
  fftScale: z.enum(["unitary", "none"]).optional().describe("the scale of that transform; unitary by default"),
});
type Transform = z.output<typeof transform>;

export interface KspaceInput extends Transform {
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

/** An echo this near the centre turns the phase too slowly to matter. */
const NEAR_CENTRE = 2;

const FORMULAS = { centred: "fftshift(fft2(ifftshift(x)))", plain: "fft2(x)", shifted: "fftshift(fft2(x))" };

/** Returns the shift that puts the peak of k-space in the middle. */
function centring(peak: number[], shape: ImageShape, fft: Transform["fft"]): number[] {
  const centre = halves(shape);
  const moved = shape.map((side, axis) => (abs(peak[axis] - centre[axis]) > 0.45 * side ? centre[axis] : 0));
  if (fft !== undefined && moved.some((shift) => shift > 0 !== (fft === "plain")))
    throw new InputError(
      `--fft ${fft} has the peak of k-space in ${fft === "plain" ? "a corner" : "the middle"}, but it is at [${peak.join(", ")}]`,
    );
  return moved;
}

/** Follows the stated convention. With none, the halves of the image are swapped only if both axes show that they must be. */
function withOriginSettled(kspace: Kspace, stated: boolean): Kspace {
  if (stated) return kspace;
  const [rows, cols] = kspace.shape;
  const workspace = sharedWorkspace();
  const size = maxAbs(kspace.y);
  const plain = workspace.scope(() =>
    backProject(
      kspaceMap(kspace, workspace),
      kspace.y.map((value) => value / size),
    ),
  );
  const axes = swappedAxes({ rows, cols, values: magnitudeOf(plain) });
  const isCentred = kspace.origin[0] > 0;
  if (axes === 1 && isCentred)
    throw new InputError(
      `the image seems to be cut in two along one axis; give --fft centred if k-space is ${FORMULAS.centred}, or --fft shifted if it is ${FORMULAS.shifted}`,
    );
  if (axes < 2) return kspace;
  return {
    ...kspace,
    origin: isCentred ? [0, 0] : halves(kspace.shape),
    notes: [...kspace.notes, "the image was cut in two along both axes, so its halves were swapped"],
    conventions: kspace.conventions.with(
      0,
      `k-space is ${isCentred ? FORMULAS.shifted : "fft2(ifftshift(x))"} (--fft)`,
    ),
  };
}

export function acquireKspace({ kspace: raster, mask, ...rest }: KspaceInput): Kspace {
  const { fft, fftScale = "unitary" } = parseOptions(transform, rest, "k-space");
  const { rows, cols, values, imaginary } = pixelsIn(raster, "kspace");
  const shape: ImageShape = [rows, cols];
  requireImageSize(shape, "crop k-space");
  if (!imaginary && values.every((value) => value >= 0))
    throw new InputError(
      "k-space has no imaginary part and no sign; it must be the complex samples, not their magnitude or an image",
    );
  const notes: string[] = [];
  const given = { rows, cols, values: values.map((re, i) => re ** 2 + (imaginary?.[i] ?? 0) ** 2) };
  refuseSpokes(given);
  const top = given.values.reduce((best, value, i) => (value > given.values[best] ? i : best), 0);
  const peak = [Math.floor(top / cols), top % cols];
  const centre = halves(shape);
  const moved = centring(peak, shape, fft);
  if (!fft && moved.some(Boolean))
    notes.push(`k-space has its peak at [${peak.join(", ")}], so it was taken as not centred`);
  const [power, re, im] = [given.values, values, imaginary ?? values.map(() => 0)].map((part) =>
    rolled({ rows, cols, values: part }, moved),
  );

  const offsets = shape.map((side, axis) => ((peak[axis] + moved[axis]) % side) - centre[axis]);
  const echo = offsets.map((offset) => (abs(offset) > NEAR_CENTRE ? offset : 0));
  if (echo.some(Boolean))
    notes.push(`the echo is [${offsets.join(", ")}] samples off the centre of k-space, which was allowed for`);

  const sampled = mask ? alignMask(readMask(mask, shape), power, moved, notes) : sampledPower(power, notes);
  const places = Int32Array.from(sampled.keys()).filter((place) => sampled[place] > 0);
  const scale = fftScale === "none" ? 1 / Math.sqrt(rows * cols) : 1;
  const y = new Float64Array(2 * places.length).map((_, j) => scale * (j % 2 ? im : re).values[places[j >> 1]]);
  const cost = { seconds: 6e-9 * rows * cols, bytes: 400 * places.length };
  const convention = fft ?? (moved.every(Boolean) ? "plain" : "centred");
  const conventions = [
    `k-space is ${FORMULAS[convention]} (--fft)`,
    `the transform is ${fftScale === "none" ? "not scaled" : "unitary"} (--fft-scale)`,
  ];
  const origin = convention === "centred" ? centre : [0, 0];
  return withOriginSettled(
    { kind: "kspace", shape, y, notes, conventions, cost, places, origin, echo },
    fft !== undefined,
  );
}
