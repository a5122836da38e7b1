// Part of a real image's spectrum, as MRI measures it. A mask holds k with -k, and each row is Re - Im of the transform
// there. Those are rows of the Hartley transform, so they are real and orthogonal.
import { z } from "zod";
import { InputError } from "../../base/errors.ts";
import type { Random } from "../../base/random.ts";
import type { ImageShape } from "../../base/shape.ts";
import { Grid } from "../../kernels/grid.ts";
import { defineMatrix, imageOf, type MatrixSize } from "../definition.ts";
import { nearestCount } from "./counts.ts";
import { inDoubles, measure } from "./image-map.ts";
import { spectrumMap } from "./spectrum.ts";

type Frequency = [k: number, l: number];

const { abs, cos, hypot, max, PI, round, sign, sin } = Math;

/** Returns the n frequencies from -n/2 up. */
const frequencies = (n: number): number[] => Array.from({ length: n }, (_, k) => k - (n >> 1));
const opposite = (k: number, n: number): number => (2 * k === -n ? k : -k || 0);

/** Lines through the origin at even angles. Each has the nearest point in every row or column that it crosses, short of Nyquist. */
function radialMask([height, width]: ImageShape, lines: number): Frequency[] {
  const halfHeight = (height - 1) >> 1;
  const halfWidth = (width - 1) >> 1;
  const taken = new Uint8Array(height * width);
  const mask: Frequency[] = [];
  const nearest = (value: number): number => sign(value) * round(abs(value));
  for (let line = 0; line < lines; line++) {
    const down = height * sin((PI * line) / lines);
    const across = width * cos((PI * line) / lines);
    const step = 1 / max(abs(down), abs(across));
    for (let t = -max(height, width); t <= max(height, width); t++) {
      const k = nearest(t * step * down);
      const l = nearest(t * step * across);
      const at = (k + halfHeight) * width + l + halfWidth;
      if (abs(k) > halfHeight || abs(l) > halfWidth || taken[at]) continue;
      taken[at] = 1;
      mask.push([k, l]);
    }
  }
  return mask;
}

/** The origin, and then pairs k and -k drawn with the weight 1 / (1 + |k|)^2. Sorting by an exponential variate over it does that. */
function favouringLow([height, width]: ImageShape, count: number, random: Random): Frequency[] {
  const pairs = frequencies(height).flatMap((k) =>
    frequencies(width).flatMap((l) => {
      const mirror: Frequency = [opposite(k, height), opposite(l, width)];
      const order = k - mirror[0] || l - mirror[1];
      if (order < 0) return [];
      const delay = k === 0 && l === 0 ? -1 : -Math.log(1 - random.uniform()) * (1 + hypot(k, l)) ** 2;
      return [{ delay, both: [[k, l] as Frequency, ...(order > 0 ? [mirror] : [])] }];
    }),
  );
  return pairs
    .sort((a, b) => a.delay - b.delay)
    .flatMap(({ both }) => both)
    .slice(0, count);
}

const options = z.strictObject({
  mask: z
    .enum(["radial", "lines", "density"])
    .default("radial")
    .describe("lines through the origin; whole rows, favouring low ones; or points, favouring low ones"),
  lines: z.int().min(1).max(10_000).optional().describe("so many lines, in place of those that M/N gives"),
});
type KspaceOptions = z.output<typeof options>;

function lineCount(shape: MatrixSize, { mask, lines }: KspaceOptions): number {
  const image = imageOf(shape, "kspace");
  const [height, width] = image;
  if (mask === "radial")
    return lines ?? nearestCount((count) => radialMask(image, count).length, shape.rows, 2 * (height + width));
  if (lines && lines > height) throw new InputError(`kspace: an image of ${height} rows has no ${lines} lines`);
  // An odd count keeps each row with its opposite.
  return lines ?? Math.min(2 * Math.floor(shape.rows / width / 2) + 1, height);
}

function drawMask(shape: MatrixSize, own: KspaceOptions, random: Random): Frequency[] {
  const image = imageOf(shape, "kspace");
  if (own.mask === "density") return favouringLow(image, shape.rows, random);
  if (own.mask === "radial") return radialMask(image, lineCount(shape, own));
  const rows = favouringLow([image[0], 1], lineCount(shape, own), random);
  return rows.flatMap(([k]) => frequencies(image[1]).map((l): Frequency => [k, l]));
}

export const kspace = defineMatrix({
  summary: "for images: part of the Fourier transform, on radial lines, on whole rows or at variable density",
  options,
  orthogonalRows: true,
  unmixed: () => true,
  fixesRows: ({ lines }) => lines !== undefined,
  rowsFor(shape, own) {
    const image = imageOf(shape, "kspace");
    if (own.mask === "density" && own.lines) throw new InputError("kspace: lines goes with mask: radial or lines");
    if (own.mask === "density") return shape.rows;
    return own.mask === "radial" ? radialMask(image, lineCount(shape, own)).length : lineCount(shape, own) * image[1];
  },
  describeRows: (shape, own) => (own.mask === "density" ? undefined : `${lineCount(shape, own)} lines`),
  bytes: ({ cols }) => 200 * cols,
  create(shape, own, random, workspace) {
    const [height, width] = imageOf(shape, "kspace");
    const mask = drawMask(shape, own, random);
    // The centre of a finer grid's first pixel is not at the origin.
    const sampler = (fineness: number) => {
      const shift = 0.5 / fineness - 0.5;
      const samples = mask.map(([k, l]) => ({ k, l, phase: PI / 4 - 2 * PI * shift * (k / height + l / width) }));
      const grid = new Grid(workspace, [fineness * height, fineness * width]);
      return spectrumMap(grid, 1, samples, Math.sqrt(2 / mask.length) / fineness ** 2);
    };
    return {
      ...inDoubles(sampler(1)),
      workspace,
      frobeniusSquared: shape.cols,
      measureFiner: (scene, fineness) => workspace.scope(() => measure(sampler(fineness), scene)),
    };
  },
});
