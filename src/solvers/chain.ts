// What chainamp and chainvamp share: the mixture denoiser with its learnt prior, and a watch on their progress.
import { z } from "zod";
import { MixtureDenoiser } from "../denoisers/mixture.ts";
import type { JumpPrior } from "../denoisers/prior.ts";
import { type Belief, type Problem, type Status, signalPower } from "./solver.ts";

export const chainOptions = {
  components: z.int().min(1).max(32).default(4).describe("Gaussians kept by each filter"),
  giveUp: z
    .boolean()
    .default(true)
    .describe(
      "end a run whose error has not fallen for 100 iterations; near the threshold, a few of those would succeed",
    ),
};

export const chainBytes = ({ cols }: { cols: number }): number => 200 * cols;

/** Floats will do while both theta and the mean squared step of rho are over this share of the signal's power. */
const FLOATS_ABOVE = 1e-6;
/** A shorter chain takes a third of a millisecond as it is, and much of what floats save would go to the overlap of its halves. */
const SHORTEST_IN_FLOATS = 1000;

/** Denoises g x, for the problem's gains g. */
export class LearningDenoiser {
  readonly mean: Float64Array;
  private readonly mixture: MixtureDenoiser;
  private readonly observed: Float64Array;
  private prior: JumpPrior;
  private theta = 0;
  private freedom = 0;
  private readonly power: number;
  /** Gains spread the noise too widely for floats. */
  private isRough: boolean;

  constructor(
    private readonly problem: Problem,
    components: number,
  ) {
    const { workspace, rows, cols } = problem.H;
    const power = signalPower(problem);
    this.power = power;
    this.isRough = !problem.gains && cols >= SHORTEST_IN_FLOATS;
    this.mixture = new MixtureDenoiser(workspace, cols, { mean: 0, variance: 100 * power }, components);
    problem.gains?.forEach((gain, i) => {
      this.mixture.noiseFactors[i] = gain ** -2;
    });
    this.mean = workspace.doubles(cols);
    this.observed = workspace.doubles(cols);
    // Start from K = M/5 jumps, and err on the wide side: EM narrows s in one step, but from too narrow a start it
    // can settle on a smooth signal and take a focal peak for noise.
    const q = 0.2 * Math.min(rows / cols, 1);
    this.prior = { q, s: (4 * power) / Math.sqrt(Math.max(q * cols, 1)) };
  }

  /** Denoises, takes one EM step, and returns the sum of the derivatives gamma / theta. */
  denoise(rho: Float64Array, theta: number): number {
    const { mixture, observed, mean } = this;
    const { gains } = this.problem;
    if (this.isRough) {
      const step = this.problem.H.workspace.distance(rho, observed) / rho.length;
      this.isRough = Math.min(theta, step) > FLOATS_ABOVE * this.power;
    }
    for (let i = 0; i < rho.length; i++) observed[i] = gains ? rho[i] / gains[i] : rho[i];
    mixture.denoise(observed, theta, this.prior, this.isRough);
    if (mixture.jumps > 0) this.prior = mixture.learn();
    let variance = 0;
    for (let i = 0; i < rho.length; i++) {
      mean[i] = gains ? mixture.mean[i] * gains[i] : mixture.mean[i];
      variance += mixture.variance[i] / mixture.noiseFactors[i];
    }
    this.theta = theta;
    this.freedom = variance / theta;
    return this.freedom;
  }

  belief(noiseVariance: number): Belief {
    const { mixture, prior, theta, freedom } = this;
    return {
      mean: mixture.mean.slice(),
      variance: mixture.variance.slice(),
      jumpProbability: mixture.jumpProbability.slice(),
      q: prior.q,
      sigma0: Math.sqrt(prior.s),
      noiseVariance,
      theta,
      freedom,
    };
  }
}

/** Follows theta, the solver's own measure of its error. */
export class StallDetector {
  /** Iterations since theta last fell clearly below its best. */
  idle = 0;
  private first = 0;
  private best = Infinity;

  constructor(private readonly giveUp: boolean) {}

  record(theta: number): Status | undefined {
    this.first ||= theta;
    this.idle++;
    if (theta < 0.97 * this.best) [this.best, this.idle] = [theta, 0];
    if (this.idle >= 100 && this.giveUp) return theta > 100 * this.first ? "diverged" : "stalled";
    return undefined;
  }
}
