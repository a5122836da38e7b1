// The posterior mean through any matrix, by Gibbs sampling of the set of jumps. Not from the paper.

import { z } from "zod";
import { defineSolver } from "../solver.ts";
import { MeasurementModel } from "./model.ts";
import { gibbsBytes, MatrixResponses } from "./responses.ts";
import { JumpSampler } from "./sampler.ts";

/** Enough for a hundred sweeps with a hundred jumps. */
export const defaultWork = (cols: number): number => Math.max(1e9, 2e6 * cols);

export const gibbs = defineSolver({
  summary: "Gibbs sampling of the jumps, for blurs, gaps and any other matrix; parameter-free",
  fromPaper: false,
  dimensions: [1],
  style: { colour: "#aa4499", marker: "square" },
  needsEntries: true,
  cost: () => ({ nanoseconds: 4000, success: 128, failure: 256 }),
  sampler: true,
  options: z.strictObject({
    sweeps: z.int().min(3).max(1e5).default(256).describe("sweeps of each of its two chains"),
    work: z
      .number()
      .positive()
      .optional()
      .describe("stop once the sum of N K^2 over the sweeps passes this; by default 2e6 N, and at least 1e9"),
  }),
  bytes: gibbsBytes,
  start({ H, y }, { sweeps, work = defaultWork(H.cols) }) {
    const model = new MeasurementModel(H.workspace, new MatrixResponses(H.workspace, H), y);
    const sampler = new JumpSampler(model, { sweeps, work, seed: 0 });
    const estimate = H.workspace.doubles(H.cols);
    return {
      estimate,
      step() {
        const status = sampler.step();
        sampler.estimate(estimate);
        return status;
      },
    };
  },
});
