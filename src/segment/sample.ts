// Segments the chains of one sample. Steps are fitted first. Their residuals show whether the noise is skewed, whether the steps
// were filtered, and whether a baseline should compete with them.

import { indices } from "../base/random.ts";
import { median } from "../base/statistics.ts";
import { mean, rootMeanSquare, sum } from "../base/vector.ts";
import { type Fit, weighBaseline } from "./baseline/fit.ts";
import { mayHaveBaseline } from "./baseline/screen.ts";
import { fitSteps, type StepsFit } from "./fit.ts";
import { outliersOf } from "./levels.ts";
import { type PriorScales, type Probes, type Span, spansOf, weightedMean } from "./model.ts";
import { type NoiseLevel, noiseLevel, plainNoiseLevel } from "./noise.ts";
import { recurringLevelsOf } from "./recurring.ts";
import type { Outlier, Segmentation } from "./result.ts";
import type { Fitting } from "./sparse.ts";
import { skewOf, unskewed } from "./tails.ts";
import { transitsOf } from "./transits.ts";
import { forAllProbes, keeping, type Weighed } from "./weights.ts";

/** A lone chain of up to this many probes is searched for a baseline, even with no sign of one. */
const ALWAYS_SEARCHED = 5000;

/** A long tail may show only once the rise before it has been left out. */
const TRANSIT_ROUNDS = 2;

const SKEWED = "its noise is skewed, so its large values are no outliers, and count in the means";
const FILTERED = "its steps take some probes to reach their level, so those probes were left out of the means";
const MAY_BE_DENSE =
  "it may hold many more small steps, which are hard to tell from correlated noise; a sensitivity of 2 to 5 calls them";

/** The steps of a sample, whose chains were centred and put in units of its typical noise. */
interface SampleSteps extends NoiseLevel {
  chains: StepsFit[];
  centres: number[];
  unit: number;
  fitting: Fitting;
}

function fitSample(
  sample: Probes[],
  sensitivity: number,
  calibration: PriorScales,
  level = noiseLevel(sample),
): SampleSteps {
  const unit = level.typical || 1;
  const centres = sample.map(({ y }) => median(y));
  const fitting = { least: level.least / unit || 1, sensitivity, calibration };
  const chains = fitSteps(
    sample.map(({ y, weights }, c) => ({ y: y.map((value) => (value - centres[c]) / unit), weights })),
    centres.map((centre) => (centre - centres[0]) / unit),
    fitting,
  );
  return { ...level, chains, centres, unit, fitting };
}

function withBaselines({ chains, fitting }: SampleSteps): Fit[] {
  const isShort = chains.length === 1 && chains[0].fit.y.length <= ALWAYS_SEARCHED;
  return chains.map((chain) =>
    isShort || mayHaveBaseline(chain.fit, chain.noise) ? weighBaseline(chain, fitting) : chain.fit,
  );
}

type Answer = Omit<Segmentation, "recurringLevels" | "notes" | "warnings">;

/** Returns a chain's answer in the units of its probes. */
function answerOf(
  { y, weights }: Probes,
  fit: Fit,
  outliers: Outlier[],
  centre: number,
  { typical, unit }: SampleSteps,
): Answer {
  const baseline = fit.baseline?.map((value) => unit * value) ?? new Float64Array(y.length);
  const steps = y.map((value, i) => value - baseline[i]);
  const kept = weights.slice();
  for (const { index } of outliers) kept[index] = 0;
  return {
    segments: spansOf(fit.calls, y.length).map((span) => ({ ...span, mean: weightedMean(steps, kept, span) })),
    breakpoints: fit.calls,
    outliers,
    estimate: fit.posterior.mean.map((level) => centre + typical * level),
    std: fit.posterior.variance.map((variance) => typical * Math.sqrt(variance)),
    baseline,
    jumpProbability: fit.posterior.jumpProbability,
    noiseStd: typical * mean(fit.scale),
  };
}

/** The same for calls that were made on another scale. The estimate is then each segment's plain mean, with its standard error. */
function plainAnswerOf({ y, weights }: Probes, { calls, posterior }: Fit): Answer {
  const segments = spansOf(calls, y.length).map((span) => ({ ...span, mean: weightedMean(y, weights, span) }));
  const [estimate, std, baseline] = [0, 1, 2].map(() => new Float64Array(y.length));
  for (const { start, end, mean: level } of segments) estimate.fill(level, start, end);
  const residuals = y.map((value, i) => (value - estimate[i]) * Math.sqrt(weights[i]));
  for (const { start, end } of segments)
    std.fill(rootMeanSquare(residuals.subarray(start, end)) / Math.sqrt(sum(weights.subarray(start, end))), start, end);
  const { jumpProbability } = posterior;
  return {
    segments,
    breakpoints: calls,
    outliers: [],
    estimate,
    std,
    baseline,
    jumpProbability,
    noiseStd: rootMeanSquare(residuals),
  };
}

function withoutSpans(chain: Weighed, spans: Span[]): Weighed {
  if (spans.length === 0) return chain;
  const isOut = new Uint8Array(chain.y.length);
  for (const { start, end } of spans) isOut.fill(1, start, end);
  return {
    ...keeping(
      chain,
      indices(isOut.length).filter((i) => !isOut[i]),
      FILTERED,
    ),
    isFiltered: true,
  };
}

/** Returns the answer for each chain, and the probes that it is for. No chain is empty. */
function segmentChains(
  given: Weighed[],
  sensitivity: number,
  calibration: PriorScales,
): [Weighed, Answer, warnings: string[]][] {
  const count = sum(given.map(({ y }) => y.length));
  const outliersIn = (fit: Fit, { resolution, unit }: SampleSteps): Outlier[] =>
    outliersOf(fit, count, resolution / unit);
  const first = fitSample(given, sensitivity, calibration);
  const fits = first.chains.map(({ fit }) => fit);

  const side = skewOf(
    fits,
    fits.flatMap((fit) => outliersIn(fit, first)),
  );
  if (side !== 0) {
    const logs = unskewed(
      given.map(({ y }) => y),
      side,
      first.unit,
    );
    const sample = given.map(({ weights }, c) => ({ y: logs[c], weights }));
    const found = withBaselines(fitSample(sample, sensitivity, calibration, plainNoiseLevel(sample)));
    return given.map((chain, c) => [{ ...chain, notes: [...chain.notes, SKEWED] }, plainAnswerOf(chain, found[c]), []]);
  }

  let [settled, steps] = [given, first];
  for (let round = 0; round < TRANSIT_ROUNDS; round++) {
    const transits = transitsOf(steps.chains);
    if (transits.flat().length === 0) break;
    settled = settled.map((chain, c) => withoutSpans(chain, transits[c]));
    steps = fitSample(settled, sensitivity, calibration);
  }
  // What a filter leaves of its tails and its noise would pass for a baseline, as the waves of an array do.
  for (const [c, chain] of steps.chains.entries()) chain.hasWaves ||= settled[c].isFiltered;
  return withBaselines(steps).map((fit, c) => [
    settled[c],
    answerOf(settled[c], fit, outliersIn(fit, steps), steps.centres[c], steps),
    steps.chains[c].mayBeDense && !fit.baseline ? [MAY_BE_DENSE] : [],
  ]);
}

/** `segmentAll`, with the constants open to the scripts that fit and cross-validate them. */
export function segmentWeighed(sample: Weighed[], sensitivity: number, calibration: PriorScales): Segmentation[] {
  const found = segmentChains(
    sample.filter(({ y }) => y.length > 0),
    sensitivity,
    calibration,
  );
  const recurringLevels = recurringLevelsOf(found.map(([, answer]) => answer));
  const noiseStd = found[0]?.[1].noiseStd ?? 0;
  let next = 0;
  return sample.map(({ y }) => {
    if (y.length > 0) {
      const [chain, answer, warnings] = found[next++];
      return forAllProbes(chain, { ...answer, recurringLevels, notes: chain.notes, warnings });
    }
    const none = { segments: [], breakpoints: [], outliers: [], notes: [], warnings: [] };
    return { ...none, estimate: y, std: y, baseline: y, jumpProbability: y, noiseStd, recurringLevels };
  });
}
