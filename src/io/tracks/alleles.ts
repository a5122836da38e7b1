// B-allele frequencies lie on both sides of a half, so their mean hides every change. Their distance from a half shows it.

import type { Note } from "../../base/errors.ts";
import { concatenate } from "../../base/vector.ts";
import { isNamed } from "../table/index.ts";
import { type Track, withProbes } from "./track.ts";

/** What the values are called once they are folded. */
export const FOLDED = "|BAF - 0.5|";
/** A probe further than this from a half is homozygous. */
const HOMOZYGOUS = 0.4;
/** A run of homozygous probes is a loss of heterozygosity if chance would put one as long in this share of samples. */
const CHANCE_RUNS = 1e-3;

const share = (values: Float64Array, test: (value: number, i: number) => boolean): number =>
  values.filter(test).length / values.length;

/**
 * Which allele is B is a toss of a coin, so neighbours keep changing sides. Unless their name says what they are, the genotypes
 * must show too: a band at a half, and one at each end, with little between. Fractions of methylation have no such troughs.
 */
function areAlleleFrequencies(values: Float64Array, name: string): boolean {
  if (values.length < 20 || values.some((value) => value < 0 || value > 1)) return false;
  const crossings = share(values, (value, i) => (value - 0.5) * (values[i - 1] - 0.5) < 0);
  if (isNamed(name, "alleles")) return crossings > 0.2;
  const within = (low: number, high: number): number => share(values, (value) => value >= low && value <= high);
  const trough = within(0.1, 0.2) + within(0.8, 0.9);
  return (
    !/meth|beta/i.test(name) &&
    crossings > 0.35 &&
    Math.min(within(0, 0.1), within(0.9, 1)) > 0.1 &&
    within(0.4, 0.6) > Math.max(2 * trough, 0.05)
  );
}

/** Returns a sample's tracks folded, less the homozygous probes, if they hold allele frequencies. */
export function foldAlleles(tracks: Track[], note: Note): Track[] {
  const all = concatenate(tracks.map(({ values }) => values));
  if (!areAlleleFrequencies(all, tracks[0].quantity?.name ?? "")) return tracks;
  const homozygous = share(all, (value) => Math.abs(value - 0.5) > HOMOZYGOUS);
  const longestRun = Math.log(CHANCE_RUNS / all.length) / Math.log(homozygous);
  note(`took the values for allele frequencies: left out the homozygous probes, and folded the rest as ${FOLDED}`);
  return tracks.flatMap((track) => {
    const values = track.values.map((value) => Math.abs(value - 0.5));
    const kept: number[] = [];
    for (let start = 0, i = 0; i <= values.length; i++) {
      if (values[i] > HOMOZYGOUS) continue;
      for (let k = i - start > longestRun ? start : i; k <= i && k < values.length; k++) kept.push(k);
      start = i + 1;
    }
    return kept.length > 0 ? [withProbes({ ...track, values, quantity: { name: FOLDED, median: 0 } }, kept)] : [];
  });
}
