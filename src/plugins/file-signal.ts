// A signal of the user's own, which every trial measures. Only H and the noise are drawn.

import { statSync } from "node:fs";
import { z } from "zod";
import { InputError } from "../base/errors.ts";
import type { ImageShape } from "../base/shape.ts";
import { readColumn, readRealImage, splitSource } from "../io/arrays/index.ts";
import { inFile } from "../io/bytes.ts";
import { digestOf } from "../io/digest.ts";
import { withInputsLoaded } from "../io/inputs.ts";
import { edgesOf } from "../signals/images/pixels.ts";

export const oversample = z
  .int()
  .min(1)
  .max(16)
  .optional()
  .describe("measure a scene with so many times the pixels each way");

export const fileSignal = z.strictObject({
  type: z.literal("file"),
  path: z.string().min(1).describe("one column of numbers, as FILE, FILE:COLUMN or FILE:VARIABLE; or a picture"),
  oversample,
});
export type FileSignal = z.output<typeof fileSignal>;

export const isFileSignal = (signal: unknown): signal is FileSignal =>
  (signal as FileSignal | undefined)?.type === "file" && typeof (signal as FileSignal).path === "string";

export interface StoredSignal {
  x: Float64Array;
  /** A signal is one row. */
  sides: ImageShape;
  jumps: number;
  /** The root mean square of its jumps. */
  sigma0: number;
  digest: string;
}

const stored = new Map<string, StoredSignal & { stamp: string }>();

type SignalFile = { path: string; shape?: unknown };

/** Returns text that changes when the file does, or when it is read another way. */
function stampOf({ path, shape }: SignalFile): string {
  const file = splitSource(path).path;
  const { size, mtimeMs } = inFile(file, () => statSync(file));
  return `${size} ${mtimeMs} ${Boolean(shape)}`;
}

/** Readies a signal for `storedSignal`, which cannot wait for a picture to be decoded. */
export async function loadSignal(signal: SignalFile): Promise<void> {
  if (stored.get(signal.path)?.stamp !== stampOf(signal))
    await withInputsLoaded([signal.path], () => storedSignal(signal));
}

/** Returns the signal in a file, which each thread reads once, and again only if it changes. With any `shape`, it is an image. */
export function storedSignal({ path, shape }: SignalFile): StoredSignal {
  const stamp = stampOf({ path, shape });
  const known = stored.get(path);
  if (known?.stamp === stamp) return known;
  const picture = shape ? readRealImage(path, {}, () => {}) : undefined;
  const x = picture?.values ?? readColumn(path, {}, () => {}).real;
  const sides: ImageShape = picture ? [picture.rows, picture.cols] : [1, x.length];
  const { jumps, energy } = edgesOf(x, sides);
  if (jumps === 0) throw new InputError(`${path}: the signal is constant, so there is nothing to recover`);
  const found = { x, sides, jumps, sigma0: Math.sqrt(energy / jumps), digest: digestOf([x]), stamp };
  stored.set(path, found);
  return found;
}
