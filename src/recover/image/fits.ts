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
import { type Blurred, blurMap, pictureShape } from "./blur.ts";
import { asSinogram, filteredBackProjection, type Tomography } from "./ct.ts";
import { type Flattened, matrixMap } from "./matrix.ts";
import { type Kspace, kspaceMap, magnitudeOf } from "./mri.ts";
import { costOfKernel } from "./orientation.ts";

export type Acquisition = Kspace | Tomography | Blurred | Flattened;

export interface ImagingFit {
  acquisition: Acquisition;
  call: FitCall | ["costOfKernel"] | ["review", Float64Array];
}

/** The operator, with unit columns or near it, and the factor that turns the user's y into its own. */
function operatorOf(acquisition: Acquisition, workspace: Workspace): [ImageMap, number] {
  if (acquisition.kind === "kspace") return [kspaceMap(acquisition, workspace), 1];
  if (acquisition.kind === "blur") return [blurMap(acquisition, workspace), 1];
  if (acquisition.kind === "matrix") return [matrixMap(acquisition, workspace), 1 / acquisition.gain];
  const A = projector(new Grid(workspace, acquisition.shape), acquisition.scan);
  return [A, A.gain / acquisition.unit];
}

export interface Review {
  /** Zero-filling, filtered back-projection, the blurred picture, or H'y at its best scale. */
  plain: Float64Array;
  /** y - A x, as a sinogram or a picture. For k-space or a matrix it is projected back to the image. */
  misfit: DenseEntries;
  /** Its root mean square, in the units of y. */
  residual: number;
}

function review(acquisition: Acquisition, posed: PosedImage, factor: number, x: Float64Array): Review {
  const { A, y, scale } = posed;
  const left = misfitOf(
    posed,
    x.map((value) => value / scale),
  );
  const inUnits = (values: Float64Array, unit: number): Float64Array => values.map((value) => unit * value);
  const residual = (rootMeanSquare(left) * scale) / factor;
  if (acquisition.kind === "sinogram")
    return {
      plain: filteredBackProjection(acquisition),
      misfit: asSinogram(acquisition, inUnits(left, scale / factor)),
      residual,
    };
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
  if (call[0] === "costOfKernel") return costOfKernel(acquisition as Blurred, workspace);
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
