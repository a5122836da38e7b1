// One sample's chromosomes laid end to end, as the figures of tracks draw them.
import { GrowingArray } from "../../io/growing.ts";
import type { Row } from "../../io/tables.ts";
import { clockOf, looksLinear, positionOf, wideGap } from "../../io/tracks/index.ts";
import { median, sortedQuantile } from "../../numerics/statistics.ts";
import { clamp } from "../../numerics/vector.ts";
import type { SavedRun } from "../saved-run.ts";
import { axis, layer, type Spec, tidyLabel } from "./chart.ts";
import { thin } from "./thin.ts";

const MOST_SAMPLES = 8;
/** A log ratio below this is a bin with hardly any reads. */
const LOWEST_LOG_RATIO = -5;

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
  private readonly columns = { x: new GrowingArray(), observed: new GrowingArray(), estimate: new GrowingArray() };
  private clock: ReturnType<typeof clockOf>;

  get x(): Float64Array {
    return this.columns.x.values;
  }
  get observed(): Float64Array {
    return this.columns.observed.values;
  }
  get estimate(): Float64Array {
    return this.columns.estimate.values;
  }

  /** A track with no chromosomes is put on chromosome 1, and its positions are mostly small. */
  get isGenomic(): boolean {
    return !this.clock && (this.chromosomes.some(({ name }) => name !== "1") || this.x[this.x.length - 1] >= 1e5);
  }

  add(row: Row): void {
    const { x, observed, estimate } = this.columns;
    const position = positionOf(row.pos);
    let here = this.chromosomes.at(-1);
    if (here?.name !== String(row.chrom)) {
      here = { name: String(row.chrom), first: x.length, offset: here ? x.values[x.length - 1] + 1 - position : 0 };
      this.chromosomes.push(here);
      this.clock = clockOf(String(row.pos));
    }
    x.push(here.offset + position);
    observed.push(Number(row.observed));
    estimate.push(Number(row.estimate));
  }

  /** The level that is neither gain nor loss: zero for log ratios, and otherwise the median. */
  neutral(): { level: number; isLogRatio: boolean } {
    const middle = median(this.observed);
    const isLogRatio =
      Math.abs(middle) < 1.5 && this.observed.some((value) => value < 0) && !looksLinear([{ values: this.observed }]);
    return { level: isLogRatio ? 0 : middle, isLogRatio };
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
    const usual = misses.filter((miss) => miss <= 12 * sortedQuantile(misses, 0.8));
    const margin = Math.max(1.3 * sortedQuantile(usual, 0.995), 3.5 * sortedQuantile(usual, 0.8));
    const shown = Float64Array.from(levels).filter(
      (value) => Number.isFinite(value) && !(isLogRatio && value < LOWEST_LOG_RATIO && margin < 3),
    );
    const [low, high] = [Math.min, Math.max].map((pick) => shown.reduce((a, b) => pick(a, b), level));
    const near = observed.filter((value) => value >= low - margin && value <= high + margin);
    const [least, most] = [near.reduce((a, b) => Math.min(a, b), low), near.reduce((a, b) => Math.max(a, b), high)];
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

  /** The position axis, and the layers that name the chromosomes if there are several. */
  frame(width: number, height: number): { x: Spec; layers: Spec[] } {
    const { chromosomes, clock, x: places } = this;
    const domain = [places[0], places[places.length - 1]];
    const scale = { domain, nice: false };
    const ticks = { tickCount: width / 80, grid: false };
    if (clock && chromosomes.length === 1) {
      const format = clock === "time" ? { format: "%H:%M:%S" } : {};
      return {
        x: {
          ...axis("x", clock === "date" ? "date" : "time", { ...scale, type: "utc" }, { ...ticks, ...format }),
          type: "temporal",
        },
        layers: [],
      };
    }
    if (chromosomes.length === 1) {
      const { name } = chromosomes[0];
      const title = !this.isGenomic ? "position" : `position on chromosome ${tidyLabel(name).replace(/^chr/i, "")}`;
      return { x: axis("x", title, scale, { ...ticks, format: domain[1] < 1e5 ? "~f" : "~s" }), layers: [] };
    }
    const x = axis("x", "chromosome", scale, { labels: false, ticks: false, grid: false, titlePadding: 18 });
    const named = chromosomes.map(({ name, first }, c) => {
      const [start, end] = [places[first], places[(chromosomes[c + 1]?.first ?? places.length) - 1]];
      return {
        x: (start + end) / 2,
        name: tidyLabel(name.replace(/^chr/i, "")),
        room: (width * (end - start)) / (domain[1] - domain[0]),
      };
    });
    const borders = layer(
      chromosomes.slice(1, 200).map(({ first }) => ({ x: places[first] })),
      { type: "rule", color: "#ddd" },
      { x },
    );
    const names = layer(
      named.filter(({ name, room }) => room > 5.5 * name.length),
      { type: "text", fontSize: 9, y: height + 9 },
      { x, text: { field: "name" } },
    );
    return { x, layers: [borders, names] };
  }
}

/** The first few samples, each split by `by`. */
export function readGenomes(
  run: SavedRun,
  by: (row: Row) => string,
): { samples: Map<string, Map<string, Genome>>; note: string | undefined } {
  const samples = new Map<string, Map<string, Genome>>();
  let more = false;
  run.forEachRow("tracks.csv", (row) => {
    const sample = String(row.sample);
    if (!samples.has(sample) && samples.size < MOST_SAMPLES) samples.set(sample, new Map());
    const genomes = samples.get(sample);
    more ||= !genomes;
    if (genomes && !genomes.has(by(row))) genomes.set(by(row), new Genome());
    genomes?.get(by(row))?.add(row);
  });
  return { samples, note: more ? `The first ${MOST_SAMPLES} samples; --column picks others` : undefined };
}
