// One Markov chain. Each site jumps with probability q, by N(0, v) with v = 3 s / chi^2_3, which is Student's law. After
// the moves on the set of jumps, a sweep draws their sizes u, and then
//   Delta = |y - A u|^2 / chi^2_m      v_k = (3 s + u_k^2) / chi^2_4      s = chi^2_(3K+1) / (3 sum 1/v_k + 1/s0)
//   q ~ Beta(K+1, n-K+1)

import { properProbability } from "../../denoisers/prior.ts";
import type { Choices } from "../../kernels/gibbs.ts";
import { WIDEST_WINDOW } from "../../kernels/gibbs.ts";
import { betaVariate, chiSquared } from "../../numerics/distributions.ts";
import type { Random } from "../../numerics/random.ts";
import { maxAbs, mean, sum } from "../../numerics/vector.ts";
import type { Jump, JumpFit } from "./fit.ts";
import { pairMoves, slotMoves } from "./moves.ts";

/** The least Delta, over the mean square of y. Below it, rounding would take over. */
export const NOISE_FLOOR = 1e-8;
const WINDOWS = [8, 16, WIDEST_WINDOW];

/** One sweep's jumps in order of site, with the mean and variance of x on each segment, given those jumps. */
export interface Sample {
  sites: Int32Array;
  means: Float64Array;
  variances: Float64Array;
  noise: number;
}

/** With mu = R'z and l_k(i) = [i is past jump k] - w_k, x_i has the mean l'mu and the variance Delta (|R l|^2 + 1/|h|^2). */
function sampleOf(fit: JumpFit, jumps: Jump[], noise: number): Sample {
  const { w, levelVariance } = fit.problem;
  const { K } = fit;
  const means = new Float64Array(K + 1);
  const variances = new Float64Array(K + 1).fill(noise * levelVariance);
  for (let k = 0; k < K; k++) {
    const z = fit.z(k);
    let projection = 0;
    for (const jump of jumps) projection -= fit.R(k, jump) * w[jump.site];
    for (let segment = 0; segment <= K; segment++) {
      means[segment] += z * projection;
      variances[segment] += noise * projection * projection;
      if (segment < K) projection += fit.R(k, jumps[segment]);
    }
  }
  return { sites: Int32Array.from(jumps, ({ site }) => site), means, variances, noise };
}

export class Chain {
  readonly samples: Sample[] = [];
  private jumps: { site: number; variance: number }[] = [];
  private noise = 1;
  private q: number;
  private s: number;
  private readonly s0: number;
  private leastRidge: number;
  private readonly residual: Float64Array;

  /** A sweep builds the fit afresh, which clears its rounding errors and lets chains share it. */
  constructor(
    private readonly fit: JumpFit,
    private readonly choices: Choices,
    private readonly random: Random,
  ) {
    const { workspace, n, m, diagonal, y } = fit.problem;
    this.q = Math.min(1 / n, 0.5);
    this.s = this.s0 = m / mean(diagonal);
    this.leastRidge = 1e-12 * maxAbs(diagonal);
    this.residual = workspace.doubles(y.length);
  }

  /** Returns false if the fit stays singular however large the ridges. */
  sweep(): boolean {
    while (!this.move()) {
      this.leastRidge *= 10;
      if (!(this.leastRidge < maxAbs(this.fit.problem.diagonal))) return false;
    }
    const jumps = this.fit.jumps.toSorted((a, b) => a.site - b.site);
    this.samples.push(sampleOf(this.fit, jumps, this.noise));
    this.drawParameters(jumps);
    return true;
  }

  /** Returns false if rounding has taken over, which shows as a negative energy. */
  private move(): boolean {
    const { fit, choices, random, noise, q, s, leastRidge } = this;
    const ridgeOf = (variance: number): number => Math.max(noise / variance, leastRidge);
    fit.clear();
    for (const { site, variance } of this.jumps) fit.add(site, ridgeOf(variance));
    const conditions = { noise, odds: q / (1 - q), freshRidge: () => ridgeOf((3 * s) / chiSquared(3, random)), random };
    slotMoves(fit, choices, conditions, 4 + (q * fit.problem.n) / 2);
    pairMoves(fit, choices, conditions, WINDOWS[this.samples.length % WINDOWS.length]);
    return fit.S.every((left) => left > -leastRidge);
  }

  private drawParameters(jumps: Jump[]): void {
    const { fit, random, residual } = this;
    const { workspace, n, m, y, responses } = fit.problem;
    const { K } = fit;
    // u = R'(z + sqrt(Delta) xi)
    const whitened = jumps.map((_, k) => fit.z(k) + Math.sqrt(this.noise) * random.normal());
    const sizes = jumps.map((jump) => whitened.reduce((total, value, k) => total + value * fit.R(k, jump), 0));
    workspace.assign(y, residual);
    for (let k = 0; k < K; k++) workspace.addScaled(residual, -sizes[k], responses[jumps[k].site], residual);
    // Halving at most is the only damping: it cools the chain gradually.
    this.noise = Math.max(workspace.dot(residual, residual) / chiSquared(m, random), this.noise / 2, NOISE_FLOOR);
    this.jumps = jumps.map(({ site }, k) => ({ site, variance: (3 * this.s + sizes[k] ** 2) / chiSquared(4, random) }));
    this.s = chiSquared(3 * K + 1, random) / (3 * sum(this.jumps.map(({ variance }) => 1 / variance)) + 1 / this.s0);
    this.q = properProbability(betaVariate(K + 1, n - K + 1, random));
  }
}
