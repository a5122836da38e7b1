// The posterior of a chain in white noise, which suggests where to look for jumps.

import { energy, maxAbs } from "../base/vector.ts";
import { MixtureDenoiser } from "../denoisers/mixture.ts";
import type { JumpPrior } from "../denoisers/prior.ts";
import { sharedWorkspace } from "../kernels/workspace.ts";
import { callBreakpoints, candidatesOf } from "./breakpoints.ts";
import { type Breakpoint, type ProbeChain, whiteNoise } from "./model.ts";

/** The variance of a jump, in units of the noise, until the track shows its own. */
export const TYPICAL_JUMP = 9;

/** A rough filter is enough to suggest places. */
const PROPOSAL_COMPONENTS = 2;

export type ProbePosterior = Pick<MixtureDenoiser, "mean" | "variance" | "jumpProbability">;

export function denoise(
  { x, weights, scale }: ProbeChain,
  theta: number,
  prior: JumpPrior,
  components = PROPOSAL_COMPONENTS,
): ProbePosterior {
  const workspace = sharedWorkspace();
  const level = { mean: 0, variance: 100 * (energy(x) / x.length + maxAbs(scale) ** 2) };
  return workspace.scope(() => {
    const denoiser = new MixtureDenoiser(workspace, x.length, level, components);
    for (let i = 0; i < x.length; i++) denoiser.noiseFactors[i] = (scale[i] * scale[i]) / weights[i];
    denoiser.denoise(workspace.copy(x), theta, prior);
    const { mean, variance, jumpProbability } = denoiser;
    return { mean: mean.slice(), variance: variance.slice(), jumpProbability: jumpProbability.slice() };
  });
}

/** The jumps that stand out even if the noise variance is `inflation` times what it seems. */
export function plainCalls(chain: ProbeChain, inflation: number, focal = 0): Breakpoint[] {
  const { x } = chain;
  const prior = { q: 1 / Math.sqrt(100 * x.length), s: TYPICAL_JUMP + energy(x) / x.length };
  const proposed = candidatesOf(denoise(chain, inflation, prior).jumpProbability);
  return callBreakpoints(chain, whiteNoise(inflation), { ...prior, focal }, proposed);
}
