// Heavy tails are trimmed before the Gaussian model sees a track. Values are in units of the noise level.

import { clamp } from "../numerics/vector.ts";
import { countBelow } from "./sorted.ts";

const { abs, max, min, sign } = Math;

/** How far a probe may stay from the running median. */
const REACH = 2;
/** A pair is kept if lone outliers as deep would land side by side in fewer than this share of tracks. */
const CHANCE_PAIRS = 0.2;

function middle(a: number, b: number, c: number): number {
  return clamp(a, min(b, c), max(b, c));
}

/** Running medians of three, twice over. They erase lone probes, and keep every run of two or more. */
function runningMedian(x: Float64Array): Float64Array {
  const pass = (from: Float64Array): Float64Array =>
    from.map((_, i) => {
      const centre = clamp(i, 1, from.length - 2);
      return middle(from[centre - 1], from[centre], from[centre + 1]);
    });
  return pass(pass(x));
}

/** Flattens the spikes of two probes that the track's own lone outliers would explain. */
function flattenChancePairs(x: Float64Array, smooth: Float64Array): void {
  const lone = x.map((value, i) => value - smooth[i]).filter((depth) => abs(depth) > REACH);
  const [highs, lows] = [1, -1].map((side) => lone.map((depth) => side * depth).sort());
  for (let i = 1; i + 2 < x.length; i++) {
    const [left, right] = [smooth[i - 1], smooth[i + 2]];
    const side = sign(smooth[i] - left);
    const rim = side > 0 ? max(left, right) : min(left, right);
    const depth = min(side * (smooth[i] - rim), side * (smooth[i + 1] - rim));
    if (depth <= REACH) continue;
    const asDeep = lone.length - countBelow(side > 0 ? highs : lows, depth);
    if (asDeep ** 2 / x.length > CHANCE_PAIRS) smooth[i] = smooth[i + 1] = rim;
  }
}

export function trimOutliers(x: Float64Array): Float64Array {
  if (x.length < 3) return x;
  const smooth = runningMedian(x);
  flattenChancePairs(x, smooth);
  return x.map((value, i) => clamp(value, smooth[i] - REACH, smooth[i] + REACH));
}
