// Two chains side by side, and the average of their samples.
import { randomStream } from "../../numerics/random.ts";
import { energy, maxAbs, mean, sum, variation } from "../../numerics/vector.ts";
import type { Status } from "../solver.ts";
import { Chain, NOISE_FLOOR, type Sample } from "./chain.ts";
import { JumpFit, rankOf } from "./fit.ts";
import { allocateChoices } from "./moves.ts";
import type { StepProblem } from "./steps.ts";

export interface Budget {
  sweeps: number;
  /** Bounds the sum of N K^2 over all sweeps, since with too few measurements K wanders far above M. */
  work: number;
  seed: number;
}

export interface JumpPosterior {
  mean: Float64Array;
  variance: Float64Array;
  /** Entry i is the probability that x[i] differs from x[i-1]. */
  jumpProbability: Float64Array;
  noiseStd: number;
  /** Whether few enough jumps explain y to rounding. */
  exact: boolean;
  /** The squared gap between the two chains' means, over their variances. */
  split: number;
}

/** Sampling stops at this many exact samples, and from a twelfth of it, only they are kept. */
const ENOUGH_EXACT = 192;

/** Calls `visit` for each segment of a sample, with its first entry and its end. */
function forEachSegment({ sites }: Sample, cols: number, visit: (k: number, start: number, end: number) => void): void {
  for (let k = 0; k <= sites.length; k++)
    visit(k, k > 0 ? sites[k - 1] + 1 : 0, k < sites.length ? sites[k] + 1 : cols);
}

function averageMean(samples: Sample[], out: Float64Array): Float64Array {
  out.fill(0);
  for (const { sites, means } of samples) {
    out[0] += means[0];
    for (let k = 0; k < sites.length; k++) out[sites[k] + 1] += means[k + 1] - means[k];
  }
  out[0] /= samples.length;
  for (let i = 1; i < out.length; i++) out[i] = out[i - 1] + out[i] / samples.length;
  return out;
}

/** The variance is the average of the variances, plus the variance of the means. */
function moments(samples: Sample[], cols: number): { mean: Float64Array; variance: Float64Array } {
  const centre = averageMean(samples, new Float64Array(cols));
  const variance = new Float64Array(cols);
  for (const sample of samples) {
    forEachSegment(sample, cols, (k, start, end) => {
      const [own, spread] = [sample.means[k], sample.variances[k]];
      for (let i = start; i < end; i++) variance[i] += spread + (own - centre[i]) * (own - centre[i]);
    });
  }
  return { mean: centre, variance: variance.map((total) => total / samples.length) };
}

export class JumpSampler {
  sweeps = 0;
  private work = 0;
  private readonly fit: JumpFit;
  private readonly chains: Chain[];
  private readonly exact: Sample[][] = [[], []];
  private rank = { found: 0, sought: 0 };

  constructor(
    readonly problem: StepProblem,
    private readonly budget: Budget,
  ) {
    this.fit = new JumpFit(problem);
    const choices = allocateChoices(problem);
    this.chains = [0, 1].map(
      (chain) => new Chain(this.fit, choices, randomStream(budget.seed, { stream: "gibbs", chain })),
    );
  }

  /** One sweep of each chain. "stalled" means that the work ran out. */
  step(): Status | undefined {
    // A constant explains y, or H sees nothing else.
    if (this.problem.unit === 0 || !(maxAbs(this.problem.diagonal) > 1e-20)) return "converged";
    for (const [c, chain] of this.chains.entries()) {
      if (!chain.sweep()) return "diverged";
      const sample = chain.samples[this.sweeps];
      this.work += this.problem.n * sample.sites.length ** 2;
      if (sample.noise === NOISE_FLOOR && this.isOverdetermined(sample.sites.length)) this.exact[c].push(sample);
    }
    if (++this.sweeps >= this.budget.sweeps || this.exact.flat().length >= ENOUGH_EXACT) return "converged";
    return this.work > this.budget.work ? "stalled" : undefined;
  }

  /** The samples of each chain that count: the exact ones if there are enough, or else the last two thirds. */
  kept(): Sample[][] {
    if (this.exact.flat().length >= ENOUGH_EXACT / 12) return this.exact;
    return this.chains.map(({ samples }) => samples.slice(Math.floor(this.sweeps / 3), this.sweeps));
  }

  /** The posterior mean so far. */
  estimate(out: Float64Array): void {
    const { level, unit } = this.problem;
    if (this.sweeps > 0) averageMean(this.kept().flat(), out);
    else out.fill(0);
    for (let i = 0; i < out.length; i++) out[i] = level + unit * out[i];
  }

  posterior(): JumpPosterior {
    const { n, level, unit, measurementUnit } = this.problem;
    const kept = this.kept();
    const flat = { sites: new Int32Array(0), means: new Float64Array(1), variances: new Float64Array(1), noise: 1 };
    const all = this.sweeps > 0 ? kept.flat() : [flat];
    const whole = moments(all, n + 1);
    const [a, b] = kept.map((own) => (own.length > 0 ? moments(own, n + 1) : whole));
    const gap = energy(a.mean.map((value, i) => value - b.mean[i]));
    const jumpProbability = new Float64Array(n + 1);
    for (const { sites } of all) for (const site of sites) jumpProbability[site + 1]++;
    return {
      mean: whole.mean.map((value) => level + unit * value),
      variance: whole.variance.map((value) => unit * unit * value),
      jumpProbability: jumpProbability.map((count) => count / all.length),
      noiseStd: measurementUnit * Math.sqrt(mean(all.map(({ noise }) => noise))),
      exact: kept === this.exact || unit === 0,
      split: gap / (sum(a.variance) + sum(b.variance) + 1e-4 * variation(whole.mean)) || 0,
    };
  }

  /** As many jumps as there are independent measurements would fit any y. */
  private isOverdetermined(jumps: number): boolean {
    const needed = Math.min(Math.max(Math.floor(jumps / 0.8) + 1, jumps + 4), Math.max(this.problem.n, jumps + 1));
    if (needed > this.problem.m) return false;
    if (needed > this.rank.sought) this.rank = { found: rankOf(this.fit, 2 * needed), sought: 2 * needed };
    return needed <= this.rank.found;
  }
}
