// The figures of se: the predicted threshold, and the predicted error.

import { axis, type Figure, layer, layout, lines, markers, panel } from "../../report/chart.ts";
import type { SavedRun } from "../../runs/folder/saved-run.ts";
import { traceFigure } from "../../simulation/figures/cases.ts";
import { criterionOf, legendFor, RATE, SPARSITY, setupOf } from "../../simulation/figures/legend.ts";
import { MEASURED, PREDICTED } from "./tables.ts";

export function evolutionFigures(run: SavedRun): Figure[] {
  const predicted = run.rows(PREDICTED);
  const legend = legendFor(run, predicted);
  const measured = legend.tag(run.rowsIfAny(MEASURED).filter(({ fit }) => fit === "ok"));
  const x = axis("m_over_n", RATE, { domain: [0, 1] });
  const y = axis("k_over_m", SPARSITY, { domain: [0, 1] });
  const layers = [
    lines(legend.tag(predicted), x, y, legend),
    layer(
      measured,
      { type: "rule" },
      { x, y: { ...y, field: "ci_low" }, y2: { field: "ci_high" }, color: legend.color },
    ),
    markers(measured.length > 0 ? measured : legend.tag(predicted), x, y, legend),
  ];
  const key =
    measured.length > 0
      ? `Lines: predicted. Marks: measured at N = ${run.manifest.config.measuredN}, with 95 % intervals`
      : undefined;
  return [
    {
      name: "curve",
      caption: "The threshold that state evolution predicts for long signals.",
      spec: layout(
        "State evolution",
        [key, key && criterionOf(run), legend.footnote],
        [panel(undefined, layers, 460, 380)],
        1,
      ),
    },
    traceFigure(run, "Predicted error", [setupOf(run)]),
  ];
}
