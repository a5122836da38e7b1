// CNVkit's table of segments, one file for each sample. It counts bases from 0, and leaves out the end.

import { InputError, type Note } from "../../base/errors.ts";
import { significant } from "../../base/rounding.ts";
import { median } from "../../base/statistics.ts";
import { mean, sum } from "../../base/vector.ts";
import { isNamed } from "../../io/table/index.ts";
import { bulky, defineTable, type RowOf } from "../../io/tables.ts";
import { FOLDED, type NamedSample, NO_GENE } from "../../io/tracks/index.ts";
import { type Span, weightedMean } from "../../segment/model.ts";
import type { Result } from "./tables.ts";

/** The columns of a .cns file. Each sample has one, under a name of its own. */
export const CNS = bulky(
  defineTable("sample.cns", {
    chromosome: "text",
    start: "number",
    end: "number",
    gene: "text",
    log2: "number",
    probes: "number",
    weight: "number",
    depth: "number?",
  }),
);

/** CNVkit's code for the log of zero. */
const LOG_OF_ZERO = -20;

/** CNVkit takes a sample's name from its file's. Names stay distinct where case is ignored. */
export function cnsFiles(samples: NamedSample[]): string[] {
  const taken = new Set<string>();
  return samples.map(({ name, tracks }) => {
    if (tracks.some(({ firstBase }) => firstBase === undefined))
      throw new InputError(`--cns needs chromosomes and whole-number positions, and "${name}" has none`);
    const stem = [...name.replace(/[^\p{L}\p{N}._+-]|^[.-]/gu, "_")].slice(0, 60).join("") || "sample";
    let file = `${stem}.cns`;
    for (let k = 2; taken.has(file.toLowerCase()); k++) file = `${stem}_${k}.cns`;
    taken.add(file.toLowerCase());
    return file;
  });
}

/** Weighted as CNVkit's is. */
const meanDepth = (depths: Float64Array, weights: Float64Array | undefined, span: Span): number =>
  weights ? weightedMean(depths, weights, span) : mean(depths.subarray(span.start, span.end));

export const SCALES = ["log2", "ratio", "copies", "depth"] as const;
type Scale = (typeof SCALES)[number];

/** Unnamed values are ratios if their median is within this share of 1, and copy numbers if it is as near to 2. */
const NEAR_NEUTRAL = 0.1;
/** With a median above this, they are depths or counts. */
const LEAST_DEPTH = 8;

/** Returns what a sample's values are: by their column's name, or else by their size. */
function scaleOf({ name: sample, tracks }: NamedSample): Scale {
  const [{ axes, quantity = { name: "", median: 0 } }] = tracks;
  const { name, median } = quantity;
  if (name === FOLDED || isNamed(name, "alleles"))
    throw new InputError(`--cns holds copy ratios, and "${sample}" has allele frequencies`);
  if (axes?.logRatio || /log2|^copy$/i.test(name)) return "log2";
  if (/ratio/i.test(name)) return "ratio";
  if (/^cn$|copy.?n|copies/i.test(name)) return "copies";
  if (/depth|count|coverage|reads/i.test(name) || median > LEAST_DEPTH) return "depth";
  if (Math.abs(median - 1) < NEAR_NEUTRAL) return "ratio";
  if (Math.abs(median / 2 - 1) < NEAR_NEUTRAL) return "copies";
  throw new InputError(`--cns needs to know what the values of "${sample}" are; give --values ${SCALES.join(", ")}`);
}

/** Returns the function that turns a sample's values into log2 copy ratios. */
export function log2Converter(sample: NamedSample, stated: Scale | undefined, note: Note): (value: number) => number {
  const scale = stated ?? scaleOf(sample);
  if (scale === "log2") return (value) => value;
  const neutral = { ratio: 1, copies: 2, depth: median(sample.tracks.map(({ quantity }) => quantity?.median ?? 0)) }[
    scale
  ];
  if (!(neutral > 0))
    throw new InputError(`--cns needs a depth to compare with, and most of "${sample.name}" has none`);
  note(
    `took the values of "${sample.name}" for ${scale === "copies" ? "copy number" : scale}s, so its .cns holds the log2 of each mean over ${significant(neutral, 4)}`,
  );
  return (value) => Math.max(Math.log2(Math.max(value, 0) / neutral), LOG_OF_ZERO);
}

export function cnsRows(results: Result[], toLog2: (value: number) => number): RowOf<typeof CNS>[] {
  return results.flatMap(({ chrom, segments, intervals, genes, weights, depths }) =>
    segments.map(({ start, end, mean: level }, j) => ({
      chromosome: chrom,
      start: intervals[j].first - 1,
      end: intervals[j].last,
      gene:
        [...new Set(genes?.slice(start, end).flatMap((list) => list.split(",")))]
          .filter((gene) => !NO_GENE.includes(gene))
          .join(",") || "-",
      log2: significant(toLog2(level)),
      probes: end - start,
      weight: significant(weights ? sum(weights.subarray(start, end)) : end - start),
      ...(depths && { depth: significant(meanDepth(depths, weights, { start, end }) || 0) }),
    })),
  );
}
