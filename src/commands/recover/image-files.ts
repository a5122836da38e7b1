// Tells a recovery of an image from one of a signal, and reads its files.

import { z } from "zod";
import { InputError, type Note } from "../../base/errors.ts";
import {
  isPictureFile,
  pictureSides,
  readColumn,
  readImage,
  readMatrix,
  readMeasurements,
  readRealImage,
  transposed,
} from "../../io/arrays/index.ts";
import { inFile } from "../../io/bytes.ts";
import { evaluateExpression } from "../../io/config/index.ts";
import type { DenseEntries } from "../../operators/dense.ts";
import { geometry } from "../../recover/image/ct.ts";
import { views } from "../../recover/image/matrix.ts";
import { transform } from "../../recover/image/mri.ts";
import type { ImageInput } from "../../recover/image/recover-image.ts";
import { flagOf } from "../../runs/flags.ts";
import { about, type ProblemFiles } from "./files.ts";
import { inSharedMemory } from "./task.ts";

const side = z.int().positive();
const SIDES = /^\s*(\d+)\s*[x\u00d7,]\s*(\d+)\s*$/i;

export const imageKeys = z.strictObject({
  shape: z
    .union([
      z.tuple([side, side]),
      z
        .string()
        .regex(SIDES, "expected a height and a width, such as 64x64")
        .transform((text): [number, number] => [Number(SIDES.exec(text)?.[1]), Number(SIDES.exec(text)?.[2])]),
    ])
    .optional()
    .describe("with matrix: x is an image of this height and width"),
  views,
  kspace: z.string().optional().describe("the file that holds Cartesian k-space"),
  mask: z.string().optional().describe("the file that marks its samples; by default its zeros are the missing ones"),
  ...transform.shape,
  flat: z.string().optional().describe("the file that holds what the detector reads with no object"),
  dark: z.string().optional().describe("the file that holds what the detector reads with no beam"),
  sinogram: z.string().optional().describe("the file that holds line integrals, a view in each row"),
  angles: z
    .union([z.string(), z.array(z.number())])
    .optional()
    .describe("in degrees: a file, a list, or a range such as 0:15:165"),
  ...geometry.shape,
});

export type ImageFiles = Partial<Omit<ProblemFiles, "origin">> &
  z.output<typeof imageKeys> & { origin?: ProblemFiles["origin"] | number[]; levels?: unknown };

/** The keys that each way in needs, and then those that it may have. */
const WAYS = {
  kspace: [["kspace"], ["mask", ...Object.keys(transform.shape)]],
  sinogram: [
    ["sinogram", "angles"],
    ["flat", "dark", ...Object.keys(geometry.shape)],
  ],
  shape: [
    ["shape", "matrix", "measurements"],
    ["views", "transpose", "column"],
  ],
  kernel: [["kernel", "measurements"], ["origin"]],
};
type Way = keyof typeof WAYS;

/** The least side of a picture, and the most that its other side may exceed that by. */
const PICTURE = { side: 16, aspect: 4 };
const FOR_SIGNALS = ["edge", "origin", "sigma", "levels", "solver"];
/** A table with names, or with an axis beside one column, is a signal's kernel. So is one row, unless y is a picture and no flag says otherwise. */
function isImageKernel(config: ImageFiles): boolean {
  const { kernel = "", measurements = "" } = config;
  if (isPictureFile(kernel) || isPictureFile(measurements) || Array.isArray(config.origin)) return true;
  const [rows = 0, cols = 0] = pictureSides(kernel, config) ?? [];
  if (rows !== 1) return rows > 1 && cols > 1;
  const { edge, origin, sigma, levels, column, transpose } = config;
  const [shorter = 0, longer = 0] = pictureSides(measurements, config)?.sort((a, b) => a - b) ?? [];
  const isForSignals = [edge, origin, sigma, levels, column, transpose].some((key) => key !== undefined);
  return !isForSignals && shorter >= PICTURE.side && longer <= PICTURE.aspect * shorter;
}

/** Which way an image comes in, if one does. Throws for keys that are missing, or that it has no use for. */
export function wayIn(config: ImageFiles & { solver: string }): Way | undefined {
  const given: Record<string, unknown> = {
    ...config,
    solver: ["auto", "steertv"].includes(config.solver) ? undefined : true,
  };
  const has = (key: string): boolean => given[key] !== undefined;
  const way =
    (["kspace", "sinogram", "shape"] as const).find(has) ??
    (has("kernel") && isImageKernel(config) ? "kernel" : undefined);
  const all = way ? [...Object.values(WAYS).flat(2), ...FOR_SIGNALS] : Object.keys(imageKeys.shape);
  const [needed, allowed] = way ? WAYS[way] : [["measurements"], []];
  const missing = needed.find((key) => !has(key));
  const stray = all.find((key) => has(key) && ![...needed, ...allowed].includes(key));
  const what = way === "kernel" ? "a picture's kernel" : way && flagOf(way);
  if (stray && way) throw new InputError(`${flagOf(stray)} does not go with ${what}`);
  const owner = (Object.keys(WAYS) as Way[]).find((one) => WAYS[one].flat().includes(stray ?? ""));
  if (stray) throw new InputError(`${flagOf(stray)} goes with ${flagOf(owner ?? "shape")}`);
  if (missing) throw new InputError(way ? `${what} needs ${flagOf(missing)}` : "measurements: is required");
  return way;
}

/** Whether angles are given as numbers, such as 0:15:165 or 0,30,90, in place of a file. */
export const isRange = (text: string): boolean => /^[-+*/\d\s.:,()[\]]+$/.test(text) && /[:,[]/.test(text);

function readAngles(config: ImageFiles, { rows, cols }: DenseEntries, note: Note): ArrayLike<number> {
  const { angles = [] } = config;
  if (typeof angles !== "string") return angles;
  if (!isRange(angles)) {
    // The views may be in the rows or in the columns. Their number settles whether a first 0 is an angle.
    const { length } = readColumn(angles, config, () => {}).real;
    const views = [length, length + 1].find((count) => count === rows || count === cols);
    return readColumn(angles, config, about("angles", note), { length: views }).real;
  }
  return inFile("angles", () => evaluateExpression(angles.includes("[") ? angles : `[${angles}]`));
}

function readFlattened(config: ImageFiles, note: Note): ImageInput {
  const { matrix: source = "", measurements = "", shape = [0, 0] } = config;
  const stored = readMatrix(source, config, about("matrix", note));
  const pixels = shape[0] * shape[1];
  const turned = config.transpose ?? (stored.cols !== pixels && stored.rows === pixels);
  if (turned && !config.transpose) note("the matrix has a row for each pixel, so its transpose was taken");
  const H = turned ? transposed(stored) : stored;
  const [{ real, imaginary }, second] = readMeasurements(
    measurements,
    { ...config, transpose: undefined },
    about("measurements", note),
    H.rows,
  );
  if (second)
    throw new InputError(
      `${measurements}: it holds several columns, and an image is recovered from one; give --column`,
    );
  return {
    matrix: H.imaginary ? { real: inSharedMemory(H), imaginary: inSharedMemory(H.imaginary) } : inSharedMemory(H),
    measurements: imaginary ? { real, imaginary } : real,
    shape,
    views: config.views,
  };
}

export function readImageInput(way: Way, config: ImageFiles, note: Note): ImageInput {
  const real = (key: "mask" | "kernel" | "measurements") => readRealImage(config[key] ?? "", config, about(key, note));
  if (way === "shape") return readFlattened(config, note);
  if (way === "kernel") {
    const { origin } = config;
    if (origin !== undefined && !Array.isArray(origin))
      throw new InputError("--origin: for a picture's kernel, give ROW,COLUMN");
    return { kernel: real("kernel"), measurements: real("measurements"), origin };
  }
  if (way === "kspace")
    return {
      ...z.object(transform.shape).parse(config),
      kspace: readImage(config.kspace ?? "", config, about("kspace", note)),
      ...(config.mask && { mask: real("mask") }),
    };
  const readings = (key: "sinogram" | "flat" | "dark") =>
    readRealImage(config[key] ?? "", { ...config, missing: true }, about(key, note));
  const sinogram = readings("sinogram");
  const fields = { ...(config.flat && { flat: readings("flat") }), ...(config.dark && { dark: readings("dark") }) };
  return { ...z.object(geometry.shape).parse(config), ...fields, sinogram, angles: readAngles(config, sinogram, note) };
}
