// The weight lambda in |H x - y|^2 / 2 + lambda sum |D x|, which EFLA and TV-CP both minimise.
// A weight shrinks every jump, so by default it is no larger than the noise calls for. A weight that the user states is kept as it is.

import { z } from "zod";
import type { Problem } from "./solver.ts";

export const penaltyOptions = {
  lambda: z.number().positive().optional().describe("a fixed TV weight; by default it follows from the noise level"),
  ratio: z.number().positive().optional().describe("a fixed TV weight, as a share of max |H'y|"),
  lambdaFactor: z
    .number()
    .positive()
    .optional()
    .describe("a fixed TV weight, as a multiple of a usual one: above 1 is quicker, below 1 recovers more jumps"),
};
export const penaltyOverrides = { lambda: ["ratio", "lambdaFactor"], ratio: ["lambdaFactor"] };
export type PenaltyOptions = z.output<z.ZodObject<typeof penaltyOptions>>;

/** Returns the default weight: twice the noise level of H'y if the noise is known, and otherwise 0. */
export function noiseWeight({ H, model }: Problem): number {
  return 2 * Math.sqrt(((model?.noiseVariance ?? 0) * H.frobeniusSquared) / H.cols);
}

/**
 * Returns the weight that the options state, if they state one. `correlation` gives max |H'y|.
 * `lambdaFactor: 1` is near the largest weight whose bias keeps the NMSE of x under -40 dB, since larger ones converge sooner.
 * `solverFactor` scales that for a solver that needs the speed more.
 */
export function statedWeight(
  { lambda, ratio, lambdaFactor }: PenaltyOptions,
  problem: Problem,
  correlation: () => number,
  solverFactor = 1,
): number | undefined {
  if (lambda !== undefined) return lambda;
  if (ratio !== undefined) return ratio * correlation();
  if (lambdaFactor === undefined) return undefined;
  const rate = Math.min(problem.H.rows / problem.H.cols, 1);
  return Math.max((lambdaFactor * solverFactor * 2e-4 * (1.3 - rate) * correlation()) / rate, noiseWeight(problem));
}
