// One Markov chain. Each site jumps with probability q, by N(0, v) with v = 3 s / chi^2_3, which is Student's law. After
// the moves on the instrument and on the set of jumps, a sweep draws their sizes u, and then q and
//   Delta = |y - A u|^2 / chi^2_m      v_k = (3 s + u_k^2) / chi^2_4      s = chi^2_(3K+1) / (3 sum 1/v_k + 1/s0)

import { chiSquared } from "../../base/distributions.ts";
import type { Random } from "../../base/random.ts";
import { maxAbs, mean, sum } from "../../base/vector.ts";
import type { Choices } from "../../kernels/gibbs.ts";
import type { Jump, JumpFit, Member } from "./fit.ts";
import type { Calibration } from "./instrument/calibration.ts";
import { type Held, stepsAt } from "./instrument/likelihood.ts";
import { pairMoves, slotMoves } from "./moves.ts";
import { JumpRates } from "./rates.ts";
import type { MarkovChain, Sample } from "./sample.ts";
import type { StepProblem } from "./steps.ts";

/** The least Delta, over the mean square of y. Below it, rounding would take over. */
export const NOISE_FLOOR = 1e-8;
/** The widths of the windows, in sites: whole ones, or four to a sample. */
const WINDOWS = { whole: [8, 16, 32], fine: [16, 32, 64] };
/** While filtered noise is being sought, jumps are this many times rarer, or a hundred tiny ones would hide it. */
const WARM_UP_SCARCITY = 8;

/** What a chain works with. Chains may share the fit and the choices, and the problem if their instruments leave it alone. */
export interface Tools {
  fit: JumpFit;
  choices: Choices;
  problem: StepProblem;
  calibration: Calibration;
  random: Random;
}

/** Starts the fit afresh, which clears its rounding errors. `guard` is the least ridge, over its column's squared length. */
export function fitNuisance({ fit, problem, calibration }: Tools, noise: number, guard: number): void {
  const { instrument, shape } = calibration;
  fit.clear(problem.load(instrument, shape));
  for (const { shape, variance } of problem.model.nuisance(instrument))
    fit.addNuisance(shape, Math.max(noise / variance, guard * problem.diagonal[problem.n + shape]));
}

/**
 * Returns the segments' levels. With mu = R'z and l_k(i) = [i is past jump k] - w_k, x_i has the mean l'mu and the variance
 * Delta (|R l|^2 + 1/|h|^2).
 */
function segmentsOf(fit: JumpFit, jumps: Jump[], noise: number): Pick<Sample, "steps" | "means" | "variances"> {
  const { w, level, levelVariance } = fit.problem;
  const stepsOf = (member: Member): { site: number; share: number; member: Member }[] =>
    stepsAt(member.place).map(({ site, share }) => ({ site, share, member }));
  const steps = jumps.flatMap(stepsOf).sort((a, b) => a.site - b.site);
  const all = [...steps, ...fit.nuisance.flatMap(stepsOf)];
  const means = new Float64Array(steps.length + 1).fill(level);
  const variances = new Float64Array(steps.length + 1).fill(noise * levelVariance);
  for (let k = 0; k < fit.K; k++) {
    const z = fit.z(k);
    let projection = 0;
    for (const { site, share, member } of all) projection -= share * fit.R(k, member) * w[site];
    for (let segment = 0; segment <= steps.length; segment++) {
      means[segment] += z * projection;
      variances[segment] += noise * projection * projection;
      if (segment < steps.length) projection += steps[segment].share * fit.R(k, steps[segment].member);
    }
  }
  return { steps, means, variances };
}

export class JumpChain implements MarkovChain {
  readonly samples: Sample[] = [];
  private jumps: { site: number; variance: number }[] = [];
  private noise = 1;
  private s: number;
  private readonly s0: number;
  private readonly rates: JumpRates;
  /** The least ridge of a jump, over the largest squared step response. */
  private guard = 1e-12;
  private readonly residual: Float64Array;

  constructor(private readonly tools: Tools) {
    const { instrument, shape } = tools.calibration;
    const { model, n, m, diagonal, y } = tools.problem.load(instrument, shape);
    this.rates = new JumpRates(model);
    this.s = this.s0 = m / mean(diagonal.subarray(0, n));
    this.residual = model.workspace.doubles(y.length);
  }

  sweep(): boolean {
    const { fit, calibration, random } = this.tools;
    calibration.advance(() => this.held(), random);
    while (!this.move()) {
      this.guard *= 10;
      if (!(this.guard < 1)) return false;
    }
    const { noise } = this;
    const jumps = fit.jumps.toSorted((a, b) => a.site - b.site);
    const terms = jumps.map(({ place, ridge }) => ({ steps: stepsAt(place), variance: noise / ridge }));
    this.samples.push({ ...segmentsOf(fit, jumps, noise), terms, noise, instrument: calibration.instrument });
    this.drawParameters(jumps);
    return true;
  }

  private held(): Held {
    const { sitesPerSample } = this.tools.problem.model;
    const terms = this.jumps.map(({ site, variance }) => ({ steps: stepsAt(site / sitesPerSample), variance }));
    return { terms, noise: this.noise };
  }

  /** Returns false if rounding has taken over, which shows as a negative energy. */
  private move(): boolean {
    const { noise, rates, s, guard } = this;
    const { fit, choices, problem, random } = this.tools;
    fitNuisance(this.tools, noise, guard / 1000);
    const leastRidge = guard * maxAbs(problem.diagonal.subarray(0, problem.n));
    const ridgeOf = (variance: number): number => Math.max(noise / variance, leastRidge);
    for (const { site, variance } of this.jumps) fit.add(site, ridgeOf(variance));
    const freshRidge = (): number => ridgeOf((3 * s) / chiSquared(3, random));
    const conditions = { noise, odds: rates.odds, freshRidge, random };
    const widths = problem.model.sitesPerSample > 1 ? WINDOWS.fine : WINDOWS.whole;
    slotMoves(fit, choices, conditions, 4 + rates.expected / 2);
    pairMoves(fit, choices, conditions, widths[this.samples.length % widths.length]);
    return fit.S.subarray(0, problem.n).every((left) => left > -leastRidge);
  }

  private drawParameters(jumps: Jump[]): void {
    const { residual } = this;
    const { fit, calibration, random } = this.tools;
    const { model, m, y, responses } = fit.problem;
    const { workspace } = model;
    // u = R'(z + sqrt(Delta) xi)
    const members = [...jumps, ...fit.nuisance];
    const whitened = members.map((_, k) => fit.z(k) + Math.sqrt(this.noise) * random.normal());
    const sizes = members.map((member) => {
      let size = 0;
      for (let k = 0; k < whitened.length; k++) size += whitened[k] * fit.R(k, member);
      return size;
    });
    workspace.assign(y, residual);
    for (const [k, { place }] of members.entries()) {
      for (const { site, share } of stepsAt(place))
        workspace.addScaled(residual, -share * sizes[k], responses[site], residual);
    }
    // Delta falls by at most half in a sweep, which anneals the chain.
    this.noise = Math.max(workspace.dot(residual, residual) / chiSquared(m, random), this.noise / 2, NOISE_FLOOR);
    this.jumps = jumps.map(({ site }, k) => ({ site, variance: (3 * this.s + sizes[k] ** 2) / chiSquared(4, random) }));
    const precision = 3 * sum(this.jumps.map(({ variance }) => 1 / variance)) + 1 / this.s0;
    this.s = chiSquared(3 * jumps.length + 1, random) / precision;
    const seeking = calibration.warming && calibration.effects.includes("filtered");
    this.rates.draw(
      jumps.map(({ site }) => site),
      random,
      seeking ? WARM_UP_SCARCITY : 1,
    );
  }
}
