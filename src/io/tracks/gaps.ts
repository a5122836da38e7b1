// Stretches of a track that have no probes, such as centromeres.

import { z } from "zod";
import { InputError } from "../../base/errors.ts";
import { indices } from "../../base/random.ts";
import { median } from "../../base/statistics.ts";
import { differences, mean, sum } from "../../base/vector.ts";
import { DAY } from "../table/index.ts";
import { type Track, withProbes } from "./track.ts";

const BASES: Record<string, number> = { "": 1, bp: 1, k: 1e3, kb: 1e3, m: 1e6, mb: 1e6 };
const DURATIONS: Record<string, number> = { s: 1e3, min: 6e4, h: 3.6e6, d: DAY };

export const distance = z.union([
  z.number().positive(),
  z
    .string()
    .regex(
      /^none$|^(?=[\d.]*[1-9])(\d+\.?\d*|\.\d+)(e\+?\d+)? ?(bp|kb?|mb?|s|min|h|d)?$/i,
      "expected a distance, such as 3000000, 3Mb or 7d, or none",
    ),
]);

/** A distance in the units of this track's positions. For dates, a bare number is of days. */
function inUnitsOf({ clock }: Track, given: string | number): number {
  const unit = /[a-z]*$/i.exec(String(given))?.[0].toLowerCase() ?? "";
  const size = clock ? DURATIONS[unit || (clock === "date" ? "d" : "")] : BASES[unit];
  if (size === undefined)
    throw new InputError(
      `--gap ${given}: the positions are ${clock ? "times, so give s, min, h or d" : "not times, so give a number, kb or Mb"}`,
    );
  return size * Number.parseFloat(String(given));
}

/** The bases that a centromere spans, at least. */
const NARROWEST_CENTROMERE = 1e6;
/** A centromere is this many times as wide as any gap along the arms, such as those between an exome's genes. */
const WIDER = 3;
/** The share of the probes, on each side of it, among which further gaps belong to it. */
const PERICENTRIC = 0.02;

/** Returns the first probe after the centromere, if a gap is one. `gaps` holds the space before each probe. */
function centromere(gaps: Float64Array): number[] {
  const widest = gaps.reduce((best, gap, i) => (gap > gaps[best] ? i : best), 0);
  const isRival = (gap: number, i: number): boolean =>
    Math.abs(i - widest) > PERICENTRIC * gaps.length && WIDER * gap > gaps[widest];
  return gaps[widest] >= NARROWEST_CENTROMERE && gaps.length > 1 / PERICENTRIC && !gaps.some(isRival) ? [widest] : [];
}

/** Returns the track in pieces: cut wherever more than `gap` lies between two probes or, with no `gap`, into a chromosome's arms. */
export function splitAtGaps(track: Track, gap: string | number | undefined): Track[] {
  const { positions, ends, firstBase } = track;
  if (/^none$/i.test(String(gap)) || (gap === undefined && firstBase === undefined)) return [track];
  let reach = positions[0];
  const gaps = positions.map((position, i) => {
    const space = position - reach;
    reach = Math.max(reach, ends[i]);
    return space;
  });
  const probes = indices(gaps.length);
  const most = gap === undefined ? undefined : inUnitsOf(track, gap);
  const cuts = most === undefined ? centromere(gaps) : probes.filter((i) => gaps[i] > most);
  return cuts.length === 0
    ? [track]
    : [0, ...cuts].map((start, j) => withProbes(track, probes.subarray(start, cuts[j])));
}

/** Gaps wider than this stand out, both from the usual spacing and on a plot of the whole chromosome. */
export function wideGap(positions: Float64Array): number {
  const steps = differences(positions).filter((step) => step > 0);
  return Math.max(20 * median(steps), 8 * mean(steps), 0.02 * sum(steps)) || Infinity;
}
