// chainamp and then, unless it has solved the problem, AMP again from where it stopped with each of a ladder of priors.
// The residual judges them, so nothing is told of the signal. Not from the paper.

import { energy } from "../../base/vector.ts";
import type { LearningPrior } from "../../denoisers/learning.ts";
import { TailsPrior } from "../../denoisers/tails.ts";
import { AmpChannel } from "../amp.ts";
import { chainBytes } from "../chain.ts";
import { chainampOptions, startChainamp } from "../chainamp.ts";
import { type Belief, defineSolver, type Problem, type Status, signalPower } from "../solver.ts";
import { rungs, type Stall } from "./rungs.ts";

/** A theta under this share of the power of y is solved. That leaves room for the paper's "noiseless" 1e-10. */
const SOLVED = 1e-9;
const DAMPING = 0.7;
/** A rung is given up after this many iterations without a gain of 3 %. */
const PATIENCE = 40;
/** The most iterations of a rung. */
const MOST_ITERATIONS = 300;
/** Wrong priors lower theta up to fivefold, so only a fall to this share proves anything by itself. */
const BREAKTHROUGH = 0.03;

type Seen = Pick<Stall, "rho" | "theta">;

class Ladder {
  /** The best so far, times the gains. It stands still while a rung is tried. */
  readonly estimate: Float64Array;
  searching = true;
  /** The belief of the rung that has taken chainamp's place, if one has. */
  private answer: Belief | undefined;
  private readonly first: ReturnType<typeof startChainamp>;
  private readonly gains: Float64Array;
  private readonly solvedTheta: number;
  private readonly steps = this.climb();

  constructor(
    private readonly problem: Problem,
    options: { components: number },
  ) {
    const { H, y } = problem;
    this.first = startChainamp(problem, { ...options, giveUp: true });
    this.estimate = this.first.estimate;
    this.gains = problem.gains ?? new Float64Array(H.cols).fill(1);
    this.solvedTheta = (SOLVED * this.gains.reduce((a, b) => Math.min(a, b)) ** 2 * energy(y)) / H.rows;
  }

  step(): Status | undefined {
    return this.steps.next().value;
  }

  belief(): Belief {
    return this.answer ?? this.first.belief();
  }

  /** Yields once for each iteration of AMP, and returns how it ended. */
  private *climb(): Generator<undefined, Status> {
    const { first, problem } = this;
    let status = first.step();
    for (; !status; status = first.step()) {
      this.searching &&= first.channel.theta >= this.solvedTheta;
      yield;
    }
    if (!this.searching || status === "diverged") return status;

    const start = first.belief();
    const { workspace, rows, cols } = problem.H;
    const stall: Stall = {
      workspace,
      ...this.seen(first.channel),
      estimate: start.mean,
      q: start.q,
      s: start.sigma0 ** 2,
      mOverN: rows / cols,
      levelVariance: 100 * signalPower(problem),
    };
    /** ln p(rho) at the stall, less ln(M) / 2 for each number learnt. */
    const score = (prior: LearningPrior): number => {
      prior.denoise(stall.rho, stall.theta);
      return prior.posterior.evidence - (prior.size * Math.log(rows)) / 2;
    };
    let bar = score(new TailsPrior(workspace, cols, [{ q: stall.q, mean: 0, s: stall.s }], stall.levelVariance));
    for (const prior of rungs(stall)) {
      const found = yield* this.tryRung(prior, start);
      if (!this.searching) return "converged";
      const breakthrough = found.theta < BREAKTHROUGH * this.belief().theta;
      const own = breakthrough ? Infinity : found.theta < start.theta && bar < Infinity ? score(prior) : -Infinity;
      if (!(breakthrough || own > bar)) continue;
      bar = own;
      // Levels are reported only if they lowered theta decisively, and not for a good score alone.
      this.accept(breakthrough ? found : { ...found, levels: undefined });
    }
    return "stalled";
  }

  /** AMP's observation of x, and its noise at each site. */
  private seen({ rho, theta }: AmpChannel, into?: Seen): Seen {
    const { gains } = this;
    const seen = into ?? { rho: new Float64Array(gains.length), theta: new Float64Array(gains.length) };
    for (let i = 0; i < gains.length; i++) {
      seen.rho[i] = rho[i] / gains[i];
      seen.theta[i] = theta / (gains[i] * gains[i]);
    }
    return seen;
  }

  private accept(belief: Belief): void {
    this.answer = belief;
    for (let i = 0; i < belief.mean.length; i++) this.estimate[i] = this.gains[i] * belief.mean[i];
  }

  /** A rung that solves the problem becomes the answer at once, and runs on to full precision. */
  private *tryRung(prior: LearningPrior, start: Belief): Generator<undefined, Belief> {
    const { workspace, rows, cols } = this.problem.H;
    const channel = new AmpChannel(this.problem);
    const estimate = workspace.doubles(cols);
    channel.resume(this.first.channel);
    const seen = this.seen(channel);
    for (let count = 1, idle = 0, best = Infinity; ; count++) {
      const { theta } = channel;
      this.seen(channel, seen);
      const freedom = prior.denoise(seen.rho, seen.theta);
      const { mean, variance, jumpProbability, levels } = prior.posterior;
      const belief = (): Belief => ({
        ...start,
        mean: mean.slice(),
        variance: variance.slice(),
        jumpProbability: jumpProbability.slice(),
        noiseVariance: theta * Math.max(1 - freedom / rows, 0),
        theta,
        freedom,
        levels,
      });
      [best, idle] = theta < 0.97 * best ? [theta, 0] : [best, idle + 1];
      this.searching &&= !(theta < this.solvedTheta);
      if (!this.searching) this.accept(belief());
      if (idle >= PATIENCE || (count >= MOST_ITERATIONS && this.searching) || !(theta < 1e4 * best)) return belief();
      yield;
      for (let i = 0; i < cols; i++) estimate[i] = this.gains[i] * mean[i];
      channel.onsager = freedom / rows;
      channel.advance(estimate, DAMPING);
    }
  }
}

export const ladderamp = defineSolver({
  summary: "chainamp, then a few levels, a lattice or heavy tails, whichever fits; parameter-free",
  fromPaper: false,
  dimensions: [1],
  style: { colour: "#000000", marker: "diamond" },
  cost: () => ({ nanoseconds: 330, success: 100, failure: 700 }),
  takesGains: true,
  options: chainampOptions.pick({ components: true }),
  bytes: (shape) => chainBytes(shape) + 2000 * shape.cols,
  start: (problem, options) => new Ladder(problem, options),
});
