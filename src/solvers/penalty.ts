import { z } from "zod";
import type { Problem } from "./solver.ts";

/** The weight lambda in |H x - y|^2 / 2 + lambda sum |D x|, which EFLA and TV-CP both minimise. */
export const penaltyOptions = {
  lambda: z.number().positive().optional().describe("the TV weight; by default from the scale of the data"),
  ratio: z.number().positive().optional().describe("the TV weight as a share of max |H'y|, in place of lambda"),
};

/**
 * `correlation` gives max |H'y|. The default weight is small enough for a bias under -40 dB and large enough to
 * converge in a few hundred iterations; known noise raises it.
 */
export function chooseLambda(
  { lambda, ratio }: { lambda?: number; ratio?: number },
  { H, model }: Problem,
  correlation: () => number,
): number {
  if (lambda !== undefined) return lambda;
  if (ratio !== undefined) return ratio * correlation();
  const noise = Math.sqrt(((model?.noiseVariance ?? 0) * H.frobeniusSquared) / H.cols);
  return Math.max((1e-4 * correlation() * H.cols) / H.rows, 2 * noise);
}
