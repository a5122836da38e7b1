// Rows of unequal width that tile a chromosome. Tools for coverage write equal neighbours as one row.

import type { Note } from "../../base/errors.ts";
import { concatenate, sum } from "../../base/vector.ts";
import { type Track, withProbes } from "./track.ts";

/** Rows are cut into at most this many bins, on average, so that the work stays in proportion to the file. */
const MOST_BINS = 16;

const widthsOf = ({ positions, ends, firstBase = 0 }: Track): Float64Array =>
  ends.map((end, i) => end - positions[i] + firstBase);

/** Returns a sample's tracks, with each merged row cut into its bins again. A wide row that was not merged weighs as its width. */
export function weighByWidth(tracks: Track[], note: Note): Track[] {
  const [{ firstBase, weights, positions, ends }] = tracks;
  if (firstBase === undefined || weights || ends === positions) return tracks;
  // The last bin of a chromosome is as wide as is left.
  const widths = concatenate(tracks.map((track) => widthsOf(track).subarray(0, -1)));
  const touching = sum(
    tracks.map((track) => track.ends.filter((end, i) => end + firstBase === track.positions[i + 1]).length),
  );
  const narrowest = widths.reduce((least, width) => Math.min(least, width), Infinity);
  if (!(touching > widths.length / 2 && narrowest > 0) || widths.every((width) => width <= narrowest * 1.1))
    return tracks;
  const values = concatenate(tracks.map((track) => track.values));
  const onGrid = widths.every((width) => width % narrowest === 0);
  // Neighbours can be equal only if values recur, as counts do, or are zero.
  const recur = new Set(values.subarray(0, 1e4)).size < Math.min(values.length, 1e4) / 2;
  const bin = Math.max(narrowest, sum(widths) / (MOST_BINS * widths.length));
  note("its rows differ in width, so each weighs as much as it is wide");
  return tracks.map((track) => {
    const own = widthsOf(track);
    const counts = own.map((width, i) =>
      onGrid && (recur || track.values[i] === 0) ? Math.round(width / bin) || 1 : 1,
    );
    const rows = Array.from(counts, (count, i) => Array<number>(count).fill(i)).flat();
    const cut = { ...withProbes(track, rows), weights: Float64Array.from(rows, (i) => own[i] / counts[i] / bin) };
    for (let k = 0, part = 0; k < rows.length; k++, part = rows[k] === rows[k - 1] ? part + 1 : 0) {
      const edge = (j: number): number => track.positions[rows[k]] + Math.round((j * own[rows[k]]) / counts[rows[k]]);
      cut.positions[k] = edge(part);
      cut.ends[k] = edge(part + 1) - firstBase;
    }
    return cut;
  });
}
