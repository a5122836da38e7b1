// The figure of a recovered image.

import { pixelsOf } from "../../io/thumbnail.ts";
import { type Figure, layout } from "../../report/chart.ts";
import { describeGrey, type GreyScale, greyPanel, rangeOf, SIDE } from "../../report/pictures.ts";
import type { SavedRun } from "../../runs/folder/saved-run.ts";
import { IMAGE_PICTURES, IMAGE_SUMMARY } from "./tables.ts";

const PLAIN: Record<string, [plain: string, misfit: string]> = {
  kspace: ["zero-filled", "misfit, projected back"],
  sinogram: ["filtered back-projection", "misfit, a view in each row"],
  blur: ["as measured", "misfit"],
  matrix: ["projected back, H'y", "misfit, projected back"],
};

/** The plain reconstruction, ours, and what ours leaves of the data. */
export function recoveredImageFigure(run: SavedRun): Figure {
  const [summary] = run.rows(IMAGE_SUMMARY);
  const [plain, estimate, misfit] = run.rows(IMAGE_PICTURES);
  // A few bright pixels would leave the rest dark.
  const sorted = pixelsOf(estimate).sort();
  const grey = rangeOf(
    Float32Array.of(sorted[Math.floor(0.002 * sorted.length)], sorted[Math.floor(0.998 * sorted.length)]),
  );
  const [low, high] = rangeOf(pixelsOf(misfit));
  const reach = Math.max(-low, high);
  const ofMisfit: GreyScale = [low < 0 ? -reach : 0, reach];
  const names = PLAIN[summary.kind];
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
