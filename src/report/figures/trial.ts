// One trial: x beside its estimate.

import type { Row } from "../../io/tables.ts";
import type { SavedRun } from "../../runs/folder/saved-run.ts";
import { axis, type Figure, INK, layer, layout, panel, setupOf, tidyLabel, trace } from "./chart.ts";
import { thin } from "./thin.ts";

const BUCKETS = 1000;

export function trialFigure(run: SavedRun, row: Row, truth: Float64Array, estimate: Float64Array): Figure {
  const points = (values: Float64Array): Row[] => thin(values, BUCKETS).map((i) => ({ x: i + 1, y: values[i] }));
  const x = axis("x", "entry of x", { domain: [1, truth.length], nice: false }, { grid: false });
  const [y, error] = ["x", "estimate - x"].map((title) => axis("y", title, {}, { format: ".4~g" }));
  const panels = [
    panel(
      undefined,
      [
        layer(points(truth), { type: "line", color: "#bbb", strokeWidth: 4 }, { x, y }),
        trace(points(estimate), x, y, INK),
      ],
      620,
      240,
    ),
    panel(undefined, [trace(points(estimate.map((value, i) => value - truth[i])), x, error, INK)], 620, 100),
  ];
  const notes = [
    `${setupOf(run)}; M = ${row.m}, ${row.jumps} jumps`,
    `Grey: x. Blue: the estimate after ${row.iterations} iterations (${row.status}), at ${row.nmse_db} dB`,
  ];
  const title = `${tidyLabel(row.solver)}, trial ${row.trial}`;
  return { name: "trial", caption: title, spec: layout(title, notes, panels, 1) };
}
