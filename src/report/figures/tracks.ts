// Figures of signals along their length: snp and segment.
import { GrowingArray } from "../../io/growing.ts";
import { type Row, significant } from "../../io/tables.ts";
import { sum } from "../../numerics/vector.ts";
import type { SavedRun } from "../saved-run.ts";
import { axis, colourOf, distinct, type Figure, INK, layer, layout, panel, type Spec, tidyLabel } from "./chart.ts";
import { thin } from "./thin.ts";

const MOST_SAMPLES = 8;
const FIELDS = ["x", "observed", "estimate", "std"] as const;

/** One sample's chromosomes, laid end to end. */
class Genome {
  readonly columns = Object.fromEntries(FIELDS.map((field) => [field, new GrowingArray()])) as Record<
    (typeof FIELDS)[number],
    GrowingArray
  >;
  readonly chromosomes: { name: string; start: number; end: number; offset: number }[] = [];

  add(row: Row): void {
    let here = this.chromosomes.at(-1);
    if (here?.name !== String(row.chrom)) {
      const start = here ? here.end + 1 : Number(row.pos);
      here = { name: String(row.chrom), start, end: start, offset: start - Number(row.pos) };
      this.chromosomes.push(here);
    }
    here.end = here.offset + Number(row.pos);
    for (const field of FIELDS) this.columns[field].push(field === "x" ? here.end : Number(row[field] ?? 0));
  }

  /** Rows thinned to keep the extremes of one field. */
  rows(field: "observed" | "estimate", buckets: number): Row[] {
    const [x, values, std] = [this.columns.x.values, this.columns[field].values, this.columns.std.values];
    return thin(values, buckets).map((i) => ({
      x: x[i],
      y: values[i],
      low: values[i] - 2 * std[i],
      high: values[i] + 2 * std[i],
    }));
  }

  /** The position axis, and the layers that name the chromosomes if there are several. */
  frame(width: number, height: number): { x: Spec; layers: Spec[] } {
    const { chromosomes } = this;
    const domain = [chromosomes[0].start, chromosomes[chromosomes.length - 1].end];
    const scale = { domain, nice: false };
    if (chromosomes.length === 1)
      return {
        x: axis("x", `position on chromosome ${tidyLabel(chromosomes[0].name).replace(/^chr/i, "")}`, scale, {
          format: "~s",
          tickCount: width / 70,
          grid: false,
        }),
        layers: [],
      };
    const x = axis("x", "chromosome", scale, { labels: false, ticks: false, grid: false, titlePadding: 18 });
    const named = chromosomes.map(({ name, start, end }) => ({
      x: (start + end) / 2,
      name: tidyLabel(name.replace(/^chr/i, "")),
      room: (width * (end - start)) / (domain[1] - domain[0]),
    }));
    const borders = layer(
      chromosomes.slice(1, 200).map(({ start }) => ({ x: start })),
      { type: "rule", color: "#ddd" },
      { x },
    );
    const names = layer(
      named.filter(({ name, room }) => room > 6.5 * name.length),
      { type: "text", fontSize: 9, y: height + 9 },
      { x, text: { field: "name" } },
    );
    return { x, layers: [borders, names] };
  }
}

/** The first few samples, each split by `by`. */
function readGenomes(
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

const cloud = (rows: Row[], x: Spec, y: Spec): Spec =>
  layer(rows, { type: "circle", size: 6, color: "#999", opacity: 0.6 }, { x, y });
export const trace = (rows: Row[], x: Spec, y: Spec, color: string): Spec =>
  layer(rows, { type: "line", color, strokeWidth: 1.4 }, { x, y });
export const doubt = (rows: Row[], x: Spec, y: Spec): Spec =>
  layer(rows, { type: "area", color: INK, opacity: 0.3 }, { x, y: { ...y, field: "low" }, y2: { field: "high" } });

export function snpFigures(run: SavedRun): Figure[] {
  const summary = run.rows("summary.csv");
  const { samples, note } = readGenomes(run, (row) => String(row.solver));
  const solvers = distinct(summary.map((row) => String(row.solver)));
  const panels = [...samples].flatMap(([sample, genomes]) =>
    [...genomes].map(([solver, genome], k) => {
      const own = summary.filter((row) => row.sample === sample && row.solver === solver);
      const parameters = distinct(
        own.map((row) =>
          String(row.parameters)
            .replace("noiseVariance", "\u0394")
            .replace("lambda", "\u03bb")
            .replace("sigma0", "\u03c3\u2080")
            .replace(/0\.0000\d+/, (tiny) => Number(tiny).toExponential()),
        ),
      );
      const seconds = significant(sum(own.map((row) => Number(row.seconds))), 2);
      const title = [
        `${solver}${run.isNew(solver) ? " *" : ""}, ${own.some((row) => row.status === "diverged") ? "diverged" : `${seconds} s`}`,
        parameters.length > 1 ? "parameters by chromosome" : parameters[0] || "no parameters",
      ];
      const { x, layers } = genome.frame(200, 130);
      const y = axis("y", k === 0 ? tidyLabel(sample) : null);
      return panel(
        title,
        [
          ...layers,
          cloud(genome.rows("observed", 200), x, y),
          trace(genome.rows("estimate", 200), x, y, colourOf(run.usualLabel(solver))),
        ],
        200,
        130,
      );
    }),
  );
  const { data, mOverN } = run.manifest.config;
  const title = `${data === undefined ? "A simulated track" : "Tracks"} recovered from M/N = ${mOverN}`;
  const footnote = solvers.some((solver) => run.isNew(solver)) ? "* not from the paper" : undefined;
  return [
    {
      name: "tracks",
      caption: "The observed probes (grey) and each solver's estimate from their compressed measurements.",
      spec: layout(title, [note, footnote], panels, solvers.length),
    },
  ];
}

export function segmentFigures(run: SavedRun): Figure[] {
  const segments = run.rows("segments.seg");
  const { samples, note } = readGenomes(run, () => "");
  const panels = [...samples].flatMap(([sample, genomes]) =>
    [...genomes.values()].map((genome) => {
      const { x, layers } = genome.frame(820, 200);
      const y = axis("y", null);
      const offsets = new Map(genome.chromosomes.map(({ name, offset }) => [name, offset]));
      const calls = segments
        .filter((row) => row.ID === sample)
        .slice(0, 5000)
        .map((row) => {
          const offset = offsets.get(String(row.chrom)) ?? 0;
          return { x: offset + Number(row["loc.start"]), end: offset + Number(row["loc.end"]), y: row["seg.mean"] };
        });
      const estimate = genome.rows("estimate", 800);
      const means = layer(
        calls,
        { type: "rule", color: "#d55e00", strokeWidth: 2, strokeCap: "square", clip: true },
        { x, x2: { field: "end" }, y },
      );
      return panel(
        sample,
        [
          ...layers,
          cloud(genome.rows("observed", 800), x, y),
          doubt(estimate, x, y),
          trace(estimate, x, y, INK),
          means,
        ],
        820,
        200,
      );
    }),
  );
  return [
    {
      name: "tracks",
      caption: "The probes along the genome, the denoised level, and the segments called.",
      spec: layout(
        "Segmentation",
        ["Grey: probes. Blue: estimate, with two standard deviations. Orange: segment means", note],
        panels,
        1,
      ),
    },
  ];
}
