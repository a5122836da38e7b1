// The kernels of the chain denoisers, on arrays of a workspace. `assembly/ssamp.ts` and `assembly/mixture.ts` have the equations.
import type { Workspace } from "./workspace.ts";

/** A Gaussian at each site. */
export interface Gaussians {
  mean: Float64Array;
  variance: Float64Array;
}

/** rho = x + N(0, theta), where a difference of x is N(0, s) with probability q, and zero otherwise. */
export interface NoisyChain {
  rho: Float64Array;
  theta: number;
  q: number;
  s: number;
}

/** Moves the messages one site: each site takes in its rho, and hands its message to its neighbour. */
export function chainStep(
  { kernels }: Workspace,
  { rho, theta, q, s }: NoisyChain,
  direction: "rightward" | "leftward",
  from: Gaussians,
  to: Gaussians,
): void {
  const source = direction === "rightward" ? 0 : 8;
  const target = 8 - source;
  kernels.chainStep(
    rho.length - 1,
    rho.byteOffset + source,
    theta,
    q,
    s,
    from.mean.byteOffset + source,
    from.variance.byteOffset + source,
    to.mean.byteOffset + target,
    to.variance.byteOffset + target,
  );
}

export function sitePosterior(
  { kernels }: Workspace,
  { rho, theta, q, s }: NoisyChain,
  rightward: Gaussians,
  leftward: Gaussians,
  out: Gaussians,
): void {
  kernels.sitePosterior(
    rho.length,
    rho.byteOffset,
    theta,
    q,
    s,
    rightward.mean.byteOffset,
    rightward.variance.byteOffset,
    leftward.mean.byteOffset,
    leftward.variance.byteOffset,
    out.mean.byteOffset,
    out.variance.byteOffset,
  );
}

/** The expected number of jumps and the expected sum of their squares, from the differences of rho alone. */
export function expectedJumps(
  { kernels }: Workspace,
  { rho, theta, q, s }: NoisyChain,
  scratch: Float64Array,
): { jumps: number; energy: number } {
  kernels.jumpPosterior(rho.length - 1, rho.byteOffset, theta, q, s, scratch.byteOffset);
  return { jumps: scratch[0], energy: scratch[1] };
}

export interface ChainPosterior extends Gaussians {
  /** Entry i is the probability that x[i] differs from x[i-1]. */
  jumpProbability: Float64Array;
  /** ln p(rho) + N ln(2 pi) / 2 */
  evidence: number;
}

export interface MixtureFilter {
  components: number;
  /** The prior on the level at each end. */
  level: { mean: number; variance: number };
  noiseFactors: Float64Array;
  /** From `mixtureScratch`. */
  scratch: number;
}

export function mixtureScratch(workspace: Workspace, n: number, components: number): number {
  return workspace.reserve(workspace.kernels.mixtureScratch(n, components));
}

/** Returns the expected sum of the squared jumps. With an `overlap`, it works in floats on two parts of the chain. */
export function mixturePosterior(
  { kernels }: Workspace,
  { rho, theta, q, s }: NoisyChain,
  { components, level, noiseFactors, scratch }: MixtureFilter,
  out: Gaussians & { jumpProbability: Float64Array },
  overlap = 0,
): number {
  return kernels.mixtureDenoise(
    rho.length,
    overlap,
    components,
    rho.byteOffset,
    theta,
    noiseFactors.byteOffset,
    q,
    s,
    level.mean,
    level.variance,
    out.mean.byteOffset,
    out.variance.byteOffset,
    out.jumpProbability.byteOffset,
    scratch,
  );
}

/** The moments of each site's rho times the messages of some neighbours. `addresses` is scratch, of two words for each. */
export function nodeMoments(
  { kernels }: Workspace,
  { rho, theta, q, s }: NoisyChain,
  messages: Gaussians[],
  addresses: Int32Array,
  out: Gaussians,
): void {
  addresses.set(messages.flatMap(({ mean, variance }) => [mean.byteOffset, variance.byteOffset]));
  const mean = out.mean.byteOffset;
  const variance = out.variance.byteOffset;
  kernels.nodeMoments(rho.length, rho.byteOffset, theta, q, s, messages.length, addresses.byteOffset, mean, variance);
}
