// ssAMP-BGFD (Kang, Jung, Lee and Kim 2015, Algorithm 2): AMP with a Bernoulli-Gaussian prior on the differences.
//   rho = mu + H' r;   move the chain messages one site (phi, zeta);   mu = eta(rho), sigma^2 = gamma(rho)
//   r <- y - H mu + r (N/M) <eta'>, damped,   where eta' = gamma / theta

import { z } from "zod";
import { normalDensity, normalTail } from "../base/statistics.ts";
import { GRID_JUMP_VARIANCE, GridDenoiser, hasLoops } from "../denoisers/grid.ts";
import { OneHopDenoiser } from "../denoisers/one-hop.ts";
import { type JumpPrior, properProbability } from "../denoisers/prior.ts";
import { AmpChannel } from "./amp.ts";
import {
  asImage,
  type Cost,
  damping,
  defineSolver,
  imageIn,
  modelOptions,
  modelValue,
  type Problem,
  type Solver,
  signalPower,
  usualCost,
} from "./solver.ts";

const beta = damping.optional().describe("residual damping; 0.95, or 0.5 on toeplitz");

/** Starts ssAMP-BGFD. With a noise variance, theta = Delta + sum(gamma) / M. Without, theta = |r|^2 / M and EM learns the prior. */
function startSsamp(problem: Problem, start: JumpPrior, chosenBeta?: number, noiseVariance?: number): Solver {
  const { workspace, rows, cols } = problem.H;
  const beta = chosenBeta ?? problem.H.damping ?? 0.95;
  const channel = new AmpChannel(problem);
  const image = imageIn(problem);
  const denoiser = image ? new GridDenoiser(workspace, image, start.s) : new OneHopDenoiser(workspace, cols, start.s);
  let prior = start;
  let totalVariance = cols * start.s;
  return {
    estimate: denoiser.mean,
    step() {
      channel.advance(denoiser.mean, beta);
      const theta =
        noiseVariance === undefined
          ? channel.theta
          : Math.max(noiseVariance + totalVariance / rows, channel.leastTheta);
      denoiser.denoise(channel.rho, theta, prior);
      totalVariance = workspace.sum(denoiser.variance);
      channel.onsager = totalVariance / (rows * theta);
      if (noiseVariance === undefined) prior = denoiser.learn(channel.rho, theta, prior);
      return undefined;
    },
  };
}

/** (z, t) for z = 1..40, with t = (1+z^2) Phi(-z) - z phi(z). */
const SOFT_THRESHOLD_RISKS = Array.from({ length: 40 }, (_, i) => i + 1).map((z) => [
  z,
  (1 + z * z) * normalTail(z) - z * normalDensity(z),
]);

/** EM starts q at the l1 phase transition for this M/N, and s at the value that explains the energy of y. */
function initialPrior(problem: Problem): JumpPrior {
  const rate = problem.H.rows / problem.H.cols;
  const transition = Math.max(...SOFT_THRESHOLD_RISKS.map(([z, t]) => (1 - (2 * t) / rate) / (1 + z * z - 2 * t)));
  const q = properProbability(rate * transition);
  const power = signalPower(problem);
  return { q, s: hasLoops(asImage(problem)) ? GRID_JUMP_VARIANCE * power : (0.99 * power) / q };
}

const cost = (isImage: boolean): Cost =>
  isImage ? { nanoseconds: 300, success: 80, failure: 2000 } : usualCost(false);

export const ssampOracle = defineSolver({
  summary: "ssAMP-BGFD, told the prior and the noise variance",
  fromPaper: true,
  dimensions: [1],
  style: { colour: "#56b4e9", marker: "square" },
  stateEvolution: () => "its denoiser has memory, so state evolution does not hold",
  cost,
  options: z.strictObject({ ...modelOptions, beta }),
  start(problem, options) {
    const prior = {
      q: properProbability(modelValue("q", options, problem)),
      s: modelValue("sigma0", options, problem) ** 2,
    };
    return startSsamp(problem, prior, options.beta, modelValue("noiseVariance", options, problem));
  },
});

export const ssampEm = defineSolver({
  summary: "ssAMP-BGFD, learning its prior by EM; on images, our extension of it",
  fromPaper: true,
  dimensions: [1, 2],
  style: { colour: "#0072b2", marker: "circle" },
  stateEvolution: () => "its denoiser has memory, so state evolution does not hold",
  cost,
  stopRules: [{ options: {}, margin: 5, steady: { from: 400, window: 0.5, speedMargin: 4, grace: 0 } }],
  needsMixing: true,
  options: z.strictObject({ beta }),
  start: (problem, options) => startSsamp(problem, initialPrior(problem), options.beta),
});
