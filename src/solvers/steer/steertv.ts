// Two reweighted TV priors, whose weights and blend are chosen by held-out rows. Not from the paper. An iteration is a whole stage.
import { z } from "zod";
import { inFloats } from "../../operators/images/image-map.ts";
import { asImage, defineSolver } from "../solver.ts";
import { poseImage } from "./pose.ts";
import { runFit, steerStages } from "./stages.ts";

/** Three folds, each with a bookmark. */
export const STEER_BYTES_PER_PIXEL = 500;

export const steertv = defineSolver({
  summary: "for any image through any matrix: steered, reweighted TV with nothing to tune",
  fromPaper: false,
  dimensions: [2],
  isImageDefault: true,
  style: { colour: "#882255", marker: "hourglass" },
  // An iteration is a whole stage of fits.
  cost: () => ({ nanoseconds: 100_000, success: 5, failure: 5, products: 1500 }),
  sampler: true,
  options: z.strictObject({
    nonnegative: z.boolean().optional().describe("whether to impose x >= 0; by default the held-out rows choose"),
  }),
  bytes: ({ cols }) => STEER_BYTES_PER_PIXEL * cols,
  start(problem, { nonnegative }) {
    const posed = poseImage(inFloats(problem.H, asImage(problem)), problem.y);
    const estimate = problem.H.workspace.doubles(problem.H.cols);
    const stages = steerStages({ nonnegative, judged: false });
    let next = stages.next();
    return {
      estimate,
      step() {
        do if (!next.done) next = stages.next(next.value.calls.map((call) => runFit(posed, call)));
        while (!next.done && !next.value.sofar);
        estimate.set(next.done ? next.value.x : (next.value.sofar ?? []));
        return next.done ? "converged" : undefined;
      },
    };
  },
});
