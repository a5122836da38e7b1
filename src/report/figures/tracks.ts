// The figure of snp: each solver's estimate along the track.

import { type Row, significant } from "../../io/tables.ts";
import { sum } from "../../numerics/vector.ts";
import type { SavedRun } from "../saved-run.ts";
import { axis, colourOf, distinct, type Figure, layer, layout, panel, type Spec, tidyLabel } from "./chart.ts";
import type { Genome } from "./genome.ts";
import { readGenomes } from "./genome.ts";
import { thin } from "./thin.ts";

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
      // The panels of one sample share a range, which no solver's failure can stretch.
      const range = genome.range();
      const y = axis("y", k === 0 ? tidyLabel(sample) : null, { domain: range, nice: false });
      return panel(
        title,
        [...layers, ...genome.cloud(x, y, range, 200), steps(genome, x, y, colourOf(run.usualLabel(solver)))],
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
