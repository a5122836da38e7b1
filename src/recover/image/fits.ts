// The heavy steps of a recovery. Each is a function of an acquisition and a call, so any thread may run it.

import { dot, energy, rootMeanSquare } from "../../base/vector.ts";
import { Grid } from "../../kernels/grid.ts";
import { sharedWorkspace, type Workspace } from "../../kernels/workspace.ts";
import type { DenseEntries } from "../../operators/dense.ts";
import { backProject, type ImageMap, measure } from "../../operators/images/image-map.ts";
import { projector } from "../../operators/images/projector.ts";
import { type PosedImage, poseImage } from "../../solvers/steer/pose.ts";
import { misfitOf } from "../../solvers/steer/search.ts";
import { type FitCall, runFit } from "../../solvers/steer/stages.ts";
import { frameOfMap, windowsOf } from "../../solvers/steer/twin.ts";
import { filteredBackProjection } from "./back-projection.ts";
import { type Blurred, blurMap, pictureShape } from "./blur.ts";
import { asSinogram, type Tomography } from "./ct.ts";
import { isCupped, sumsShowHardening } from "./hardening.ts";
import { type Flattened, matrixMap } from "./matrix.ts";
import { type Kspace, kspaceMap, magnitudeOf } from "./mri.ts";
import { pilotCost } from "./orientation.ts";

export type Acquisition = Kspace | Tomography | Blurred | Flattened;

export interface ImagingFit {
  acquisition: Acquisition;
  call: FitCall | ["pilotCost"] | ["review", Float64Array];
}

/** The operator, with unit columns or near it, and the factor that turns the user's y into its own. */
function operatorOf(acquisition: Acquisition, workspace: Workspace): [ImageMap, number] {
  if (acquisition.kind === "kspace") return [kspaceMap(acquisition, workspace), 1];
  if (acquisition.kind === "blur") return [blurMap(acquisition, workspace), 1];
  if (acquisition.kind === "matrix") return [matrixMap(acquisition, workspace), 1 / acquisition.gain];
  const { shape, scan, oversample } = acquisition;
  const A = projector(new Grid(workspace, [oversample * shape[0], oversample * shape[1]]), {
    ...scan,
    pixel: scan.pixel / oversample,
  });
  return [{ ...A, oversample }, A.gain / acquisition.unit];
}

/** A pixel under this share of the image's root mean square is held at zero. */
const NEAR_ZERO = 0.02;

export interface Review {
  /** Zero-filling, filtered back-projection, the blurred picture, or H'y at its best scale. */
  plain: Float64Array;
  /** y - A x, as a sinogram or a picture. For k-space or a matrix it is projected back to the image. */
  misfit: DenseEntries;
  /** Its root mean square, in the units of y. */
  residual: number;
  /** For a scan: whether its beam seems to have hardened, and the share of the misfit that pixels under zero would explain. */
  hardened?: boolean;
  clipped?: number;
}

/** The share of the misfit that one step of steepest descent explains, in the pixels that are held at zero. */
function clippedShare(A: ImageMap, x: Float64Array, misfit: Float64Array): number {
  const zero = NEAR_ZERO * rootMeanSquare(x);
  const step = backProject(A, misfit).map((pull, k) => (x[k] < zero ? Math.min(pull, 0) : 0));
  return energy(step) ** 2 / energy(measure(A, step)) / energy(misfit) || 0;
}

function review(acquisition: Acquisition, posed: PosedImage, factor: number, x: Float64Array): Review {
  const { A, y, scale } = posed;
  const left = misfitOf(
    posed,
    x.map((value) => value / scale),
  );
  const inUnits = (values: Float64Array, unit: number): Float64Array => values.map((value) => unit * value);
  const residual = (rootMeanSquare(left) * scale) / factor;
  if (acquisition.kind === "sinogram") {
    const misfit = asSinogram(acquisition, inUnits(left, scale / factor));
    const [[image], [depth]] = [x, backProject(A, y)].map((whole) => windowsOf(frameOfMap(A), whole));
    const [rows, cols] = acquisition.shape;
    const hardened = sumsShowHardening(acquisition.sinogram, misfit) || isCupped({ rows, cols, values: image }, depth);
    return {
      plain: filteredBackProjection(acquisition),
      misfit,
      residual,
      hardened,
      clipped: clippedShare(A, x, left),
    };
  }
  if (acquisition.kind === "blur") {
    const [rows, cols] = pictureShape(acquisition);
    return { plain: acquisition.y, misfit: { rows, cols, values: inUnits(left, scale) }, residual };
  }
  const b = backProject(A, y);
  const step = scale * (dot(b, b) / energy(measure(A, b)) || 0);
  const [rows, cols] = acquisition.shape;
  const back = inUnits(backProject(A, left), step);
  return {
    plain: inUnits(b, step),
    misfit: { rows, cols, values: A.parts === 2 ? magnitudeOf(back) : back },
    residual,
  };
}

/** `key` names the acquisition, so that a thread builds its operator only once. */
export function runImagingFit({ acquisition, call }: ImagingFit, key: string): unknown {
  const workspace = sharedWorkspace();
  if (call[0] === "pilotCost") return pilotCost(acquisition as Blurred | Tomography, workspace);
  const { posed, factor } = workspace.hold(key, () => {
    const [A, factor] = operatorOf(acquisition, workspace);
    return {
      factor,
      posed: poseImage(
        A,
        acquisition.y.map((value) => factor * value),
      ),
    };
  });
  return call[0] === "review" ? review(acquisition, posed, factor, call[1]) : runFit(posed, call);
}
