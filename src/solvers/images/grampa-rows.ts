// GrAMPA's rows of cD on an image.

import type { ImageShape } from "../../base/shape.ts";
import { grampaLinks, type PrimalDual } from "../../kernels/baselines.ts";
import type { Workspace } from "../../kernels/workspace.ts";

/** Updates their s, and returns the information that they carry. */
export type DifferenceRows = (step: Record<"c" | "vp" | "g" | "bias" | "beta", number>) => number;

/** GrAMPA's output step on a grid. Each direction keeps its own s, and adds c D's to `back`. The chain's dual stays zero. */
export function gridRows(
  workspace: Workspace,
  { x, back }: PrimalDual,
  [height, width]: ImageShape,
  diagonals: boolean,
): DifferenceRows {
  const steps = [
    [0, 1],
    [1, 0],
    ...(diagonals
      ? [
          [1, 1],
          [1, -1],
        ]
      : []),
  ];
  const directions = steps.map(([down, across]) => {
    const gap = down * width + across;
    const s = workspace.doubles(x.length);
    const runs = Array.from({ length: height - down }, (_, row) => {
      const start = row * width + Number(across < 0);
      return { from: x.subarray(start), dual: s.subarray(start, start + width - Math.abs(across)) };
    });
    // A run zeroes the entry after it, which straight down is the start of the next.
    const whole = [{ from: x, dual: s.subarray(0, x.length - gap) }];
    return { gap, s, runs: across === 0 ? whole : runs, later: back.subarray(gap) };
  });
  return (step) => {
    let information = 0;
    for (const { gap, s, runs, later } of directions) {
      for (const { from, dual } of runs) information += grampaLinks(workspace, from, gap, dual, step);
      workspace.addScaled(later, step.c, s, later);
      workspace.addScaled(back, -step.c, s, back);
    }
    return information;
  };
}
