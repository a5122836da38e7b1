// A step that has passed through a low-pass filter takes some probes to reach its level, and a staircase of calls fits them.

import { median } from "../base/statistics.ts";
import { dot, energy, rootMeanSquare, sum } from "../base/vector.ts";
import type { StepsFit } from "./fit.ts";
import { type CalledChain, type Noise, type Span, spansOf } from "./model.ts";
import { levelsOf } from "./sparse.ts";
import { blockVariance } from "./waves.ts";

/** A transit is shorter than this share of the longer level beside it, and than this many times the shorter. */
const LONGEST = { ofLonger: 1 / 3, ofShorter: 2 };
/** The levels on both sides differ by this many times as much as either strays. Those on a slope or a walk do not. */
const FLATTER = 6;
/** The share of all the calls that must lie in clear transits. */
const COMMON = 0.2;
/** No transit is over this many times as wide as the usual one. */
const WIDER = 3;
/** The standard errors by which the probes in transit must, all together, go the way of their steps. */
const SLOPING = 3;

/** Returns the slope of these probes, and the same in its standard errors under the sample's noise. */
export function slopeOf(
  { x, weights, scale }: CalledChain,
  { start, end }: Span,
  noise: Noise,
): { slope: number; score: number } {
  const places = x.subarray(start, end).map((_, k) => k - (end - start - 1) / 2);
  const moment = dot(places, x.subarray(start, end));
  const variance = sum(places.map((place, k) => (place * scale[start + k]) ** 2 / weights[start + k]));
  return {
    slope: moment / energy(places),
    score: moment / Math.sqrt(variance * blockVariance(noise, places.length / 2)),
  };
}

/** Returns how far a segment strays from its level: by its noise, or by as much as it rises, if that is more. */
function strayOf(chain: CalledChain, span: Span, level: number, noise: Noise): number {
  const { start, end } = span;
  const rise = slopeOf(chain, span, noise).slope * (end - start);
  return Math.max(rootMeanSquare(chain.x.subarray(start, end).map((value) => value - level)), Math.abs(rise));
}

interface Transit extends Span {
  /** The slope of each segment in it, in the direction of the step. */
  slopes: number[];
  /** Whether the levels on both sides are flat. */
  isClear: boolean;
}

/** Returns the short runs of segments that lie on the way from one level to the next. */
function candidates({ fit: chain, noise }: StepsFit): Transit[] {
  const spans = spansOf(chain.calls, chain.y.length);
  const levels = levelsOf(chain);
  const way = (j: number): number => Math.sign(levels[j + 1] - levels[j]);
  const length = (j: number): number => spans[j].end - spans[j].start;
  const found: Transit[] = [];
  for (let before = 0; before + 2 < spans.length; before++) {
    for (let after = before + 2; after < spans.length && way(after - 1) === way(before); after++) {
      const width = spans[after].start - spans[before].end;
      if (width > LONGEST.ofShorter * length(before)) break;
      // The transit ends at the first segment that is long enough to be a level.
      const goesOn =
        way(after) === way(before) && length(after) < LONGEST.ofLonger * Math.max(length(before), length(after + 1));
      const isShort =
        width <= LONGEST.ofShorter * length(after) &&
        width <= LONGEST.ofLonger * Math.max(length(before), length(after));
      if (!isShort || (goesOn && length(after) < 2 * LONGEST.ofShorter * width)) continue;
      const isFlat = (j: number): boolean =>
        FLATTER * strayOf(chain, spans[j], levels[j], noise) < Math.abs(levels[after] - levels[before]);
      // Its tails reach into the levels beside it.
      const tail = (j: number): number => Math.floor(Math.min(width / 2, length(j) / 4));
      found.push({
        start: spans[before].end - tail(before),
        end: spans[after].start + tail(after),
        slopes: spans
          .slice(before + 1, after)
          .map((own) => way(before) * slopeOf({ ...chain, x: chain.y }, own, noise).score),
        isClear: isFlat(before) && isFlat(after),
      });
      before = after - 1;
      break;
    }
  }
  return found;
}

/**
 * Returns the probes of each chain that are in transit. Short true levels are flat, so there are none unless the clear candidates slope
 * as a rule. A filter is the same for every step, so any candidate of about their width is then one too.
 */
export function transitsOf(chains: readonly StepsFit[]): Span[][] {
  const all = chains.map(candidates);
  const clear = all.flat().filter(({ isClear }) => isClear);
  const slopes = clear.flatMap((transit) => transit.slopes);
  // A segment that hides a small step slopes too, but few do.
  const isCommon = slopes.length + clear.length >= COMMON * sum(chains.map(({ fit }) => fit.calls.length));
  const isFiltered = isCommon && sum(slopes) > Math.max(SLOPING * Math.sqrt(slopes.length), slopes.length);
  const widest = isFiltered ? WIDER * median(clear.map(({ start, end }) => end - start)) : 0;
  return all.map((own) => own.filter(({ start, end }) => end - start <= widest));
}
