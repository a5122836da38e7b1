import type { z } from "zod";
import type { Random } from "../../base/random.ts";
import { type ImageShape, requireShape } from "../../base/shape.ts";
import { lookUp, parseOptions } from "../../base/validation.ts";
import { cells } from "./cells.ts";
import type { ImageDefinition } from "./definition.ts";
import { phantom } from "./phantom.ts";
import { blockMeans, finer, paint } from "./pixels.ts";

const builtIn = { phantom, cells };
export type ImageType = keyof typeof builtIn;
export const images: Readonly<Record<ImageType, ImageDefinition>> = builtIn;

/** An image's name and its options. */
export type ImageSpec = {
  [Type in ImageType]: { type: Type; oversample?: number } & {
    [Key in keyof (typeof builtIn)[Type]["options"]["shape"]]?: z.output<
      (typeof builtIn)[Type]["options"]["shape"][Key]
    >;
  };
}[ImageType];

export const isImageType = (type: unknown): type is ImageType => Object.hasOwn(images, String(type));

export interface DrawnImage {
  /** The scene's mean over each pixel. */
  x: Float64Array;
  /** The image with `oversample` times the pixels each way. */
  scene: Float64Array;
}

/**
 * Draws a piecewise-constant image.
 *
 * @param shape - Its height and width.
 * @param random - The stream to draw from.
 * @param spec - The name of a kind of image, or its `type` with options.
 * @returns The image `x`, row after row, and the finer `scene` that it is the mean of.
 * @example
 * ```js
 * const { x } = drawImage([32, 32], randomStream(1), "cells");
 * ```
 */
export function drawImage(shape: ImageShape, random: Random, spec: ImageType | ImageSpec = "phantom"): DrawnImage {
  const { type, oversample = 1, ...given }: ImageSpec = typeof spec === "string" ? { type: spec } : spec;
  const definition = lookUp(images, type, "image");
  const fine = finer(shape, oversample);
  for (const sides of [shape, fine]) requireShape(sides, sides[0] * sides[1]);
  const scene = paint(definition.draw(shape, random, parseOptions(definition.options, given, type)), fine);
  return { x: oversample === 1 ? scene : blockMeans(scene, fine, oversample), scene };
}
