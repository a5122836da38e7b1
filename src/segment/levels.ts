// The levels of a fitted chain: at each probe, and in each segment.

import { denoise, type ProbePosterior } from "./denoise.ts";
import { coreDeviation } from "./deviation.ts";
import { type CalledChain, type FittedChain, type Noise, spansOf } from "./model.ts";
import type { Outlier } from "./result.ts";
import { withSmoother } from "./smoother.ts";
import { residualsOf } from "./sparse.ts";

const { abs, log, max, sqrt } = Math;

/** The posterior of the level, once the waves are taken out. Their own doubt adds to its variance. */
export function posteriorOf(chain: FittedChain, noise: Noise, sensitivity: number): ProbePosterior {
  const x = chain.x.slice();
  const doubt = new Float64Array(x.length);
  if (noise.waves.length > 0 || noise.drift)
    withSmoother(chain, noise, (smoother) => {
      for (const span of spansOf(chain.calls, x.length)) {
        const level = smoother.run(span);
        for (let i = span.start; i < span.end; i++) x[i] = level.mean + smoother.whitePart(i);
        doubt.fill(level.variance, span.start, span.end);
      }
    });
  const posterior = denoise({ ...chain, x }, noise.white / sensitivity, chain.prior, 4);
  return { ...posterior, variance: posterior.variance.map((own, i) => own * sensitivity + doubt[i]) };
}

/** The probes so far from their level that Gaussian noise would put one there in hardly any sample of `count` probes. */
export function outliersOf(chain: CalledChain, count: number, resolution: number): Outlier[] {
  const limit = max(4.5, sqrt(2 * log(20 * count)));
  const spans = spansOf(chain.calls, chain.x.length);
  return residualsOf(chain).flatMap((residuals, j) => {
    const spread = max(coreDeviation(residuals), 1);
    const found: Outlier[] = [];
    for (const [k, residual] of residuals.entries()) {
      const index = spans[j].start + k;
      // Small counts are skewed, but none of them is an outlier.
      if (abs(residual) > max(limit * spread, (4 * resolution) / chain.scale[index]))
        found.push({ index, deviations: residual / spread });
    }
    return found;
  });
}
