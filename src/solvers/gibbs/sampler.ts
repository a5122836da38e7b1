// Two chains side by side, and which of their samples count.

import { randomStream } from "../../base/random.ts";
import { maxAbs, mean } from "../../base/vector.ts";
import type { Status } from "../solver.ts";
import { JumpChain, NOISE_FLOOR, type Tools } from "./chain.ts";
import { JumpFit, rankOf } from "./fit.ts";
import { Calibration } from "./instrument/calibration.ts";
import type { Effect } from "./instrument/effects.ts";
import type { MeasurementModel } from "./model.ts";
import { allocateChoices } from "./moves.ts";
import { averageMean, type MarkovChain, type Sample } from "./sample.ts";
import { StepProblem } from "./steps.ts";
import { switchesOf, TwoLevelChain } from "./two-level.ts";

export interface Budget {
  sweeps: number;
  /** Bounds the sum of N K^2 over all sweeps, since with too few measurements K wanders far above M. */
  work: number;
  seed: number;
}

/** Sampling stops at this many exact samples. Once there are a twelfth as many, the inexact ones are dropped. */
const ENOUGH_EXACT = 192;

/** Two levels start from so many times the noise that free jumps left. The chains differ, so as not to share a poor first cut. */
const REHEATING = [10, 100];

export class JumpSampler {
  sweeps = 0;
  private work = 0;
  private readonly tools: Tools[];
  private chains: MarkovChain[];
  private exactSamples: Sample[][] = [[], []];
  private rank = { found: 0, sought: 0 };
  /** A constant explains y, or H sees nothing else. */
  private readonly trivial: boolean;

  /** The `idle` effects stay absent. */
  constructor(
    readonly model: MeasurementModel,
    private readonly budget: Budget,
    idle: readonly Effect[] = [],
  ) {
    const first = new StepProblem(model);
    const rebuilds = model.H.edges.length > 1 || model.effects.some((effect) => effect !== "drift");
    const shared = { fit: new JumpFit(first), choices: allocateChoices(model) };
    this.tools = [0, 1].map((chain) => ({
      ...shared,
      problem: chain > 0 && rebuilds ? new StepProblem(model) : first,
      calibration: new Calibration(model, idle),
      random: randomStream(budget.seed, { stream: "gibbs", chain }),
    }));
    this.chains = this.tools.map((tools) => new JumpChain(tools));
    this.trivial = model.flat || !(maxAbs(first.diagonal.subarray(0, first.n)) > 1e-20);
  }

  /** One sweep of each chain. "stalled" means that the work ran out. */
  step(): Status | undefined {
    if (this.trivial) return "converged";
    for (const [c, chain] of this.chains.entries()) {
      if (!chain.sweep()) return "diverged";
      const sample = chain.samples[this.sweeps];
      this.work += (this.model.H.cols - 1) * sample.terms.length ** 2;
      const unknowns = sample.terms.length + this.model.nuisance(sample.instrument).length;
      const noiseless = sample.noise === NOISE_FLOOR && sample.instrument.filtered === undefined;
      if (noiseless && this.isOverdetermined(unknowns)) this.exactSamples[c].push(sample);
    }
    const enough = this.exactSamples[0].length + this.exactSamples[1].length >= ENOUGH_EXACT;
    if (++this.sweeps >= this.budget.sweeps || enough) return "converged";
    return this.work > this.budget.work ? "stalled" : undefined;
  }

  /** Starts again with an x of two levels. Each chain goes on from its own estimate and instrument. */
  keepToTwoLevels(): void {
    if (this.sweeps === 0) return;
    const { H, sitesPerSample } = this.model;
    const kept = this.kept();
    this.chains = this.tools.map((tools, c) => {
      const own = kept[c].length > 0 ? kept[c] : kept.flat();
      const start = switchesOf(averageMean(own, H), H.margin, sitesPerSample);
      return new TwoLevelChain(tools, start, REHEATING[c] * mean(own.map(({ noise }) => noise)));
    });
    [this.sweeps, this.work, this.exactSamples] = [0, 0, [[], []]];
  }

  /** Whether few enough jumps explain y to rounding. */
  get exact(): boolean {
    return this.model.flat || this.exactSamples.flat().length >= ENOUGH_EXACT / 12;
  }

  /** The samples of each chain that count: the exact ones if there are enough, or else the last two thirds. */
  kept(): Sample[][] {
    if (this.sweeps === 0) {
      const { problem, calibration } = this.tools[0];
      const means = Float64Array.of(problem.level);
      const variances = new Float64Array(1);
      const noise = this.model.flat ? NOISE_FLOOR ** 4 : 1;
      return [[{ steps: [], terms: [], means, variances, noise, instrument: calibration.instrument }], []];
    }
    if (this.exact) return this.exactSamples;
    return this.chains.map(({ samples }) => samples.slice(Math.floor(this.sweeps / 3), this.sweeps));
  }

  /** The posterior mean so far. */
  estimate(out: Float64Array): void {
    averageMean(this.kept().flat(), this.model.H, out);
    for (let i = 0; i < out.length; i++) out[i] *= this.model.signalUnit;
  }

  /** Whether there are more independent measurements than unknowns. As many unknowns as those would fit any y. */
  private isOverdetermined(unknowns: number): boolean {
    const { fit } = this.tools[0];
    const { n, m } = fit.problem;
    const needed = Math.min(Math.max(Math.floor(unknowns / 0.8) + 1, unknowns + 4), Math.max(n, unknowns + 1));
    if (needed > m) return false;
    if (needed > this.rank.sought) this.rank = { found: rankOf(fit, 2 * needed), sought: 2 * needed };
    return needed <= this.rank.found;
  }
}
