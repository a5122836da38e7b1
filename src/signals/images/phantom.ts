// The Shepp-Logan head phantom, with Toft's higher contrasts.
import { z } from "zod";
import { defineImage } from "./definition.ts";

/** The ellipses. Each has its level in tenths, its half axes, its centre, and its turn in degrees. */
const ELLIPSES = [
  [10, 0.69, 0.92, 0, 0, 0],
  [-8, 0.6624, 0.874, 0, -0.0184, 0],
  [-2, 0.11, 0.31, 0.22, 0, -18],
  [-2, 0.16, 0.41, -0.22, 0, 18],
  [1, 0.21, 0.25, 0, 0.35, 0],
  [1, 0.046, 0.046, 0, 0.1, 0],
  [1, 0.046, 0.046, 0, -0.1, 0],
  [1, 0.046, 0.023, -0.08, -0.605, 0],
  [1, 0.023, 0.023, 0, -0.606, 0],
  [1, 0.023, 0.046, 0.06, -0.605, 0],
].map(([tenths, a, b, u0, v0, degrees]) => {
  const turn = (degrees * Math.PI) / 180;
  return { tenths, a, b, u0, v0, cos: Math.cos(turn), sin: Math.sin(turn) };
});

export const phantom = defineImage({
  options: z.strictObject({}),
  describe: () => "Shepp-Logan phantom",
  draw: () => (u, v) => {
    let level = 0;
    for (const { tenths, a, b, u0, v0, cos, sin } of ELLIPSES) {
      const along = ((u - u0) * cos + (v - v0) * sin) / a;
      const across = ((v - v0) * cos - (u - u0) * sin) / b;
      if (along * along + across * across <= 1) level += tenths;
    }
    return level / 10;
  },
});
