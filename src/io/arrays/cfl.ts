// BART's arrays: complex floats in NAME.cfl, first dimension fastest, and their sizes in NAME.hdr. The first dimension runs down the rows.

import { existsSync } from "node:fs";
import { InputError } from "../../base/errors.ts";
import { inFile, readBytes } from "../bytes.ts";
import { LIMITS } from "../limits.ts";
import { binaryNumbers, denseFrom, type Entries, withParts } from "./entries.ts";

const COIL_DIMENSION = 3;

function sizesIn(header: string): number[] {
  const line = /# Dimensions\s+([^\r\n]*)/.exec(header)?.[1].trim() ?? "";
  if (!/^[1-9]\d*(\s+[1-9]\d*)*$/.test(line)) throw new InputError('it has no sizes under "# Dimensions"');
  return line.split(/\s+/).map(Number);
}

/** The file of numbers that `source` stands for, if it is either file of a pair, or their stem. */
export function cflPath(source: string): string | undefined {
  if (/\.cfl$/i.test(source)) return source;
  const stem = /\.hdr$/i.test(source) ? source.slice(0, -4) : existsSync(source) ? undefined : source;
  return stem && [".cfl", ".CFL"].map((extension) => stem + extension).find(existsSync);
}

export function readCfl(path: string): Entries {
  const headers = ["hdr", "HDR"].map((extension) => path.slice(0, -3) + extension);
  const header = headers.find(existsSync) ?? headers[0];
  const sizes = inFile(header, () => sizesIn(readBytes(header, LIMITS.configBytes).toString("latin1")));
  return inFile(path, () => {
    const later = sizes.findIndex((size, k) => k >= COIL_DIMENSION && size > 1);
    if (later === COIL_DIMENSION) throw new InputError(`it has ${sizes[later]} coils; only one channel is taken`);
    if (later > 0)
      throw new InputError(`its dimension ${later} has ${sizes[later]} entries; take one, with bart slice`);
    const [rows = 1, cols = 1, slices] = sizes.filter((size) => size > 1);
    if (slices) throw new InputError(`it is a volume of ${rows} x ${cols} x ${slices}; take one slice`);
    const bytes = readBytes(path, LIMITS.binaryBytes);
    if (bytes.length > 8 * rows * cols)
      throw new InputError(`it has ${bytes.length} bytes, more than the ${rows} x ${cols} entries of its header need`);
    const entry = binaryNumbers(bytes, "f4", true, 2 * rows * cols);
    return withParts([0, 1], (part) => denseFrom(rows, cols, true, (k) => entry(2 * k + part)));
  });
}
