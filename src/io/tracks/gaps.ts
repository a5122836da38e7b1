// Stretches of a track that have no probes, such as centromeres.

import { z } from "zod";
import { InputError } from "../../base/errors.ts";
import { median } from "../../base/statistics.ts";
import { differences, mean, sum } from "../../base/vector.ts";
import { DAY } from "./times.ts";
import type { Track } from "./track.ts";

const BASES: Record<string, number> = { "": 1, bp: 1, k: 1e3, kb: 1e3, m: 1e6, mb: 1e6 };
const DURATIONS: Record<string, number> = { s: 1e3, min: 6e4, h: 3.6e6, d: DAY };

export const distance = z.union([
  z.number().positive(),
  z
    .string()
    .regex(
      /^(?=[\d.]*[1-9])(\d+\.?\d*|\.\d+)(e\+?\d+)? ?(bp|kb?|mb?|s|min|h|d)?$/i,
      "expected a distance, such as 3000000, 3Mb or 7d",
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

/** The track in pieces, cut wherever more than `gap` lies between two probes. */
export function splitAtGaps(track: Track, gap: string | number): Track[] {
  const { positions, ends, values, weights, depths, genes } = track;
  const most = inUnitsOf(track, gap);
  const starts = [0];
  for (let i = 1, reach = ends[0]; i < positions.length; reach = Math.max(reach, ends[i++]))
    if (positions[i] - reach > most) starts.push(i);
  return starts.map((start, j) => {
    const part = [start, starts[j + 1]] as const;
    return {
      ...track,
      positions: positions.slice(...part),
      ends: ends.slice(...part),
      values: values.slice(...part),
      weights: weights?.slice(...part),
      depths: depths?.slice(...part),
      genes: genes?.slice(...part),
    };
  });
}

/** Gaps wider than this stand out, both from the usual spacing and on a plot of the whole chromosome. */
export function wideGap(positions: Float64Array): number {
  const steps = differences(positions).filter((step) => step > 0);
  return Math.max(20 * median(steps), 8 * mean(steps), 0.02 * sum(steps)) || Infinity;
}
