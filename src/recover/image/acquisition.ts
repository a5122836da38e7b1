// What all four ways in are brought to, once their conventions are settled.
import { InputError } from "../../base/errors.ts";
import type { ImageShape } from "../../base/shape.ts";
import { requireFinite } from "../../base/validation.ts";
import type { DenseEntries } from "../../operators/dense.ts";

/** Rows of numbers, or the same in one array. */
export type Raster =
  | readonly ArrayLike<number>[]
  | { rows: number; cols: number; values: ArrayLike<number>; imaginary?: ArrayLike<number> };

export type Pixels = DenseEntries & { imaginary?: Float64Array };

/** Measurements of an image, ready to solve. They are plain data, so that they can be sent to a worker. */
export interface Acquired<Kind extends string> {
  kind: Kind;
  /** The shape of the image that is solved for. */
  shape: ImageShape;
  y: Float64Array;
  /** What was found and mended. */
  notes: string[];
  /** The conventions that were followed, and that no data could show. */
  conventions: string[];
  /** A rough cost of one product in seconds, and the memory that its operator takes. */
  cost: { seconds: number; bytes: number };
}

/** A fit of this many pixels takes minutes. */
export const MOST_PIXELS = 1200 ** 2;
const LEAST_SIDE = 8;

export function requireImageSize([height, width]: ImageShape, cure: string): void {
  if (Math.min(height, width) < LEAST_SIDE)
    throw new InputError(`an image of ${height} x ${width} is too small; each side needs ${LEAST_SIDE} pixels`);
  if (height * width > MOST_PIXELS)
    throw new InputError(
      `an image of ${height} x ${width} is over the limit of ${MOST_PIXELS.toLocaleString("en-US")} pixels; ${cure}`,
    );
}

/** With `missing`, NaN is allowed. */
export function pixelsIn(raster: Raster, name: string, missing = false): Pixels {
  if (Array.isArray(raster)) {
    const cols = raster[0]?.length;
    for (const [i, row] of raster.entries()) {
      requireFinite(row, `${name}[${i}]`, { missing });
      if (row.length !== cols)
        throw new InputError(`${name}[${i}] has ${row.length} entries, but ${name}[0] has ${cols}`);
    }
    return pixelsIn(
      { rows: raster.length, cols, values: raster.flatMap((row) => Array.from<number>(row)) },
      name,
      missing,
    );
  }
  const { rows, cols, values, imaginary } = (raster ?? {}) as Exclude<Raster, readonly unknown[]>;
  const fits = (part?: ArrayLike<number>): boolean =>
    Number.isInteger(rows) && rows * cols > 0 && part?.length === rows * cols;
  if (!fits(values) || (imaginary && !fits(imaginary)))
    throw new InputError(`${name} must be rows of numbers, or { rows, cols, values } with a value for each pixel`);
  requireFinite(values, `${name}.values`, { missing });
  if (imaginary) requireFinite(imaginary, `${name}.imaginary`);
  return {
    rows,
    cols,
    values: Float64Array.from(values),
    ...(imaginary && { imaginary: Float64Array.from(imaginary) }),
  };
}

export function realPixelsIn(raster: Raster, name: string, missing = false): Pixels {
  const pixels = pixelsIn(raster, name, missing);
  if (pixels.imaginary) throw new InputError(`${name}: expected real numbers, not complex ones`);
  return pixels;
}

/** An image whose pixel (i, j) is `at(i, j)`. */
export const painted = (rows: number, cols: number, at: (i: number, j: number) => number): DenseEntries => ({
  rows,
  cols,
  values: new Float64Array(rows * cols).map((_, k) => at(Math.floor(k / cols), k % cols)),
});

export const transposedPixels = ({ rows, cols, values }: DenseEntries): DenseEntries =>
  painted(cols, rows, (i, j) => values[j * cols + i]);

/** Moved down and to the right, round the borders. */
export const rolled = ({ rows, cols, values }: DenseEntries, [down, right]: readonly number[]): DenseEntries =>
  painted(rows, cols, (i, j) => values[((i + rows - down) % rows) * cols + ((j + cols - right) % cols)]);

/** The sums of its rows, and those of its columns. */
export function marginals({ rows, cols, values }: DenseEntries): Float64Array[] {
  const sums = [new Float64Array(rows), new Float64Array(cols)];
  for (let k = 0; k < values.length; k++) {
    sums[0][Math.floor(k / cols)] += values[k];
    sums[1][k % cols] += values[k];
  }
  return sums;
}
