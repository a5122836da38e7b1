import { z } from "zod";
import type { Problem } from "./solver.ts";

/** The weight lambda in |H x - y|^2 / 2 + lambda sum |D x|, which EFLA and TV-CP both minimise. */
export const penaltyOptions = {
  lambda: z.number().positive().optional().describe("the TV weight; by default from the scale of the data"),
  ratio: z.number().positive().optional().describe("the TV weight as a share of max |H'y|, in place of lambda"),
  lambdaFactor: z
    .number()
    .positive()
    .optional()
    .describe("multiplies the default weight: above 1 is quicker, below 1 recovers more jumps"),
};

/**
 * `correlation` gives max |H'y|. The default weight is near the largest whose bias stays under -40 dB, since larger
 * ones converge sooner; `weightFactor` scales it for a solver that needs that more. Known noise raises it.
 */
export function chooseLambda(
  { lambda, ratio, lambdaFactor = 1 }: z.output<z.ZodObject<typeof penaltyOptions>>,
  { H, model }: Problem,
  correlation: () => number,
  weightFactor = 1,
): number {
  if (lambda !== undefined) return lambda;
  if (ratio !== undefined) return ratio * correlation();
  const rate = Math.min(H.rows / H.cols, 1);
  const noise = Math.sqrt(((model?.noiseVariance ?? 0) * H.frobeniusSquared) / H.cols);
  return Math.max((lambdaFactor * weightFactor * 2e-4 * (1.3 - rate) * correlation()) / rate, 2 * noise);
}
