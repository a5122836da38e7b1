// A user's image, sinogram or k-space: a PNG or TIFF, BART's .cfl, or any array that `read.ts` reads.

import { InputError, type Note } from "../../base/errors.ts";
import type { DenseEntries } from "../../operators/dense.ts";
import { inFile, startOf } from "../bytes.ts";
import { LIMITS, requireWithin } from "../limits.ts";
import { loadedInput } from "../loaded.ts";
import type { TableOptions } from "../table/index.ts";
import { cflPath, readCfl } from "./cfl.ts";
import { type Entries, toDense } from "./entries.ts";
import { readMatrix, requireFiniteEntries } from "./read.ts";

export type ImageEntries = DenseEntries & { imaginary?: Float64Array };

const SIGNATURES = ["\x89PNG", "II*\0", "MM\0*", "II+\0", "MM\0+"];

/** Whether it is a PNG or a TIFF. A pipe is not looked into. */
export function isPictureFile(path: string): boolean {
  return SIGNATURES.includes(inFile(path, () => startOf(path, 4)) ?? "");
}

/** With `missing`, an entry that is not finite becomes NaN. */
type ImageOptions = TableOptions & { missing?: boolean };

function entriesIn(source: string, options: ImageOptions, note: Note): Entries {
  const cfl = cflPath(source);
  if (!cfl && !isPictureFile(source)) return readMatrix(source, options, note);
  const array = cfl ? readCfl(cfl) : loadedInput(source)?.picture;
  if (!array) throw new InputError(`${source} was changed during the run; run the command again`);
  return inFile(source, () => requireFiniteEntries(array, options.missing));
}

/** An imaginary part that is all zeros is dropped. */
export function readImage(source: string, options: ImageOptions, note: Note): ImageEntries {
  const array = entriesIn(source, options, note);
  const { rows, cols } = array;
  requireWithin(rows * cols, LIMITS.scenePixels, `${source}: the number of pixels`);
  const imaginary = array.imaginary?.values.some((value) => value !== 0) ? toDense(array.imaginary) : undefined;
  return {
    rows,
    cols,
    values: options.missing
      ? toDense(array).map((value) => (Number.isFinite(value) ? value : Number.NaN))
      : toDense(array),
    ...(imaginary && { imaginary }),
  };
}

export function readRealImage(source: string, options: ImageOptions, note: Note): DenseEntries {
  const image = readImage(source, options, note);
  if (image.imaginary) throw new InputError(`${source}: expected real numbers, not complex ones`);
  return image;
}
