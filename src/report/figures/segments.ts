// The figure of segment: each sample's probes, and its segments as flat steps.
import { groupBy, type Row } from "../../io/tables.ts";
import { clamp } from "../../numerics/vector.ts";
import type { SavedRun } from "../saved-run.ts";
import { axis, type Figure, layer, layout, panel, type Spec, tidyLabel } from "./chart.ts";
import { type Genome, readGenomes } from "./genome.ts";

const [WIDTH, HEIGHT] = [820, 200];
const MOST_STEPS = 20_000;
/** From Okabe and Ito's colour-blind-safe set. */
const CALLS = { gain: "#d55e00", neutral: "#222222", loss: "#0072b2" };
/** A level is neutral within this of zero on the log2 scale, or within this share of the median on a linear one. */
const [LOG_MARGIN, LINEAR_MARGIN] = [0.1, 0.07];

/** One row for each part of a segment that lies between wide gaps. */
function stepRows(genome: Genome, segments: Row[], [low, high]: [number, number]): Row[] {
  const { level, isLogRatio } = genome.neutral();
  const margin = isLogRatio ? LOG_MARGIN : Math.min(LINEAR_MARGIN * Math.abs(level), 0.1 * (high - low));
  // A step beyond the axis lies clear of its arrowheads.
  const inset = 0.03 * (high - low);
  const { x } = genome;
  const stretches = genome.stretches();
  const rows: Row[] = [];
  let [next, here] = [0, 0];
  for (const segment of segments.slice(0, MOST_STEPS)) {
    const mean = Number(segment["seg.mean"]);
    const call = mean > level + margin ? "gain" : mean < level - margin ? "loss" : "neutral";
    for (const end = Math.min(next + Number(segment["num.mark"]), x.length); next < end; ) {
      while (stretches[here].last < next) here++;
      const last = Math.min(stretches[here].last, end - 1);
      rows.push({ x: x[next], end: x[last], y: clamp(mean, low + inset, high - inset), call });
      next = last + 1;
    }
  }
  return rows;
}

function samplePanel(sample: string, genome: Genome, segments: Row[]): Spec {
  const { x, layers } = genome.frame(WIDTH, HEIGHT);
  const range = genome.range(segments.map((row) => Number(row["seg.mean"])));
  const y = axis(
    "y",
    genome.neutral().isLogRatio && genome.isGenomic ? "log\u2082 ratio" : "value",
    { domain: range, nice: false },
    { tickCount: 6 },
  );
  const color = {
    field: "call",
    type: "nominal",
    title: null,
    scale: { domain: Object.keys(CALLS), range: Object.values(CALLS) },
    legend: { symbolType: "stroke", symbolStrokeWidth: 3 },
  };
  const steps = layer(
    stepRows(genome, segments, range),
    { type: "rule", strokeWidth: 2.5, strokeCap: "square" },
    { x, x2: { field: "end" }, y, color },
  );
  const title = { text: tidyLabel(sample), fontSize: 13, anchor: "start", frame: "group" };
  return { ...panel(undefined, [...layers, ...genome.cloud(x, y, range, 800), steps], WIDTH, HEIGHT), title };
}

export function segmentFigures(run: SavedRun): Figure[] {
  // Both tables list the samples in one order, though SEG cannot hold every name as it is.
  const segments = groupBy(run.rows("segments.seg"), ({ ID }) => ID);
  const { samples, note } = readGenomes(run, () => "");
  const panels = [...samples].map(([sample, genomes], k) =>
    samplePanel(sample, [...genomes.values()][0], segments[k] ?? []),
  );
  return [
    {
      name: "tracks",
      caption: `Probes in grey, and segment means. A gain or loss is over ${LOG_MARGIN} from zero for log ratios, and otherwise clear of the median. Arrowheads mark probes beyond the axis.`,
      spec: note ? layout(note, [], panels, 1) : { concat: panels, columns: 1 },
    },
  ];
}
