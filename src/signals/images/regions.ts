// The connected regions on which an image is constant.
import type { ImageShape } from "../../base/shape.ts";

export interface Regions {
  /** Each pixel's region, from 0. */
  labels: Int32Array;
  sizes: Float64Array;
}

/** Neighbours are joined if they differ by no more than `near`. */
export function findRegions(x: Float64Array, [, width]: ImageShape, near = 0): Regions {
  const labels = new Int32Array(x.length).fill(-1);
  const sizes: number[] = [];
  for (let start = 0; start < x.length; start++) {
    if (labels[start] >= 0) continue;
    const members = [start];
    labels[start] = sizes.length;
    for (const i of members) {
      for (const j of [i - width, i + width, i % width > 0 ? i - 1 : i, (i + 1) % width > 0 ? i + 1 : i]) {
        if (labels[j] !== -1 || !(Math.abs(x[j] - x[i]) <= near)) continue;
        labels[j] = sizes.length;
        members.push(j);
      }
    }
    sizes.push(members.length);
  }
  return { labels, sizes: Float64Array.from(sizes) };
}

export function regionSums({ labels, sizes }: Regions, image: Float64Array): Float64Array {
  const sums = new Float64Array(sizes.length);
  for (let i = 0; i < image.length; i++) sums[labels[i]] += image[i];
  return sums;
}
