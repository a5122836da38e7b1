// One sample's chromosomes laid end to end, as the figures of tracks draw them.

import { groupBy } from "../../base/lists.ts";
import { median, sortedQuantile } from "../../base/statistics.ts";
import { clamp } from "../../base/vector.ts";
import { GrowingArray } from "../../io/growing.ts";
import { clockOf, positionOf } from "../../io/table/index.ts";
import type { Field, ResultTable, Row, RowOf } from "../../io/tables.ts";
import { type Axes, wideGap } from "../../io/tracks/index.ts";
import type { SavedRun } from "../../runs/folder/saved-run.ts";
import { layer, type Spec } from "../chart.ts";
import { thin } from "../thin.ts";
import { AXES, axesIn } from "./axes.ts";

/** A log ratio below this is a bin with hardly any reads. */
const LOWEST_LOG_RATIO = -5;
/** Probes are clumped if they fill under this share of the pixels that they could. */
const CLUMPED = 0.25;
/** Fewer clumps than this, with no genes, are just gaps. */
const FEWEST_CLUMPS = 5;

/** The cells that a table of probes must have, to be drawn. */
type ProbeRow = {
  sample: string;
  chrom: string;
  pos: Field;
  observed: number;
  estimate: number;
  baseline?: number;
  gene?: string;
};

interface Chromosome {
  name: string;
  /** The index of its first probe. */
  first: number;
  /** What is added to its positions. */
  offset: number;
}

/** A run of probes, from `first` to `last`, with no wide gap in it. */
export interface Stretch {
  first: number;
  last: number;
}

export class Genome {
  readonly chromosomes: Chromosome[] = [];
  private readonly columns = {
    x: new GrowingArray(),
    observed: new GrowingArray(),
    estimate: new GrowingArray(),
    baseline: new GrowingArray(),
  };
  /** Each run of probes that have one gene's name. */
  readonly genes: { name: string; first: number }[] = [];
  clock: ReturnType<typeof clockOf>;
  /** Whether x counts the probes, and is not their position. */
  inProbeOrder = false;

  /** Runs that were saved without their axes have them guessed from the numbers. */
  constructor(readonly axes: Axes | undefined) {}

  get x(): Float64Array {
    return this.columns.x.values;
  }
  get observed(): Float64Array {
    return this.columns.observed.values;
  }
  get estimate(): Float64Array {
    return this.columns.estimate.values;
  }

  get baseline(): Float64Array {
    return this.columns.baseline.values;
  }

  /** A track with no chromosomes is put on chromosome 1, and its positions are mostly small. */
  get isGenomic(): boolean {
    if (this.axes) return this.axes.genomic && !this.clock;
    return !this.clock && (this.chromosomes.some(({ name }) => name !== "1") || this.x[this.x.length - 1] >= 1e5);
  }

  add(row: ProbeRow): void {
    const { x, observed, estimate } = this.columns;
    const position = positionOf(row.pos);
    let here = this.chromosomes.at(-1);
    if (here?.name !== row.chrom) {
      here = { name: row.chrom, first: x.length, offset: here ? x.values[x.length - 1] + 1 - position : 0 };
      this.chromosomes.push(here);
      this.clock = clockOf(String(row.pos));
    }
    if (row.gene !== undefined && row.gene !== this.genes.at(-1)?.name)
      this.genes.push({ name: row.gene, first: x.length });
    x.push(here.offset + position);
    observed.push(row.observed);
    estimate.push(row.estimate);
    this.columns.baseline.push(row.baseline ?? 0);
  }

  /** The level that is neither gain nor loss: zero for log ratios, and otherwise the median. */
  neutral(): { level: number; isLogRatio: boolean } {
    const middle = median(this.observed);
    const isLogRatio =
      this.axes?.logRatio ?? (this.isGenomic && Math.abs(middle) < 1.5 && this.observed.some((value) => value < 0));
    return { level: isLogRatio ? 0 : middle, isLogRatio };
  }

  /** The amplicons of a panel lie in clumps too narrow to see on an axis of this many pixels. They are then laid out in their order. */
  spreadOut(width: number): void {
    const { x } = this;
    const pixels = new Set<number>();
    for (const place of x) pixels.add(Math.round((width * (place - x[0])) / (x[x.length - 1] - x[0])));
    const clumps = this.genes.length > 1 || this.stretches().length >= FEWEST_CLUMPS;
    this.inProbeOrder = this.isGenomic && clumps && pixels.size < CLUMPED * Math.min(x.length, width);
    if (this.inProbeOrder) for (let i = 0; i < x.length; i++) x[i] = i + 1;
  }

  stretches(): Stretch[] {
    const { x, chromosomes } = this;
    const firsts = chromosomes.flatMap(({ first }, c) => {
      const own = x.subarray(first, chromosomes[c + 1]?.first);
      const wide = wideGap(own);
      const found = [first];
      for (let k = 1; k < own.length; k++) if (own[k] - own[k - 1] > wide) found.push(first + k);
      return found;
    });
    return firsts.map((first, j) => ({ first, last: (firsts[j + 1] ?? x.length) - 1 }));
  }

  /** The range to draw: these levels, or the probes' running median, and the scatter about them, but no dropouts. */
  range(given?: number[]): [low: number, high: number] {
    const { level, isLogRatio } = this.neutral();
    const { observed } = this;
    const levels = given ?? observed.map((_, i) => median(observed.subarray(Math.max(i - 2, 0), i + 3)));
    const misses = observed.map((value, i) => Math.abs(value - observed[i - 1]) / Math.SQRT2 || 0).sort();
    const usual = misses.filter((miss) => miss <= (12 * sortedQuantile(misses, 0.8) || Infinity));
    const margin = Math.max(1.3 * sortedQuantile(usual, 0.995), 3.5 * sortedQuantile(usual, 0.8));
    const shown = Float64Array.from(levels).filter(
      (value) => Number.isFinite(value) && !(isLogRatio && value < LOWEST_LOG_RATIO && margin < 3),
    );
    const [low, high] = [Math.min, Math.max].map((pick) => shown.reduce((a, b) => pick(a, b), level));
    const near = observed.filter((value) => value >= low - margin && value <= high + margin);
    const least = near.reduce((a, b) => Math.min(a, b), low);
    const most = near.reduce((a, b) => Math.max(a, b), high);
    const room = 0.07 * (most - least) || Math.abs(level) || 1;
    return [least - room, most + room];
  }

  /** The probes as a grey cloud, and those beyond the range as arrowheads at its edge. */
  cloud(x: Spec, y: Spec, [low, high]: [number, number], buckets: number): Spec[] {
    const { observed, x: places } = this;
    const stride = Math.ceil(observed.length / (5 * buckets));
    const even = Array.from({ length: Math.ceil(observed.length / stride) }, (_, k) => k * stride);
    const drawn = [...new Set([...even, ...thin(observed, buckets / 2)])];
    const rows = (test: (value: number) => boolean): Row[] =>
      drawn.filter((i) => test(observed[i])).map((i) => ({ x: places[i], y: clamp(observed[i], low, high) }));
    const arrowheads = (shape: string, beyond: Row[]): Spec[] =>
      beyond.length > 0
        ? [layer(beyond, { type: "point", shape, filled: true, size: 36, color: "#333", opacity: 1 }, { x, y })]
        : [];
    return [
      layer(
        rows((value) => value >= low && value <= high),
        { type: "circle", size: observed.length < 1500 ? 12 : 5, color: "#999", opacity: 0.55 },
        { x, y },
      ),
      ...arrowheads(
        "triangle-down",
        rows((value) => value < low),
      ),
      ...arrowheads(
        "triangle-up",
        rows((value) => value > high),
      ),
    ];
  }
}

/** Pages of this many samples keep each picture a size that can be opened. */
const SAMPLES_ON_A_PAGE = 8;

export interface Page {
  /** The stem of its files. */
  name: string;
  /** Which samples it has, if not all. */
  note: string | undefined;
  /** Each sample, with its number, split by `by`. */
  samples: { sample: string; number: number; genomes: Map<string, Genome> }[];
}

/** Reads a run's table of probes, with a genome for each sample and each value of `by`. */
export function readPages<Table extends ResultTable>(
  run: SavedRun,
  table: Table,
  by: (row: RowOf<Table>) => string,
): Page[] {
  const axes = new Map(run.rowsIfAny(AXES).map((row) => [row.sample, axesIn(row)]));
  const samples = new Map<string, Map<string, Genome>>();
  run.forEachRow(table, (cells) => {
    const row = cells as RowOf<Table> & ProbeRow;
    const genomes = samples.get(row.sample) ?? new Map<string, Genome>();
    const genome = genomes.get(by(row)) ?? new Genome(axes.get(row.sample));
    if (genome.x.length === 0) samples.set(row.sample, genomes.set(by(row), genome));
    genome.add(row);
  });
  const all = [...samples].map(([sample, genomes], number) => ({ sample, number, genomes }));
  return groupBy(all, ({ number }) => Math.floor(number / SAMPLES_ON_A_PAGE)).map((own, k, { length }) => ({
    name: k > 0 ? `tracks-${k + 1}` : "tracks",
    note: length > 1 ? `Samples ${own[0].number + 1} to ${own[0].number + own.length} of ${all.length}` : undefined,
    samples: own,
  }));
}
