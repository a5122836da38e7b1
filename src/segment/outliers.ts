// Heavy tails are trimmed before the Gaussian model sees a track.

import { clamp } from "../base/vector.ts";
import { countBelow } from "./sorted.ts";

const { abs, max, min, sign } = Math;

/** How far a probe may stay from the running median, in units of its noise. */
const REACH = 2;
/** One this far off says nothing of the level, and takes the median's place. */
const WILD = 8;
/** A pair is kept if lone outliers as deep would land side by side in fewer than this share of tracks. */
const CHANCE_PAIRS = 0.2;
/** Where neighbours share their noise they share outliers too, and a pair is kept only if it is this deep. */
const DEEP_PAIR = 20;
/** A probe this far from both of its neighbours is on neither's level. */
const STRANDED = 6;

function middle(a: number, b: number, c: number): number {
  return clamp(a, min(b, c), max(b, c));
}

/** Running medians of three, twice over. They erase lone probes, and keep every run of two or more. */
function runningMedian(x: Float64Array): Float64Array {
  const pass = (from: Float64Array): Float64Array => {
    const to = new Float64Array(from.length);
    for (let i = 1; i + 1 < from.length; i++) to[i] = middle(from[i - 1], from[i], from[i + 1]);
    return to.fill(to[1], 0, 1).fill(to[from.length - 2], from.length - 1);
  };
  return pass(pass(x));
}

/** Flattens the spikes of two probes that the track's own lone outliers would explain. */
function flattenChancePairs(x: Float64Array, smooth: Float64Array, unit: Float64Array, correlated: boolean): void {
  const depths: number[] = [];
  for (let i = 0; i < x.length; i++)
    if (abs(x[i] - smooth[i]) > REACH * unit[i]) depths.push((x[i] - smooth[i]) / unit[i]);
  const lone = Float64Array.from(depths);
  const [highs, lows] = [1, -1].map((side) => lone.map((depth) => side * depth).sort());
  for (let i = 0; i + 1 < x.length; i++) {
    const left = smooth[i > 0 ? i - 1 : i + 2];
    const right = i + 2 < x.length ? smooth[i + 2] : left;
    const side = sign(smooth[i] - left);
    const rim = side > 0 ? max(left, right) : min(left, right);
    const depth = min(side * (smooth[i] - rim), side * (smooth[i + 1] - rim)) / max(unit[i], unit[i + 1]);
    if (depth <= REACH) continue;
    const asDeep = lone.length - countBelow(side > 0 ? highs : lows, depth);
    if (asDeep ** 2 / x.length > CHANCE_PAIRS || (correlated && depth < DEEP_PAIR)) smooth[i] = smooth[i + 1] = rim;
  }
}

/** A frame that was exposed across a step lies between its two levels, where a running median keeps it. It joins the nearer. */
function joinTransitions(smooth: Float64Array, unit: Float64Array): void {
  for (let i = 1; i + 1 < smooth.length; i++) {
    const behind = abs(smooth[i] - smooth[i - 1]);
    const ahead = abs(smooth[i + 1] - smooth[i]);
    if (min(behind, ahead) > STRANDED * unit[i]) smooth[i] = smooth[behind < ahead ? i - 1 : i + 1];
  }
}

/** `deviations` are the sizes of the noise at each probe. */
export function trimOutliers(x: Float64Array, deviations: Float64Array, correlated = false): Float64Array {
  if (x.length < 3) return x;
  // A probe's distance from the running median is judged by the largest noise among it and its neighbours.
  const unit = deviations.map((own, i) => max(own, deviations[max(i - 1, 0)], deviations[min(i + 1, x.length - 1)]));
  const smooth = runningMedian(x);
  joinTransitions(smooth, unit);
  if (x.length > 4) flattenChancePairs(x, smooth, unit, correlated);
  return x.map((value, i) =>
    abs(value - smooth[i]) > WILD * unit[i]
      ? smooth[i]
      : clamp(value, smooth[i] - REACH * unit[i], smooth[i] + REACH * unit[i]),
  );
}
