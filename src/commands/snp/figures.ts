// The figure of snp: each solver's estimate along the track.

import { distinct } from "../../base/lists.ts";
import { significant } from "../../base/rounding.ts";
import { sum } from "../../base/vector.ts";
import type { Row } from "../../io/tables.ts";
import { axis, type Figure, INK, layer, layout, panel, type Spec } from "../../report/chart.ts";
import { tidyLabel } from "../../report/labels.ts";
import { STAR_NOTE } from "../../report/legend.ts";
import { thin } from "../../report/thin.ts";
import { frameOf } from "../../report/tracks/frame.ts";
import { type Genome, type Page, readPages } from "../../report/tracks/genome.ts";
import type { SavedRun } from "../../runs/folder/saved-run.ts";
import { isNotFromPaper, styleOf, usualLabelIn } from "../../simulation/labels.ts";
import { ESTIMATES, REFERENCE_SEGMENTS, type ReferenceRow, SNP_SUMMARY, type SummaryRow } from "./tables.ts";

/** Flat between probes, and broken at wide gaps. */
function steps(genome: Genome, x: Spec, y: Spec, color: string): Spec {
  const { x: places, estimate } = genome;
  const rows = genome.stretches().flatMap(({ first, last }, stretch) => {
    const buckets = Math.ceil((200 * (last + 1 - first)) / places.length);
    return thin(estimate.subarray(first, last + 1), buckets).map(
      (k): Row => ({ x: places[first + k], y: estimate[first + k], stretch }),
    );
  });
  return layer(
    rows,
    { type: "line", interpolate: "step", color, strokeWidth: 1.4, clip: true },
    { x, y, detail: { field: "stretch" } },
  );
}

/** The segments of the uncompressed track, each from its first probe to its last. */
function referenceSteps({ chromosomes, x: places }: Genome, segments: ReferenceRow[], x: Spec, y: Spec): Spec {
  const firsts = new Map(chromosomes.map(({ name, first }) => [name, first]));
  const rows = segments.map(({ chrom, first_probe: first, last_probe: last, level }) => {
    const [from, to] = [first, last].map((probe) => places[(firsts.get(chrom) ?? 0) + probe - 1]);
    return { x: from, x2: to, y: level };
  });
  return layer(rows, { type: "rule", color: "#000", strokeWidth: 1, clip: true }, { x, x2: { field: "x2" }, y });
}

/** What to draw when the probes have been left out of a run that is shared. */
function rangeAbout(segments: ReferenceRow[]): [number, number] {
  const levels = segments.map(({ level }) => level);
  const low = Math.min(...levels);
  const high = Math.max(...levels);
  const room = 0.5 * (high - low) || 1;
  return [low - room, high + room];
}

function pageFigure(
  run: SavedRun,
  { name, note, samples }: Page,
  summary: SummaryRow[],
  reference: ReferenceRow[],
): Figure {
  const solvers = distinct(summary.map((row) => row.solver));
  const withheld = samples.every(({ genomes }) =>
    [...genomes.values()].every(({ observed }) => observed.every(Number.isNaN)),
  );
  const panels = samples.flatMap(({ sample, genomes }) =>
    [...genomes].map(([solver, genome], k) => {
      const own = summary.filter((row) => row.sample === sample && row.solver === solver);
      const parameters = distinct(
        own.map((row) =>
          row.parameters
            .replace("noiseVariance", "\u0394")
            .replace("lambda", "\u03bb")
            .replace("sigma0", "\u03c3\u2080")
            .replace(/0\.0000\d+/, (tiny) => Number(tiny).toExponential()),
        ),
      );
      const seconds = significant(sum(own.map((row) => row.seconds)), 2);
      const title = [
        `${solver}${isNotFromPaper(run, solver) ? " *" : ""}, ${own.some((row) => row.status === "diverged") ? "diverged" : `${seconds} s`}`,
        parameters.length > 1 ? "parameters by chromosome" : parameters[0] || "no parameters",
      ];
      const { x, layers } = frameOf(genome, 200, 130);
      // The panels of one sample share a range, which no solver's failure can stretch.
      const segments = reference.filter((row) => row.sample === sample);
      const range = withheld ? rangeAbout(segments) : genome.range();
      const y = axis("y", k === 0 ? tidyLabel(sample) : null, { domain: range, nice: false });
      return panel(
        title,
        [
          ...layers,
          ...(withheld ? [] : genome.cloud(x, y, range, 200)),
          referenceSteps(genome, segments, x, y),
          steps(genome, x, y, styleOf(usualLabelIn(run, solver))?.colour ?? INK),
        ],
        200,
        130,
      );
    }),
  );
  const { data, mOverN } = run.manifest.config;
  const title = `${data === undefined ? "A simulated track" : "Tracks"} recovered from M/N = ${mOverN}`;
  const footnote = solvers.some((solver) => isNotFromPaper(run, solver)) ? STAR_NOTE : undefined;
  const key = [
    withheld ? "The probes are withheld, and positions only count them" : "Grey: the probes",
    ...(reference.length > 0 ? ["black: the segments of the uncompressed track"] : []),
  ].join("; ");
  return {
    name,
    caption: "Each solver's estimate of a track from its compressed measurements, for the first draw of H.",
    spec: layout(title, [key, note, footnote], panels, solvers.length),
  };
}

export function* snpFigures(run: SavedRun): Generator<Figure> {
  const summary = run.rows(SNP_SUMMARY);
  const reference = run.rowsIfAny(REFERENCE_SEGMENTS);
  for (const page of readPages(run, ESTIMATES, (row) => row.solver)) yield pageFigure(run, page, summary, reference);
}
