// What a few products tell of a problem, before it is solved.

import type { Random } from "../../base/random.ts";
import { dot, energy, variation } from "../../base/vector.ts";
import { BulkRandom } from "../../kernels/random.ts";
import { type ImageMap, measure } from "../../operators/images/image-map.ts";

/** An image with equal noise in blocks of side 1, 2, 4 and so on, whose spectrum falls as that of a picture does. */
export function multiscaleImage({ grid, parts }: ImageMap, random: Random): Float64Array {
  const { workspace, height, width, pixels } = grid;
  const image = new Float64Array(parts * pixels);
  workspace.scope(() => {
    const bulk = new BulkRandom(workspace, random);
    const levels = workspace.floats(pixels);
    for (let start = 0; start < image.length; start += pixels) {
      for (let octave = 0; 1 << octave <= Math.max(height, width); octave++) {
        const across = (width >> octave) + Math.min(octave, 1);
        bulk.normals(levels.subarray(0, across * ((height >> octave) + Math.min(octave, 1))), 1);
        for (let i = 0; i < height; i++)
          for (let j = 0; j < width; j++)
            image[start + i * width + j] += levels[(i >> octave) * across + (j >> octave)];
      }
    }
  });
  return image;
}

/** A constant image whose response is this much weaker than a random one's is not seen at all. */
const UNSEEN = 1e-6;

/** The constant that best explains y, in each part of the image, and what it leaves of y. `gain` is the mean diagonal of A'A. */
export function bestConstant(
  A: ImageMap,
  y: Float64Array,
  gain: number,
): { levels: number[]; rest: Float64Array; seesLevel: boolean } {
  const { pixels } = A.grid;
  const flats = Array.from({ length: A.parts }, (_, part) =>
    measure(A, new Float64Array(A.parts * pixels).fill(1, part * pixels, (part + 1) * pixels)),
  );
  const seesLevel = energy(flats[0]) > UNSEEN * gain * A.parts * pixels;
  const levels = flats.map((flat) => (seesLevel ? dot(flat, y) / energy(flat) : 0));
  const rest = y.map((value, j) => flats.reduce((left, flat, part) => left - levels[part] * flat[j], value));
  return { levels, rest, seesLevel };
}

/** The standard deviation that a picture would need, to vary its measurements as much as `rest` does. */
export function likelyContrast(A: ImageMap, rest: Float64Array, gain: number, random: Random): number {
  const picture = multiscaleImage(A, random);
  const seen = energy(bestConstant(A, measure(A, picture), gain).rest);
  return Math.sqrt((energy(rest) * variation(picture)) / (seen * picture.length));
}
