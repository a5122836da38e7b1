// Images in grey, each pixel a square.
import { encode } from "fast-png";
import { groupBy } from "../../base/lists.ts";
import { significant } from "../../base/rounding.ts";
import { clamp } from "../../base/vector.ts";
import type { Row } from "../../io/tables.ts";
import { pixelsOf } from "../../io/thumbnail.ts";
import type { SavedRun } from "../../runs/folder/saved-run.ts";
import type { TrialPictures } from "../../simulation/trial.ts";
import { type Figure, layer, layout, panel, type Spec, setupOf, tidyLabel, variantOf } from "./chart.ts";

/** The values that are drawn black and white. */
type GreyScale = [black: number, white: number];

const SIDE = 128;
/** Viewers smooth a picture that they enlarge, so it is enlarged first. */
const LEAST_PIXELS = 256;

function rangeOf(values: Float32Array): GreyScale {
  const low = values.reduce((a, b) => Math.min(a, b));
  const high = values.reduce((a, b) => Math.max(a, b));
  return [low, high > low ? high : low + 1];
}

const describeGrey = ([black, white]: GreyScale): string =>
  `black is ${significant(black, 3)} and white is ${significant(white, 3)}`;

/** `picture` is a thumbnail. One that is `stretched` fills a square. */
function greyPanel(title: string[], picture: Row, [black, white]: GreyScale, side = SIDE, stretched = false): Spec {
  const [values, rows, cols] = [pixelsOf(picture), Number(picture.height), Number(picture.width)];
  const [down, across] = [rows, cols].map((length) => (stretched ? length : Math.max(rows, cols)));
  const [height, width] = [Math.ceil(LEAST_PIXELS / down) * rows, Math.ceil(LEAST_PIXELS / across) * cols];
  const data = new Uint8Array(height * width).map((_, k) => {
    const value =
      values[Math.floor((Math.floor(k / width) * rows) / height) * cols + Math.floor(((k % width) * cols) / width)];
    return Math.round(255 * clamp((value - black) / (white - black), 0, 1));
  });
  const url = `data:image/png;base64,${Buffer.from(encode({ width, height, data, channels: 1 })).toString("base64")}`;
  const whole = (field: string): Spec => ({ field, type: "quantitative", scale: { domain: [0, 1] }, axis: null });
  const encoding = {
    x: whole("low"),
    x2: { field: "high" },
    y: whole("low"),
    y2: { field: "high" },
    url: { field: "url" },
  };
  return panel(
    title,
    [layer([{ low: 0, high: 1, url }], { type: "image", smooth: false, aspect: false }, encoding)],
    (side * cols) / across,
    (side * rows) / down,
  );
}

const ofKind = (rows: Row[], kind: string): Row[] => rows.filter((row) => row.kind === kind);
const errorScale = ([black, white]: GreyScale): GreyScale => [0, white - black];
const greyNote = (grey: GreyScale): string =>
  `In the images ${describeGrey(grey)}. The size of the error has the same scale, from black at 0`;

/** A band for each case: the truth and each estimate, and under each estimate its error. */
export function imagesFigure(run: SavedRun): Figure {
  const rows = run.rows("pictures.csv");
  const truths = ofKind(rows, "truth").flatMap((row) => rangeOf(pixelsOf(row)));
  const grey = rangeOf(Float32Array.from(truths));
  const names = run.style?.names ?? {};
  const named = (label: string): string =>
    Object.hasOwn(names, label) ? names[label] : `${label}${!run.style && run.isNew(label) ? " *" : ""}`;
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
          greyPanel([named(String(row.solver)), `${Number(row.nmse_db).toFixed(1)} dB`], row, grey),
          greyPanel([], ofKind(own, "error")[k], errorScale(grey)),
        ],
        spacing: 4,
      })),
    ],
    columns: 8,
    spacing: 6,
  }));
  const footnote = rows.some(({ solver }) => run.isNew(String(solver))) ? "* not from the paper" : undefined;
  return {
    name: "images",
    caption:
      "The first trial of each case: the truth, each estimate with its NMSE, and under it the size of its error.",
    spec: layout("Estimates and their errors", [`${setupOf(run)}; trial 1`, greyNote(grey), footnote], bands, 1),
  };
}

export function imageTrialFigure(run: SavedRun, row: Row, { truth, estimate, error }: TrialPictures): Figure {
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

const PLAIN: Record<string, [plain: string, misfit: string]> = {
  kspace: ["zero-filled", "misfit, projected back"],
  sinogram: ["filtered back-projection", "misfit, a view in each row"],
  blur: ["as measured", "misfit"],
  matrix: ["projected back, H'y", "misfit, projected back"],
};

/** The plain reconstruction, ours, and what ours leaves of the data. */
export function recoveredImageFigure(run: SavedRun): Figure {
  const [[summary], [plain, estimate, misfit]] = [run.rows("summary.csv"), run.rows("pictures.csv")];
  // A few bright pixels would leave the rest dark.
  const sorted = pixelsOf(estimate).sort();
  const grey = rangeOf(
    Float32Array.of(sorted[Math.floor(0.002 * sorted.length)], sorted[Math.floor(0.998 * sorted.length)]),
  );
  const [low, high] = rangeOf(pixelsOf(misfit));
  const reach = Math.max(-low, high);
  const ofMisfit: GreyScale = [low < 0 ? -reach : 0, reach];
  const names = PLAIN[String(summary.kind)];
  const panels = [
    greyPanel([names[0]], plain, grey, 2 * SIDE),
    greyPanel([`steertv, ${summary.verdict}`], estimate, grey, 2 * SIDE),
    greyPanel([names[1]], misfit, ofMisfit, 2 * SIDE, summary.kind === "sinogram"),
  ];
  const notes = [
    `${summary.height} x ${summary.width} from ${summary.m} numbers${summary.kind === "kspace" ? ", as magnitudes" : ""}. In the images ${describeGrey(grey)}; in the misfit ${describeGrey(ofMisfit)}`,
    Number.isFinite(summary.error_db)
      ? `Estimated error: ${summary.error_db} dB of the variance, if the operator is right`
      : undefined,
  ];
  return {
    name: "estimate",
    caption:
      "The plain reconstruction, ours, and its misfit. Structure in the misfit is what the model could not explain.",
    spec: layout("Recovered image", notes, panels, 3),
  };
}
