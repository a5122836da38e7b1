// A kernel and its reverse pass the same frequencies, so either explains the picture. So may a fan that turns either way. The wrong
// one needs a rougher image to do so.

import { energy, mean, sum } from "../../base/vector.ts";
import { Grid } from "../../kernels/grid.ts";
import type { Workspace } from "../../kernels/workspace.ts";
import { finiteDifference } from "../../operators/differences.ts";
import type { ImageMap } from "../../operators/images/image-map.ts";
import { projector, raysOf } from "../../operators/images/projector.ts";
import { apply } from "../../operators/operator.ts";
import { poseImage } from "../../solvers/steer/pose.ts";
import { misfitOf, refit } from "../../solvers/steer/search.ts";
import { painted } from "./acquisition.ts";
import { viewsOf } from "./axis.ts";
import { type Blurred, blurMap } from "./blur.ts";
import type { Tomography } from "./ct.ts";

/** A weight at which edges are sharp, and noise is not yet fitted. At smaller ones, noise hides the difference. */
const PILOT_RUNG = 3;

/** A scan's pilot has pixels that are merged to at most about this side. */
const PILOT_SIDE = 64;

function coarseScan({ shape: [size], scan, sinogram }: Tomography, workspace: Workspace): [ImageMap, Float64Array] {
  const merged = Math.ceil(size / PILOT_SIDE);
  const side = Math.ceil(size / merged);
  const views = viewsOf(sinogram);
  const bins = Math.floor(scan.bins / merged);
  const { values } = painted(views.length, bins, (view, k) => mean(views[view].subarray(k * merged, (k + 1) * merged)));
  const coarse = {
    angles: scan.angles,
    bins,
    axis: (scan.axis + 0.5) / merged - 0.5,
    pixel: scan.pixel,
    source: scan.source / merged,
  };
  return [projector(new Grid(workspace, [side, side]), coarse), raysOf(values, [side, side], coarse)];
}

/** The objective of TV, |y - A x|^2 / (2 lambda) + sum |D x|, at a pilot's answer. */
export function pilotCost(acquisition: Blurred | Tomography, workspace: Workspace): number {
  return workspace.scope(() => {
    const isBlur = acquisition.kind === "blur";
    const [A, y] = isBlur ? [blurMap(acquisition, workspace), acquisition.y] : coarseScan(acquisition, workspace);
    const posed = poseImage(A, y);
    const rungs = {
      prior: "soft",
      nonnegative: !isBlur,
      best: PILOT_RUNG,
      answer: PILOT_RUNG,
      polished: false,
    } as const;
    const { answer: x } = refit(posed, rungs);
    const edges = sum(apply(finiteDifference([A.grid.height, A.grid.width]), x).map(Math.abs));
    return posed.scale * (energy(misfitOf(posed, x)) / (2 * posed.gain * 2 ** -PILOT_RUNG) + edges);
  });
}

/** Whether reversing it changes over a hundredth of its energy. */
export const isLopsided = ({ kernel: { values } }: Blurred): boolean =>
  energy(values.map((tap, k) => tap - values[values.length - 1 - k])) > 0.01 * energy(values);

/** The reverse is taken if it costs under this share. Over half a turn a fan's two ways cost much alike, and a wrong axis can favour either. */
export function clearlyBetter(reversed: Blurred | Tomography): number {
  if (reversed.kind === "blur") return 0.97;
  return reversed.isAxisStated ? 0.72 : 0.92;
}
