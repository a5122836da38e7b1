// The posterior of a chain in white noise, which suggests where to look for jumps.
import { MixtureDenoiser } from "../denoisers/mixture.ts";
import type { JumpPrior } from "../denoisers/prior.ts";
import { sharedWorkspace } from "../kernels/workspace.ts";
import { energy, maxAbs } from "../numerics/vector.ts";
import { callBreakpoints, seedsOf } from "./breakpoints.ts";
import type { Breakpoint } from "./model.ts";
import { type Chain, whiteNoise } from "./model.ts";

/** The variance of a jump, in units of the noise, until the track shows its own. */
export const TYPICAL_JUMP = 9;

/** A rough filter is enough to suggest places. */
const SEEDING_COMPONENTS = 2;

export type Posterior = Pick<MixtureDenoiser, "mean" | "variance" | "jumpProbability">;

export function denoise(
  { x, weights, scale }: Chain,
  theta: number,
  prior: JumpPrior,
  components = SEEDING_COMPONENTS,
): Posterior {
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

/** The jumps that stand out even if the noise variance is `caution` times what it seems. */
export function plainCalls(chain: Chain, caution: number, focal = 0): Breakpoint[] {
  const { x } = chain;
  const prior = { q: 1 / Math.sqrt(100 * x.length), s: TYPICAL_JUMP + energy(x) / x.length };
  const seeds = seedsOf(denoise(chain, caution, prior).jumpProbability);
  return callBreakpoints(chain, whiteNoise(caution), { ...prior, focal }, seeds);
}
