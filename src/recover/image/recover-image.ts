// An image from measured data, with no weight to choose: settle the conventions, run steertv, and judge its answer.

import { InputError } from "../../base/errors.ts";
import type { ImageShape } from "../../base/shape.ts";
import { concatenate, decibels, variation } from "../../base/vector.ts";
import { sharedWorkspace } from "../../kernels/workspace.ts";
import type { DenseEntries } from "../../operators/dense.ts";
import { edgesOf } from "../../signals/images/pixels.ts";
import { type SteerAnswer, steerStages } from "../../solvers/steer/stages.ts";
import { windowsOf } from "../../solvers/steer/twin.ts";
import { type Judgement, judge } from "../verdict.ts";
import { transposedPixels } from "./acquisition.ts";
import { acquireBlur, type BlurInput, type Blurred, pictureShape, withKernelReversed } from "./blur.ts";
import { IMAGE_CHECKS } from "./checks.ts";
import { acquireSinogram, type SinogramInput, type Tomography } from "./ct.ts";
import { type Acquisition, type ImagingFit, type Review, runImagingFit } from "./fits.ts";
import { acquireMatrix, type MatrixImageInput } from "./matrix.ts";
import { acquireKspace, type KspaceInput, withEcho } from "./mri.ts";
import { clearlyBetter, isLopsided } from "./orientation.ts";

export type ImageInput = KspaceInput | SinogramInput | BlurInput | MatrixImageInput;

export interface ImageRecovery
  extends Judgement,
    Pick<SteerAnswer, "sharpness" | "nonnegative" | "regions">,
    Pick<Review, "misfit" | "residual"> {
  shape: ImageShape;
  /** Row after row. From k-space it is the real part. */
  estimate: Float64Array;
  imaginary?: Float64Array;
  /** The reconstruction that needs no prior, in the same form. */
  plain: { estimate: Float64Array; imaginary?: Float64Array };
  /** The estimated squared error, in dB of the image's variance. It assumes that the operator is right. */
  errorDb: number;
  /** For a sinogram: the bin of the rotation axis, and the width of a pixel. */
  axis?: number;
  pixelWidth?: number;
  /** What was found and mended. */
  notes: string[];
  /** The conventions that were followed, and that no data could show. */
  conventions: string[];
}

export function acquire(input: ImageInput): Acquisition {
  const ways = ["kspace", "sinogram", "kernel", "matrix"].filter((key) => key in Object(input));
  if (ways.length !== 1) throw new InputError("an image needs one of kspace, sinogram, kernel and matrix");
  if ("kspace" in input) return acquireKspace(input);
  if ("sinogram" in input) return acquireSinogram(input);
  return "kernel" in input ? acquireBlur(input) : acquireMatrix(input);
}

type ImagingSteps<Result> = Generator<ImagingFit[], Result, unknown[]>;

/** The same acquisition with its kernel or its fan reversed, if that could be the right one. */
function reversalOf(given: Acquisition): Blurred | Tomography | undefined {
  if (given.kind === "sinogram") return given.reversed;
  if (given.kind !== "blur" || !isLopsided(given)) return undefined;
  const note = "the kernel fits better reversed, as that of a correlation would, and was used so";
  return { ...withKernelReversed(given), notes: [...given.notes, note] };
}

function* withDirectionSettled(given: Acquisition): ImagingSteps<Acquisition> {
  const reversed = reversalOf(given);
  if (!reversed) return given;
  const [cost, rival] = (yield [given, reversed].map((acquisition) => ({
    acquisition,
    call: ["pilotCost"],
  }))) as number[];
  return rival < clearlyBetter(reversed) * cost ? reversed : given;
}

type Solution = SteerAnswer & Review;

function* solved(acquisition: Acquisition, nonnegative: boolean | undefined): ImagingSteps<Solution> {
  const stages = steerStages({ nonnegative, judged: true });
  let next = stages.next();
  while (!next.done) next = stages.next(yield next.value.calls.map((call) => ({ acquisition, call })));
  const [review] = (yield [{ acquisition, call: ["review", next.value.x] }]) as Review[];
  return { ...next.value, ...review };
}

/** A scan is solved again with no bound if negative pixels would explain this share of its misfit. That answer is taken if it leaves under this share. */
const SIGNED = { explained: 0.35, left: 0.7 };

/** Attenuation is never negative, but a contrast may be. */
function* solvedScan(scan: Tomography): ImagingSteps<Solution> {
  const first = yield* solved(scan, !scan.signed);
  if (scan.signed !== undefined || !((first.clipped ?? 0) > SIGNED.explained)) return first;
  const signed = yield* solved(scan, false);
  const errorOf = ({ evidence }: Solution): number => (evidence ? Math.max(evidence.seen, evidence.unseen) : Infinity);
  return signed.residual < SIGNED.left * first.residual && errorOf(signed) < errorOf(first) ? signed : first;
}

/** An image in the user's own layout and phase. */
function presented(acquisition: Acquisition, x: Float64Array): ImageRecovery["plain"] & { shape: ImageShape } {
  const { shape } = acquisition;
  const [rows, cols] = shape;
  if (acquisition.kind === "blur") return { shape: pictureShape(acquisition), estimate: x };
  if (acquisition.kind === "matrix" && acquisition.byColumns)
    return { shape: [cols, rows], estimate: transposedPixels({ rows, cols, values: x }).values };
  if (acquisition.kind !== "kspace") return { shape, estimate: x };
  const whole = withEcho(acquisition, x);
  return { shape, estimate: whole.slice(0, rows * cols), imaginary: whole.slice(rows * cols) };
}

/** Asks for the fits a stage at a time. Those of one stage are independent. */
export function* imagingStages(given: Acquisition): ImagingSteps<ImageRecovery> {
  const acquisition = yield* withDirectionSettled(given);
  const scan = acquisition.kind === "sinogram" ? acquisition : undefined;
  const solution = yield* scan ? solvedScan(scan) : solved(acquisition, undefined);
  const { frame, evidence, sharpness, nonnegative, regions, plain, misfit, residual } = solution;
  const x = concatenate(windowsOf(frame, solution.x));

  // An axis that is out by d pixels moves each edge by about d, along its normal.
  const ofAxis = scan ? (scan.axisError ** 2 * edgesOf(x, scan.shape).energy) / variation(x) : 0;
  const error = evidence ? Math.max(evidence.seen, evidence.unseen) + ofAxis : Number.NaN;
  const judgement = judge(IMAGE_CHECKS, {
    ...evidence,
    error,
    finite: x.every(Number.isFinite),
    blur: acquisition.kind === "blur",
    cutOff: scan?.cutOff === true,
    axisDoubt: scan?.axisDoubt,
    hardened: solution.hardened,
  });
  const { shape: _shape, ...plainParts } = presented(acquisition, plain);
  const upright = (image: DenseEntries): DenseEntries =>
    acquisition.kind === "matrix" && acquisition.byColumns ? transposedPixels(image) : image;
  return {
    ...presented(acquisition, x),
    ...judgement,
    errorDb: decibels(error),
    plain: plainParts,
    misfit: upright(misfit),
    residual,
    sharpness,
    nonnegative,
    regions,
    ...(scan && { axis: scan.axis, pixelWidth: scan.pixelWidth }),
    notes:
      scan && !scan.signed && evidence && !nonnegative
        ? [...scan.notes, "the image fits far better with negative pixels, so it was allowed them"]
        : acquisition.notes,
    conventions: acquisition.conventions,
  };
}

/**
 * Recovers an image with no weight to choose, and judges the answer. It runs on this thread; the command, and `run`,
 * share the work among threads.
 *
 * @param input - K-space, a sinogram, a blurred picture with its kernel, or a matrix with its measurements.
 * @returns The `estimate` row after row, its `shape`, and its `verdict` with the `reasons`.
 * @example
 * ```js
 * const measurements = Array.from({ length: 16 }, () => Array.from({ length: 16 }, (_, j) => Math.min(Math.max(j - 6, 0), 3)));
 * const { estimate, verdict } = recoverImage({ measurements, kernel: [[1, 1, 1]] });
 * ```
 */
export function recoverImage(input: ImageInput): ImageRecovery {
  const stages = imagingStages(acquire(input));
  try {
    let next = stages.next();
    while (!next.done) next = stages.next(next.value.map((fit) => runImagingFit(fit, "recoverImage")));
    return next.value;
  } finally {
    sharedWorkspace().release();
  }
}
