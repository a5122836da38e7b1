// Images as rows of pixels.
import type { ImageShape } from "../../base/shape.ts";
import type { Scene } from "./definition.ts";

/** The scene at the centre of each pixel. */
export function paint(scene: Scene, [height, width]: ImageShape): Float64Array {
  const image = new Float64Array(height * width);
  for (let i = 0; i < height; i++)
    for (let j = 0; j < width; j++) image[i * width + j] = scene((2 * j + 1) / width - 1, 1 - (2 * i + 1) / height);
  return image;
}

export const finer = ([height, width]: ImageShape, fineness: number): ImageShape => [
  fineness * height,
  fineness * width,
];

/** The means of square blocks, of which the last in a row or column may be cut short. */
export function blockMeans(image: Float64Array, [height, width]: ImageShape, side: number): Float64Array {
  const across = Math.ceil(width / side);
  const means = new Float64Array(Math.ceil(height / side) * across);
  for (let i = 0; i < height; i++)
    for (let j = 0; j < width; j++) means[Math.floor(i / side) * across + Math.floor(j / side)] += image[i * width + j];
  const length = (block: number, whole: number): number => Math.min(side, whole - block * side);
  return means.map((total, k) => total / (length(Math.floor(k / across), height) * length(k % across, width)));
}

/** The part of an image that lies inside a margin. */
export function cropped(image: Float64Array, [height, width]: ImageShape, [top, left]: ImageShape): Float64Array {
  const across = width - 2 * left;
  return new Float64Array((height - 2 * top) * across).map(
    (_, k) => image[(top + Math.floor(k / across)) * width + left + (k % across)],
  );
}

/** The pairs of neighbours that differ, and the sum of their squared differences. */
export function edgesOf(image: Float64Array, [, width]: ImageShape): { jumps: number; energy: number } {
  const found = { jumps: 0, energy: 0 };
  const count = (difference: number): void => {
    found.jumps += Number(difference !== 0);
    found.energy += difference * difference;
  };
  for (let i = 0; i < image.length; i++) {
    if (i >= width) count(image[i] - image[i - width]);
    if (i % width > 0) count(image[i] - image[i - 1]);
  }
  return found;
}
