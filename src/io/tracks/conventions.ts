// What the tools that write tracks take for granted: where bases count from, codes for values, and the sample's name.
import { basename } from "node:path";
import type { Note } from "../../base/errors.ts";
import { median, select } from "../../base/statistics.ts";
import { concatenate, differences, sum } from "../../base/vector.ts";
import { STANDARD_INPUT } from "../bytes.ts";
import { isNamed, plain, type Roles } from "../table/index.ts";
import type { TrackSource } from "./source.ts";
import type { Track } from "./track.ts";

const ZERO_BASED = /\.(cn[rns]|bed|bedgraph|bdg|bg|igv)(\.gz)?$/i;

/** CNVkit's names for bins that have no gene. */
export const NO_GENE = ["", "-", ".", "CGH", "Antitarget", "Background"];

const isCnvkit = ({ names }: Roles): boolean =>
  ["chromosome", "start", "end", "gene"].every((name) => names.includes(name));

export const fileStem = (path: string): string =>
  basename(path)
    .replace(/\.b?gz$/i, "")
    .replace(/(?<=.)\.\w+$/, "");

/** Whether a column's name says what was measured, and not in which sample. */
const isGeneric = (column: string): boolean =>
  /^(log2?|log2?(copy|r)?ratio|ratio|lrr|logr|[bv]af|value|depth|coverage|counts?|signal|cn|copy(number)?|x|y|v\d|column\d+|0)$/.test(
    plain(column),
  );

/** The name of a file's one sample, if no column gives it. */
export function titleOf(path: string, source: TrackSource, { names, signals, sample }: Roles): string | undefined {
  if (sample !== undefined || !isGeneric(names[signals[0]])) return undefined;
  return source.sample ?? (path === STANDARD_INPUT || /^\/(dev|proc)\//.test(path) ? undefined : fileStem(path));
}

/** Bins that count from 0 leave out their end, so each starts at the end of the one before. Failing such bins, the format decides. */
export function firstBaseOf(path: string, source: TrackSource, columns: Roles, tracks: Track[]): Track["firstBase"] {
  if (columns.chrom === undefined || columns.pos === undefined) return undefined;
  if (!tracks.every(({ positions }) => positions.every((position) => Number.isInteger(position) && position >= 0)))
    return undefined;
  if (columns.end === undefined) return 1;
  if (source.firstBase !== undefined) return source.firstBase;
  const count = (test: (start: number, end: number, endBefore: number) => boolean): number =>
    sum(tracks.map(({ positions, ends }) => positions.filter((start, i) => test(start, ends[i], ends[i - 1])).length));
  const touching = count((start, end, endBefore) => start < end && (start === endBefore || start === 0));
  const adjoining = count((start, end, endBefore) => start === endBefore + 1 || start === end);
  const byFormat =
    ZERO_BASED.test(path) ||
    isCnvkit(columns) ||
    /^chrom_?start$/i.test(columns.names[columns.pos]) ||
    !source.table.header;
  // The bins decide only if one kind leads by a tenth of the rows.
  const decided = Math.abs(touching - adjoining) > 0.1 * count(() => true);
  return (decided ? touching > adjoining : byFormat || touching > adjoining) ? 0 : 1;
}

/** QDNAseq writes -1022, the log of the least double. CNVkit writes -20 less its corrections, and counts all under -15 as that. */
export function logOfZeroIn(columns: Roles, tracks: Track[], note: Note): number | undefined {
  const count = (test: (value: number) => boolean): number =>
    sum(tracks.map(({ values }) => values.filter(test).length));
  const cnvkit = isCnvkit(columns) && columns.signals.every((i) => columns.names[i] === "log2");
  const code = cnvkit ? -15 : -1000;
  const coded = count((value) => value <= code);
  // In another tool's table, only a value that stands apart is a code.
  if (coded === 0 || (!cnvkit && count((value) => value < -1030 || (value > code && value < -100) || value > 100) > 0))
    return undefined;
  note(
    `${coded} bin${coded > 1 ? "s have" : " has"} no reads, by ${cnvkit ? "CNVkit" : "QDNAseq"}'s code for the log of zero`,
  );
  return code;
}

/** Control-FREEC gives only the start of each window. */
export function withWindowEnds(track: Track, { names, end }: Roles): Track {
  if (end !== undefined || !names.map(plain).includes("medianratio")) return track;
  const steps = differences(track.positions);
  const width = median(steps);
  return width > 0 && steps.every((step) => step >= width)
    ? { ...track, ends: track.positions.map((start) => start + width - 1) }
    : track;
}

/** Gives a sample's tracks their median, and their axes. On a genome, values that scatter about zero are log ratios. */
export function describeValues(tracks: Track[], { names, signals, pos, chrom }: Roles, headed: boolean): Track[] {
  const name = tracks[0].quantity?.name ?? "";
  const genomic = chrom !== undefined;
  const values = concatenate(tracks.map((track) => track.values));
  const middle = select(values, values.length >> 1);
  const logRatio =
    isNamed(name, "logRatio") || (genomic && values.some((value) => value < 0) && Math.abs(middle) < 1.5);
  const ofSample =
    genomic &&
    names.includes(name) &&
    !isGeneric(name) &&
    (signals.length > 1 || logRatio) &&
    !isNamed(name, "logRatio");
  const axes = {
    position: headed ? (names[pos ?? -1] ?? "") : "",
    value: ofSample || name === "value" ? "" : name,
    genomic,
    logRatio,
  };
  return tracks.map((track) => ({ ...track, quantity: { name, median: middle }, axes }));
}
