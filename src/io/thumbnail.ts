// An image as one row of a table, since figures are drawn from tables alone.

import type { ImageShape } from "../base/shape.ts";
import { blockMeans } from "../signals/images/pixels.ts";

export type Thumbnail = {
  height: number;
  width: number;
  /** "f32:", and then little-endian floats in base 64. */
  pixels: string;
};

export const THUMBNAIL_COLUMNS = { height: "number", width: "number", pixels: "text" } as const;
const PREFIX = "f32:";

/** Blocks are averaged until no side is over `longest`. With `errors`, it is their root mean square, so that none cancel. */
export function thumbnailOf(image: Float64Array, shape: ImageShape, longest: number, errors = false): Thumbnail {
  const side = Math.ceil(Math.max(...shape) / longest);
  const means = blockMeans(errors ? image.map((value) => value * value) : image, shape, side);
  const [height, width] = shape.map((length) => Math.ceil(length / side));
  const bytes = Buffer.from(Float32Array.from(errors ? means.map(Math.sqrt) : means).buffer);
  return { height, width, pixels: PREFIX + bytes.toString("base64") };
}

export function pixelsOf({ height, width, pixels }: Thumbnail): Float32Array {
  const values = new Float32Array(height * width);
  Buffer.from(values.buffer).write(pixels.slice(PREFIX.length), "base64");
  return values;
}
