// The priors that ladderamp tries, each begun from where chainamp stopped.

import { dot, mean, rootMeanSquare, sum, variation } from "../../base/vector.ts";
import { type Lattice, LatticePrior, MOST_LEVELS, modelOf } from "../../denoisers/lattice.ts";
import type { LearningPrior } from "../../denoisers/learning.ts";
import { LevelsPrior } from "../../denoisers/levels.ts";
import { TailsPrior } from "../../denoisers/tails.ts";
import { markovEvidence } from "../../kernels/markov.ts";
import type { Workspace } from "../../kernels/workspace.ts";

const { abs, max, min, sqrt } = Math;

/** chainamp's last state, in terms of x. */
export interface Stall {
  workspace: Workspace;
  rho: Float64Array;
  theta: Float64Array;
  estimate: Float64Array;
  q: number;
  s: number;
  mOverN: number;
  levelVariance: number;
}

function trained<Prior extends LearningPrior>(
  prior: Prior,
  { rho, theta }: Pick<Stall, "rho" | "theta">,
  steps: number,
): Prior {
  for (let step = 0; step < steps; step++) prior.denoise(rho, theta);
  return prior;
}

function* tails(stall: Stall): Generator<LearningPrior> {
  const { workspace, rho, q, s, levelVariance } = stall;
  const kinds = [
    [0.6, 0.03],
    [0.3, 0.3],
    [0.1, 8],
  ].map(([share, width]) => ({ q: share * q, mean: 0, s: width * s }));
  yield trained(new TailsPrior(workspace, rho.length, kinds, levelVariance), stall, 8);
}

/**
 * Yields priors of a few levels. Each number of levels is tried, since at a stall the evidence picks too few. They start from
 * rho, since the estimate may be flat.
 */
function* levels({ workspace, rho, theta, estimate, mOverN }: Stall): Generator<LearningPrior> {
  const power = variation(estimate) / rho.length;
  const weights = theta.map((noise) => ((theta[0] + power) / (noise + power)) ** 2);
  const average = (values: Float64Array): number => dot(weights, values) / sum(weights);
  const centre = average(rho);
  const noise = average(theta);
  const spread = sqrt(max(average(rho.map((value) => (value - centre) ** 2)) - noise, 0.1 * noise));
  for (const L of [2, 3, 5, 8]) {
    const even = new Float64Array(L).map((_, l) => l - (L - 1) / 2);
    const start = even.map((place) => centre + (place * spread) / rootMeanSquare(even));
    yield new LevelsPrior(
      workspace,
      rho.length,
      start,
      even.map(() => (0.5 * min(mOverN, 1)) / (L - 1)),
    );
  }
}

/** The scan for a lattice looks at this many sites, so that its cost does not grow with N. */
const SCANNED = 1024;

const rangeOf = (values: Float64Array): number =>
  values.reduce((a, b) => max(a, b)) - values.reduce((a, b) => min(a, b));

/** Yields lattice priors. At a stall only the product q s is usable. It is q h^2 for steps of h, so each spacing implies its own q. */
function* lattices({ workspace, rho, theta, estimate, q, s, mOverN }: Stall): Generator<LearningPrior> {
  const leading = (count: number): Pick<Stall, "rho" | "theta"> => ({
    rho: rho.subarray(0, count),
    theta: theta.subarray(0, count),
  });
  const scanned = leading(SCANNED);
  const unit = sqrt((q * s) / mOverN);
  const span = unit + rangeOf(estimate.subarray(0, SCANNED));
  if (!(unit > 0 && rangeOf(estimate) < (MOST_LEVELS / 2) * unit)) return;
  const centre = mean(estimate.subarray(0, SCANNED));
  let found: (Lattice & { evidence: number })[] = [];
  for (let density = 0.3 / unit; density < 1 / unit; density += 1 / (4 * span)) {
    const rate = min(q * s * density ** 2, 0.9);
    for (const phase of [0, 1 / 3, 2 / 3]) {
      const lattice = {
        origin: centre + phase / density,
        spacing: 1 / density,
        steps: Float64Array.of(rate / 2, 1 - rate, rate / 2),
      };
      found.push({
        ...lattice,
        evidence: markovEvidence(workspace, modelOf(lattice, scanned.rho, scanned.theta), scanned.rho, scanned.theta),
      });
    }
  }
  found.sort((a, b) => b.evidence - a.evidence);
  for (let tried = 0; tried < 3 && found.length > 0; tried++) {
    const [{ origin, spacing, steps: near }] = found;
    found = found.filter((other) => abs(1 / other.spacing - 1 / spacing) > 0.6 / span);
    const steps = Float64Array.of(near[0] / 50, near[0] / 50, ...near, near[0] / 50, near[0] / 50);
    const prior = new LatticePrior(workspace, rho.length, {
      origin,
      spacing,
      steps: steps.map((weight) => weight / sum(steps)),
    });
    // The spacing is refined on ever more of the chain, so that it stays in step as the levels wander further.
    for (let count = SCANNED; count < rho.length; count *= 2) trained(prior, leading(count), 2);
    yield trained(prior, { rho, theta }, 4);
  }
}

/**
 * Yields the priors to try, cheapest first. Each begins from the same stall, so their order decides only how soon one solves
 * the problem.
 */
export function* rungs(stall: Stall): Generator<LearningPrior> {
  for (const rung of [levels, lattices, tails]) yield* rung(stall);
}
