// The figures of nmse: the error against iteration, against noise, and on images.

import { groupBy } from "../../base/lists.ts";
import { meanInterval } from "../../base/statistics.ts";
import type { Row } from "../../io/tables.ts";
import { pixelsOf } from "../../io/thumbnail.ts";
import { axis, bars, type Figure, layout, lines, markers, reference } from "../../report/chart.ts";
import { STAR_NOTE } from "../../report/legend.ts";
import { errorScale, greyNote, greyPanel, rangeOf } from "../../report/pictures.ts";
import type { SavedRun } from "../../runs/folder/saved-run.ts";
import { casePanels, traceFigure } from "../../simulation/figures/cases.ts";
import { criterionOf, legendFor, setupOf, sweepOf, variantOf } from "../../simulation/figures/legend.ts";
import { isNotFromPaper } from "../../simulation/labels.ts";
import { describeVariant } from "../../simulation/sweep-keys.ts";
import { TRIALS } from "../../simulation/tables.ts";
import { FLOOR, PICTURES, type PictureRow } from "./tables.ts";

/** A noise sweep: each solver's final error, with the 95 % interval of its mean, over the floor. */
function noiseFigure(run: SavedRun): Figure {
  const placeOf = (row: Row): string => [row.k_over_m, row.m_over_n, ...variantOf(run, row)].join();
  const floors = run.rows(FLOOR).filter((row) => Number.isFinite(row.snr_db));
  const snr = new Map(floors.map((row) => [placeOf(row), row.snr_db]));
  const points = groupBy(run.rows(TRIALS), (row) => [row.solver, placeOf(row)]).flatMap((trials) => {
    const errors = trials.map((row) => row.nmse_db);
    const at = snr.get(placeOf(trials[0]));
    const { value, low, high } = meanInterval(errors);
    return at === undefined ? [] : [{ ...trials[0], snr_db: at, final_nmse_db: value, low, high }];
  });
  const legend = legendFor(run, points);
  const least = Math.min(...[...points, ...floors].map((row) => row.final_nmse_db), -10);
  const x = axis("snr_db", "SNR (dB)", { nice: false, padding: 12 });
  const y = axis("final_nmse_db", "final NMSE (dB)", { domain: [10 * Math.floor(least / 10), 5], nice: false });
  const otherKeys = (row: Row): string[] => describeVariant(row, { ...sweepOf(run), noiseVariance: undefined });
  const panels = casePanels(
    legend.tagApart(points),
    (own) => [
      reference(
        floors.filter((floor) => own.some((row) => placeOf(row) === placeOf(floor))),
        { type: "line", strokeWidth: 1.2, strokeDash: [5, 4] },
        { x, y },
      ),
      bars(own, x, y, ["low", "high"], legend),
      lines(own, x, y, legend),
      markers(own, x, y, legend, { size: 35, clip: true }),
    ],
    otherKeys,
  );
  const notes = [
    `${setupOf(run)}; mean in dB, with 95 % intervals`,
    "Dashed: least squares on the true jumps",
    legend.footnote,
  ];
  return {
    name: "noise",
    caption: "The error at the end of each run, against the signal-to-noise ratio of y.",
    spec: layout("Error against noise", notes, panels, 2),
  };
}

const ofKind = (rows: PictureRow[], kind: string): PictureRow[] => rows.filter((row) => row.kind === kind);

/** A band for each case: the truth and each estimate, and under each estimate its error. */
function imagesFigure(run: SavedRun): Figure {
  const rows = run.rows(PICTURES);
  const truths = ofKind(rows, "truth").flatMap((row) => rangeOf(pixelsOf(row)));
  const grey = rangeOf(Float32Array.from(truths));
  const names = run.style?.names ?? {};
  const named = (label: string): string =>
    Object.hasOwn(names, label) ? names[label] : `${label}${!run.style && isNotFromPaper(run, label) ? " *" : ""}`;
  const placeOf = (row: Row): string[] => [`M/N = ${row.m_over_n}`, ...variantOf(run, row)];
  const bands = groupBy(rows, placeOf).map((own) => ({
    concat: [
      greyPanel(
        [`truth, ${placeOf(own[0])[0]}`, variantOf(run, own[0]).join(", ") || " "],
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
    ...(run.has(FLOOR) ? [noiseFigure(run)] : []),
    traceFigure(run, "Error against iteration", [
      `${setupOf(run)}; mean in dB, with the 10th to 90th percentile of trials`,
      criterionOf(run),
    ]),
  ];
}
