// Held-out rows cannot see the null space of A. So the answer itself, turned and shifted, is recovered from simulated data.
import { randomStream } from "../../base/random.ts";
import { concatenate } from "../../base/vector.ts";
import { type ImageMap, measure } from "../../operators/images/image-map.ts";
import { blockMeans, cropped } from "../../signals/images/pixels.ts";
import type { PosedImage } from "./pose.ts";
import { laplacian, misfitOf, power, type Rungs, refit } from "./search.ts";

export interface ImageFrame {
  height: number;
  width: number;
  margin?: ImageMap["margin"];
  oversample?: number;
}

/** Returns each part of an image as the answer has it: less its margin, and at the answer's pixels. */
export function windowsOf(
  { height, width, margin = [0, 0], oversample = 1 }: ImageFrame,
  x: Float64Array,
): Float64Array[] {
  const pixels = height * width;
  return Array.from({ length: x.length / pixels }, (_, part) =>
    oversample > 1
      ? blockMeans(x.subarray(part * pixels), [height, width], oversample)
      : cropped(x.subarray(part * pixels), [height, width], margin),
  );
}

export const meanSquareError = (frame: ImageFrame, a: Float64Array, b: Float64Array): number =>
  power(
    concatenate(
      windowsOf(
        frame,
        a.map((value, i) => value - b[i]),
      ),
    ),
  );

export const frameOfMap = ({ grid: { height, width }, margin, oversample }: ImageMap): ImageFrame => ({
  height,
  width,
  margin,
  oversample,
});

/** A quarter turn, or a flip if it is not square, and then a roll by a quarter of each side. */
function twinOf({ height, width }: ImageFrame, x: Float64Array): Float64Array {
  return x.map((_, k) => {
    const start = k - (k % (height * width));
    const i = (Math.floor((k - start) / width) + height - (height >> 2)) % height;
    const j = ((k % width) + width - (width >> 2)) % width;
    return x[start + (height === width ? j * width + width - 1 - i : (height - 1 - i) * width + j)];
  });
}

/** The mean square error of these rungs on x's twin, in noise as large as x's misfit. */
export function twinError(posed: PosedImage, rungs: Rungs, x: Float64Array): number {
  const frame = frameOfMap(posed.A);
  const twin = twinOf(frame, x);
  const noise = Math.sqrt(power(misfitOf(posed, x)));
  const random = randomStream(0, { stream: "twin" });
  // If edges cross pixels, an instrument sees them sharper than their pixels' means are.
  const slack = rungs.prior === "soft" ? (posed.A.slack ?? 0) : 0;
  const sharpened = laplacian(posed, twin).map((curvature, i) => twin[i] + slack * curvature);
  const y = measure(posed.A, sharpened).map((clean) => clean + noise * random.normal());
  return meanSquareError(frame, refit({ ...posed, y }, rungs).answer, twin);
}
