import { digestOf } from "../digest.ts";
import type { Clock } from "../table/index.ts";

/** What a figure should call a track's axes. A name that the file does not give is empty. */
export interface Axes {
  position: string;
  value: string;
  genomic: boolean;
  logRatio: boolean;
}

/** One sample on one chromosome, in order of position, with no missing values. */
export interface Track {
  /** Its column's name, or that in the column of samples. */
  sample: string;
  /** Where that names no sample: the name in the file's header, or else the file's own. */
  title?: string;
  chrom: string;
  /** The positions of the probes, as the file has them. */
  positions: Float64Array;
  /** Where each probe ends; its position, if the file does not say. */
  ends: Float64Array;
  /** For places on a genome, the number of its first base: 0 in BED and CNVkit's tables, and 1 elsewhere. */
  firstBase?: 0 | 1;
  /** For positions that are dates or times. */
  clock?: Clock;
  values: Float64Array;
  /** The name of the values' column, and the sample's median on all its chromosomes, whichever of them were kept. */
  quantity?: { name: string; median: number };
  /** Values up to this are codes for the log of zero. */
  logOfZero?: number;
  weights?: Float64Array;
  depths?: Float64Array;
  genes?: string[];
  axes?: Axes;
}

/** Returns the track of these probes. */
export function withProbes(track: Track, probes: ArrayLike<number>): Track {
  const pick = (all: Float64Array): Float64Array => new Float64Array(probes.length).map((_, k) => all[probes[k]]);
  const { positions, ends, values, weights, depths, genes } = track;
  const kept = pick(positions);
  return {
    ...track,
    positions: kept,
    ends: ends === positions ? kept : pick(ends),
    values: pick(values),
    weights: weights && pick(weights),
    depths: depths && pick(depths),
    genes: genes && Array.from(probes, (i) => genes[i]),
  };
}

export function digestTracks(tracks: readonly Track[]): string {
  return digestOf(tracks.flatMap(({ sample, chrom, positions, values }) => [sample, chrom, positions, values]));
}
