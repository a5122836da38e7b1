// One trial: x beside its estimate.

import type { Row } from "../../io/tables.ts";
import { pixelsOf } from "../../io/thumbnail.ts";
import { axis, type Figure, INK, layer, layout, panel, trace } from "../../report/chart.ts";
import { tidyLabel } from "../../report/labels.ts";
import { errorScale, greyNote, greyPanel, rangeOf, SIDE } from "../../report/pictures.ts";
import { thin } from "../../report/thin.ts";
import type { SavedRun } from "../../runs/folder/saved-run.ts";
import type { TrialRow } from "../tables.ts";
import type { TrialPictures } from "../trial.ts";
import { setupOf } from "./legend.ts";

const BUCKETS = 1000;

export function trialFigure(run: SavedRun, row: TrialRow, truth: Float64Array, estimate: Float64Array): Figure {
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

export function imageTrialFigure(run: SavedRun, row: TrialRow, { truth, estimate, error }: TrialPictures): Figure {
  const grey = rangeOf(pixelsOf(truth));
  const panels = [
    greyPanel(["x"], truth, grey, 2 * SIDE),
    greyPanel(["estimate"], estimate, grey, 2 * SIDE),
    greyPanel(["size of the error"], error, errorScale(grey), 2 * SIDE),
  ];
  const notes = [
    `${setupOf(run)}; M = ${row.m}; ${row.iterations} iterations (${row.status}), ${row.nmse_db} dB`,
    greyNote(grey),
  ];
  const title = `${tidyLabel(row.solver)}, trial ${row.trial}`;
  return { name: "trial", caption: title, spec: layout(title, notes, panels, 3) };
}
