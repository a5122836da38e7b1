// AMP whose denoiser is the posterior of the whole chain, with the prior learnt by EM. Not from the paper.
//   rho = mu + H' r;   theta = |r|^2 / M;   (mu, gamma) = posterior(rho, theta);   b = sum(gamma) / (M theta)

import { z } from "zod";
import { AmpChannel } from "./amp.ts";
import { chainBytes, chainOptions, LearningDenoiser, StallDetector } from "./chain.ts";
import { damping, defineSolver, type Problem, type Solver } from "./solver.ts";

export const chainampOptions = z.strictObject({
  beta: damping.optional().describe("fixed damping; by default none until progress stalls, then 0.7"),
  ...chainOptions,
});

export function startChainamp(
  problem: Problem,
  options: z.output<typeof chainampOptions>,
): Solver & Required<Pick<Solver, "belief">> & { channel: AmpChannel } {
  const channel = new AmpChannel(problem);
  const denoiser = new LearningDenoiser(problem, options.components);
  const stall = new StallDetector(options.giveUp);
  let beta = problem.H.damping ?? 1;
  return {
    channel,
    estimate: denoiser.mean,
    step() {
      channel.advance(denoiser.mean, options.beta ?? beta);
      channel.onsager = denoiser.denoise(channel.rho, channel.theta) / problem.H.rows;
      const status = stall.record(channel.theta);
      if (stall.idle > 0) beta = Math.min(beta, 0.7);
      return status;
    },
    // theta = Delta + sum(gamma) / M at a fixed point
    belief: () => denoiser.belief(channel.theta * Math.max(1 - channel.onsager, 0)),
  };
}

export const chainamp = defineSolver({
  summary: "AMP with the whole chain's posterior; parameter-free",
  fromPaper: false,
  dimensions: [1],
  style: { colour: "#d55e00", marker: "star" },
  cost: () => ({ nanoseconds: 340, success: 25, failure: 170 }),
  stateEvolution: ({ components }) => ({ iteration: "amp", denoiser: { kind: "chain", components } }),
  // It gives up on a failure by itself.
  stopRules: [{ options: {}, margin: 5 }],
  takesGains: true,
  options: chainampOptions,
  bytes: chainBytes,
  start: startChainamp,
});
