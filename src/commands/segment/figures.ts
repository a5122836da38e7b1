// The figure of segment: each sample's probes, and its segments as flat steps.

import { groupBy } from "../../base/lists.ts";
import { significant } from "../../base/rounding.ts";
import { clamp } from "../../base/vector.ts";
import type { Row } from "../../io/tables.ts";
import { axis, type Figure, layer, layout, panel, type Spec } from "../../report/chart.ts";
import { tidyLabel } from "../../report/labels.ts";
import { thin } from "../../report/thin.ts";
import { frameOf } from "../../report/tracks/frame.ts";
import { type Genome, readPages } from "../../report/tracks/genome.ts";
import type { SavedRun } from "../../runs/folder/saved-run.ts";
import { PROBES, SEGMENTS, type SegmentRow } from "./tables.ts";

const WIDTH = 820;
const HEIGHT = 200;
const MOST_STEPS = 20_000;
/** The colour of each kind of segment, from Okabe and Ito's colour-blind-safe set. */
const CALLS = { gain: "#d55e00", neutral: "#222222", loss: "#0072b2" };
const BASELINE = "#009e73";
/** A log ratio is neutral within this of zero. */
const MARGIN = 0.1;
/** Labels of clipped segments would overlap, past this many. */
const MOST_LABELS = 12;

/** One row for each part of a segment that lies between wide gaps. */
function stepRows(genome: Genome, segments: SegmentRow[], [low, high]: [number, number]): Row[] {
  // A step beyond the axis lies clear of its arrowheads.
  const inset = 0.03 * (high - low);
  const { x } = genome;
  const stretches = genome.stretches();
  const rows: Row[] = [];
  let next = 0;
  let here = 0;
  for (const segment of segments.slice(0, MOST_STEPS)) {
    const mean = segment["seg.mean"];
    const call = mean > MARGIN ? "gain" : mean < -MARGIN ? "loss" : "neutral";
    for (const end = Math.min(next + segment["num.mark"], x.length); next < end; ) {
      while (stretches[here].last < next) here++;
      const last = Math.min(stretches[here].last, end - 1);
      rows.push({
        x: x[next],
        end: x[last],
        y: clamp(mean, low + inset, high - inset),
        call,
        ...(mean < low || mean > high ? { clipped: significant(mean, 3) } : {}),
      });
      next = last + 1;
    }
  }
  return rows;
}

/** A segment beyond the axis is drawn at its edge, with its true mean in words. */
function clippedLabels(steps: Row[], genome: Genome, x: Spec, y: Spec): Spec[] {
  const middle = (genome.x[0] + genome.x[genome.x.length - 1]) / 2;
  const labels = steps.filter((row) => "clipped" in row).slice(0, MOST_LABELS);
  return groupBy(labels, (row) => Number(row.x) < middle).map((own) => {
    const onLeft = Number(own[0].x) < middle;
    const rows = own.map((row) => ({ x: onLeft ? row.end : row.x, y: row.y, label: `${row.clipped} (clipped)` }));
    return layer(
      rows,
      { type: "text", fontSize: 9, align: onLeft ? "left" : "right", dx: onLeft ? 8 : -8 },
      { x, y, text: { field: "label" } },
    );
  });
}

/** The steps on their baseline, as a curve through each chromosome that has one. */
function baselineCurves(genome: Genome, [low, high]: [number, number], x: Spec, y: Spec): Spec[] {
  const { estimate, baseline } = genome;
  const rows = genome.stretches().flatMap(({ first, last }, stretch) => {
    const own = baseline.subarray(first, last + 1);
    if (!own.some(Boolean)) return [];
    const fitted = own.map((value, k) => value + estimate[first + k]);
    const buckets = Math.ceil((WIDTH * own.length) / baseline.length);
    return thin(fitted, buckets).map((k) => ({ x: genome.x[first + k], y: clamp(fitted[k], low, high), stretch }));
  });
  return rows.length > 0
    ? [layer(rows, { type: "line", color: BASELINE, strokeWidth: 1.25 }, { x, y, detail: { field: "stretch" } })]
    : [];
}

function valueName(genome: Genome): string {
  const name = genome.axes?.value ?? "";
  if (name === "" || name === "log2") return genome.neutral().isLogRatio ? "log\u2082 ratio" : "value";
  return tidyLabel(name);
}

function samplePanel(sample: string, genome: Genome, segments: SegmentRow[]): Spec {
  genome.spreadOut(WIDTH);
  const { x, layers } = frameOf(genome, WIDTH, HEIGHT);
  const fitted = genome.baseline.some(Boolean) ? genome.estimate.map((level, i) => level + genome.baseline[i]) : [];
  const range = genome.range([...segments.map((row) => row["seg.mean"]), ...fitted]);
  const y = axis("y", valueName(genome), { domain: range, nice: false }, { tickCount: 6 });
  const calls = {
    field: "call",
    type: "nominal",
    title: null,
    scale: { domain: Object.keys(CALLS), range: Object.values(CALLS) },
    legend: { symbolType: "stroke", symbolStrokeWidth: 3 },
  };
  const color = genome.neutral().isLogRatio ? calls : { value: CALLS.neutral };
  const rows = stepRows(genome, segments, range);
  const steps = groupBy(rows, (row) => "clipped" in row).map((own) => {
    const stroke = "clipped" in own[0] ? { strokeDash: [1, 5] } : {};
    return layer(
      own,
      { type: "rule", strokeWidth: 2.5, strokeCap: "square", ...stroke },
      { x, x2: { field: "end" }, y, color },
    );
  });
  const marks = [
    ...layers,
    ...genome.cloud(x, y, range, 800),
    ...steps,
    ...baselineCurves(genome, range, x, y),
    ...clippedLabels(rows, genome, x, y),
  ];
  const title = { text: tidyLabel(sample), fontSize: 13, anchor: "start", frame: "group" };
  return { ...panel(undefined, marks, WIDTH, HEIGHT), title };
}

export function* segmentFigures(run: SavedRun): Generator<Figure> {
  // Both tables list the samples in one order, though SEG cannot hold every name as it is.
  const segments = groupBy(run.rows(SEGMENTS), ({ ID }) => ID);
  for (const { name, note, samples } of readPages(run, PROBES, () => "")) {
    const genomes = samples.map((one) => [...one.genomes.values()][0]);
    const panels = samples.map(({ sample, number }, k) => samplePanel(sample, genomes[k], segments[number] ?? []));
    const calls = genomes.some((genome) => genome.neutral().isLogRatio)
      ? ` A gain or loss is a log ratio over ${MARGIN} from zero.`
      : "";
    const curve = genomes.some(({ baseline }) => baseline.some(Boolean))
      ? " The green curve is the steps on their baseline."
      : "";
    yield {
      name,
      caption: `Probes in grey, and segment means.${curve}${calls} Beyond the axis, probes are arrowheads and segments are dotted.`,
      spec: note ? layout(note, [], panels, 1) : { concat: panels, columns: 1 },
    };
  }
}
