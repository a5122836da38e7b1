// Reweighted anisotropic TV (Candes, Wakin and Boyd): rounds of Chambolle-Pock, after each of which w = epsilon / (|D x| + epsilon).

import { z } from "zod";
import { penaltyOptions, penaltyOverrides } from "../penalty.ts";
import { defineSolver, usualCost } from "../solver.ts";
import { ImageTv, nonnegative } from "./tv.ts";

function reweight({ A: { grid }, image, weights }: ImageTv, epsilon: number): void {
  for (const [axis, gap] of [grid.width, 1].entries()) {
    const links = grid.plane(grid.links, axis);
    const w = grid.plane(weights, axis);
    for (let i = 0; i < w.length; i++) w[i] = (links[i] * epsilon) / (Math.abs(image[i + gap] - image[i]) + epsilon);
  }
}

export const tvReweighted = defineSolver({
  summary: "for images: TV, with less weight on the edges of the round before",
  fromPaper: false,
  dimensions: [2],
  isImageDefault: true,
  style: { colour: "#e69f00", marker: "triangle-down" },
  cost: usualCost,
  options: z.strictObject({
    ...penaltyOptions,
    nonnegative,
    rounds: z.int().min(1).default(20).describe("the last goes on to the end"),
    steps: z.int().min(1).default(100).describe("the iterations of a round"),
    epsilon: z.number().positive().default(1).describe("the edge whose weight is halved, over the image's contrast"),
    shrink: z.number().positive().max(1).default(0.88).describe("multiplies epsilon after each round"),
  }),
  overrides: penaltyOverrides,
  start(problem, { rounds, steps, epsilon, shrink, ...options }) {
    const tv = new ImageTv(problem, options);
    let done = 0;
    return {
      estimate: tv.estimate,
      get searching() {
        return done < rounds * steps;
      },
      step() {
        const round = done++ / steps;
        if (Number.isInteger(round) && round > 0 && round < rounds) reweight(tv, epsilon * shrink ** (round - 1));
        return tv.step();
      },
    };
  },
});
