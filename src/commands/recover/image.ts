// `recover` for an image: its fits as tasks, and its tables and files.

import type { Note } from "../../base/errors.ts";
import { significant } from "../../base/rounding.ts";
import { concatenate } from "../../base/vector.ts";
import { npyImage, tiffImage } from "../../io/arrays/index.ts";
import { digestOf } from "../../io/digest.ts";
import type { RowOf } from "../../io/tables.ts";
import { thumbnailOf } from "../../io/thumbnail.ts";
import type { Acquisition } from "../../recover/image/fits.ts";
import { magnitudeOf } from "../../recover/image/mri.ts";
import { acquire, type ImageInput, type ImageRecovery, imagingStages } from "../../recover/image/recover-image.ts";
import type { Output, Plan } from "../../runs/plan.ts";
import { STEER_BYTES_PER_PIXEL } from "../../solvers/steer/steertv.ts";
import { type IMAGE_SUMMARY, IMAGE_TABLES } from "./tables.ts";
import { imagingTask } from "./task.ts";

const USUAL_FITS = 8;
const USUAL_PRODUCTS = 25_000;
const THUMBNAIL_SIDE = 512;

/** A complex image is shown by its magnitude. */
const shown = ({ estimate, imaginary }: ImageRecovery["plain"]): Float64Array =>
  imaginary ? magnitudeOf(concatenate([estimate, imaginary])) : estimate;

function tabulate({ kind, y }: Acquisition, found: ImageRecovery, note: Note): Output {
  const { shape, verdict, reasons, misfit } = found;
  const [height, width] = shape;
  for (const text of found.notes) note(text);
  if (found.conventions.length > 0)
    note(`the data cannot show these conventions, so check them: ${found.conventions.join("; ")}`);
  if (verdict === "uncertain") for (const reason of reasons) note(`warning: ${reason}`);
  const brief = {
    solver: "steertv",
    verdict,
    error_db: Number(found.errorDb.toFixed(1)),
    kind,
    height,
    width,
    m: y.length,
  };
  const summary: RowOf<typeof IMAGE_SUMMARY> = {
    ...brief,
    residual: significant(found.residual, 4),
    sharpness: significant(found.sharpness, 2),
    nonnegative: Number(found.nonnegative),
    regions: found.regions ?? "",
    axis: found.axis === undefined ? "" : significant(found.axis),
    pixel_width: found.pixelWidth === undefined ? "" : significant(found.pixelWidth),
    checks: found.checks.join("; "),
    reasons: reasons.join("; "),
    conventions: found.conventions.join("; "),
  };
  const pictures = [
    { kind: "plain", ...thumbnailOf(shown(found.plain), shape, THUMBNAIL_SIDE) },
    { kind: "estimate", ...thumbnailOf(shown(found), shape, THUMBNAIL_SIDE) },
    { kind: "misfit", ...thumbnailOf(misfit.values, [misfit.rows, misfit.cols], THUMBNAIL_SIDE) },
  ];
  return {
    tables: { "summary.csv": [summary], "pictures.csv": pictures },
    binaries: {
      "estimate.npy": async () => npyImage({ rows: height, cols: width, values: found.estimate }, found.imaginary),
      "estimate.tiff": () => tiffImage({ rows: height, cols: width, values: shown(found) }),
    },
    summary: [brief],
    failure: verdict === "failed" ? `the recovery failed: ${reasons.join("; ")}` : undefined,
  };
}

const deepDigest = (value: object): string =>
  digestOf([JSON.stringify(value, (_, part) => (ArrayBuffer.isView(part) ? digestOf([part as Float64Array]) : part))]);

export function planImage(input: ImageInput, note: Note): Plan<ImageRecovery> {
  const acquisition = acquire(input);
  const { shape, cost } = acquisition;
  // Those of a fan depend on the direction that fits it.
  if (!("reversed" in acquisition && acquisition.reversed)) for (const text of acquisition.notes) note(text);
  const key = deepDigest(acquisition);
  const pixels = shape[0] * shape[1] * (acquisition.kind === "sinogram" ? acquisition.oversample ** 2 : 1);
  return {
    units: [
      {
        tasks: USUAL_FITS,
        async run(execute) {
          const stages = imagingStages(acquisition);
          let next = stages.next();
          while (!next.done)
            next = stages.next(await Promise.all(next.value.map((fit) => execute(imagingTask(fit, key)))));
          return next.value;
        },
      },
    ],
    taskName: "fits",
    // The data as they were read, so that a later release knows them for the same.
    input: deepDigest(input),
    bytes: cost.bytes + STEER_BYTES_PER_PIXEL * pixels,
    seconds: USUAL_PRODUCTS * (cost.seconds + 2e-9 * pixels),
    moreTables: IMAGE_TABLES,
    tabulate: ([found], remark) => tabulate(acquisition, found, remark),
  };
}
