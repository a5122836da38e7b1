// CNVkit's table of segments, one file for each sample. It counts bases from 0, and leaves out the end.

import { InputError, type Note } from "../../base/errors.ts";
import { significant } from "../../base/rounding.ts";
import { median } from "../../base/statistics.ts";
import { concatenate, mean, sum } from "../../base/vector.ts";
import { bulky, defineTable, type RowOf } from "../../io/tables.ts";
import { looksLinear, type NamedSample, NO_GENE } from "../../io/tracks/index.ts";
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

export function cnsRows(results: Result[], note: Note): RowOf<typeof CNS>[] {
  const linear = looksLinear(results);
  const neutral = linear ? median(concatenate(results.map(({ values }) => values))) : 0;
  if (linear) note("the values are linear, so a .cns file holds the log2 of each mean over the sample's median");
  return results.flatMap(({ chrom, segments, intervals, genes, weights, depths }) =>
    segments.map(({ start, end, mean: level }, j) => ({
      chromosome: chrom,
      start: intervals[j].first - 1,
      end: intervals[j].last,
      gene:
        [...new Set(genes?.slice(start, end).flatMap((list) => list.split(",")))]
          .filter((gene) => !NO_GENE.includes(gene))
          .join(",") || "-",
      log2: significant(linear ? Math.max(Math.log2(level / neutral), LOG_OF_ZERO) : level),
      probes: end - start,
      weight: significant(weights ? sum(weights.subarray(start, end)) : end - start),
      ...(depths && { depth: significant(meanDepth(depths, weights, { start, end }) || 0) }),
    })),
  );
}
