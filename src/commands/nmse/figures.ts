// The figures of nmse: the error against iteration, and on images.

import { groupBy } from "../../base/lists.ts";
import type { Row } from "../../io/tables.ts";
import { pixelsOf } from "../../io/thumbnail.ts";
import { type Figure, layout } from "../../report/chart.ts";
import { STAR_NOTE } from "../../report/legend.ts";
import { errorScale, greyNote, greyPanel, rangeOf } from "../../report/pictures.ts";
import { nameIn } from "../../report/style.ts";
import type { SavedRun } from "../../runs/folder/saved-run.ts";
import { traceFigure } from "../../simulation/figures/cases.ts";
import { criterionOf, settingOf, setupOf } from "../../simulation/figures/legend.ts";
import { isNotFromPaper } from "../../simulation/labels.ts";
import { PREDICTED_TRACES } from "../../simulation/theory/plan.ts";
import { sweepFigures } from "./sweep-figures.ts";
import { PICTURES, type PictureRow } from "./tables.ts";

const ofKind = (rows: PictureRow[], kind: string): PictureRow[] => rows.filter((row) => row.kind === kind);

/** A band for each case: the truth and each estimate, and under each estimate its error. */
function imagesFigure(run: SavedRun): Figure {
  const rows = run.rows(PICTURES);
  const truths = ofKind(rows, "truth").flatMap((row) => rangeOf(pixelsOf(row)));
  const grey = rangeOf(Float32Array.from(truths));
  const named = (label: string): string =>
    nameIn(run.style, label) + (!run.style && isNotFromPaper(run, label) ? " *" : "");
  const placeOf = (row: Row): string[] => [`M/N = ${row.m_over_n}`, ...settingOf(run, row)];
  const bands = groupBy(rows, placeOf).map((own) => ({
    concat: [
      greyPanel(
        [`truth, ${placeOf(own[0])[0]}`, settingOf(run, own[0]).join(", ") || " "],
        ofKind(own, "truth")[0],
        grey,
      ),
      ...ofKind(own, "estimate").map((row, k) => ({
        vconcat: [
          greyPanel([named(row.solver), `${row.nmse_db.toFixed(1)} dB`], row, grey),
          greyPanel([], ofKind(own, "error")[k], errorScale(grey)),
        ],
        spacing: 4,
      })),
    ],
    columns: 8,
    spacing: 6,
  }));
  const footnote = rows.some(({ solver }) => isNotFromPaper(run, solver)) ? STAR_NOTE : undefined;
  return {
    name: "images",
    caption:
      "The first trial of each case: the truth, each estimate with its NMSE, and under it the size of its error.",
    spec: layout("Estimates and their errors", [`${setupOf(run)}; trial 1`, greyNote(grey), footnote], bands, 1),
  };
}

export function nmseFigures(run: SavedRun): Figure[] {
  return [
    ...(run.has(PICTURES) ? [imagesFigure(run)] : []),
    ...sweepFigures(run),
    traceFigure(
      run,
      "Error against iteration",
      [`${setupOf(run)}; mean in dB, with the 10th to 90th percentile of trials`, criterionOf(run)],
      run.rowsIfAny(PREDICTED_TRACES),
    ),
  ];
}
