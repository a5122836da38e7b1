// A quick look for any sign of a baseline, which spares most long tracks the search for one.

import { concatenate, sum } from "../../base/vector.ts";
import { coreDeviation } from "../deviation.ts";
import { type CalledChain, type Noise, spansOf } from "../model.ts";
import { levelsOf, residualsOf } from "../sparse.ts";
import { slopeOf } from "../transits.ts";
import { peakFrequency } from "./cycles.ts";

/** Within segments, probes may stray this many times as far as neighbours differ. The waves of most arrays stay under it. */
const WANDERING = 1.5;
/** The standard errors by which the segments must, all together, slope the way that their levels go. */
const SLOPING = 2;
/** The probes in which a cycle is sought. */
const EXCERPT = 2048;

/** Whether the probes wander about their levels, or cycle, or whether the calls are a staircase on something smooth. */
export function mayHaveBaseline(chain: CalledChain, noise: Noise): boolean {
  const residuals = concatenate(residualsOf(chain));
  if (coreDeviation(residuals) > WANDERING || peakFrequency(residuals.subarray(0, EXCERPT)) !== undefined) return true;
  const levels = levelsOf(chain);
  const slopes = spansOf(chain.calls, residuals.length).map((span, j) => {
    const slope = slopeOf(chain, span, noise).score;
    return slope * (Math.sign((levels[j + 1] ?? levels[j]) - (levels[j - 1] ?? levels[j])) || Math.sign(slope));
  });
  return sum(slopes) > SLOPING * Math.sqrt(slopes.length);
}
