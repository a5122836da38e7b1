// A kernel and its reverse pass the same frequencies, so either explains the picture. The wrong one needs a rougher image to do so.

import { energy, sum } from "../../base/vector.ts";
import type { Workspace } from "../../kernels/workspace.ts";
import { finiteDifference } from "../../operators/differences.ts";
import { apply } from "../../operators/operator.ts";
import { poseImage } from "../../solvers/steer/pose.ts";
import { misfitOf, refit } from "../../solvers/steer/search.ts";
import { type Blurred, blurMap } from "./blur.ts";

/** A weight at which edges are sharp, and noise is not yet fitted. At smaller ones, noise hides the difference. */
const PILOT_RUNG = 3;

/** The objective of TV, |y - A x|^2 / (2 lambda) + sum |D x|, at a pilot's answer. */
export function costOfKernel(blurred: Blurred, workspace: Workspace): number {
  return workspace.scope(() => {
    const posed = poseImage(blurMap(blurred, workspace), blurred.y);
    const rungs = { prior: "soft", nonnegative: false, best: PILOT_RUNG, answer: PILOT_RUNG, polished: false } as const;
    const { answer: x } = refit(posed, rungs);
    const edges = sum(apply(finiteDifference(blurred.shape), x).map(Math.abs));
    return posed.scale * (energy(misfitOf(posed, x)) / (2 * posed.gain * 2 ** -PILOT_RUNG) + edges);
  });
}

/** Whether reversing it changes over a hundredth of its energy. */
export const isLopsided = ({ kernel: { values } }: Blurred): boolean =>
  energy(values.map((tap, k) => tap - values[values.length - 1 - k])) > 0.01 * energy(values);

/** The reverse is taken if it costs under this share. */
export const CLEARLY_BETTER = 0.97;
