// The error of a denoiser at each noise variance theta, measured on one long simulated chain.

import { normals, randomStream } from "../../base/random.ts";
import { clamp, dot, energy, jumpNmse, mean } from "../../base/vector.ts";
import { directProx } from "../../denoisers/condat.ts";
import { MixtureDenoiser } from "../../denoisers/mixture.ts";
import { countSegments } from "../../kernels/prox.ts";
import { sharedWorkspace } from "../../kernels/workspace.ts";
import { rampGains } from "../../operators/ramp.ts";
import { drawSignal, type SignalSpec } from "../../signals/registry.ts";
import type { StateEvolution } from "../../solvers/solver.ts";
import { minimaxTau } from "../../solvers/tvamp.ts";

export interface Chain {
  denoiser: StateEvolution["denoiser"];
  seed: number;
  /** The least length of the chain. */
  chainLength: number;
  signal: SignalSpec;
  mOverN: number;
}

export const CHAIN_LENGTH = 200_000;
/** The scatter of the measurement depends on the number of jumps, so a sparse chain is made longer. */
const LEAST_JUMPS = 10_000;
const MOST_STRETCH = 3;

export const chainBytes = (chainLength: number): number => 250 * MOST_STRETCH * chainLength;

/** Each takes theta, and for TV the threshold over the noise level, if that is not the denoiser's own. */
export interface Risk {
  mse(theta: number, tau?: number): number;
  /** The NMSE of the jumps. */
  jumpError(theta: number): number;
  /** The mean derivative of an entry of the estimate by its own input. */
  divergence(theta: number, tau?: number): number;
}

/** Gives `use` the risk on a chain with jump probability q. */
export function withRisk<T>(
  { denoiser, seed, chainLength: least, signal, mOverN }: Chain,
  q: number,
  use: (risk: Risk) => T,
): T {
  const workspace = sharedWorkspace();
  const chainLength = Math.round(clamp(LEAST_JUMPS / q, least, MOST_STRETCH * least));
  return workspace.scope(() => {
    const x = workspace.copy(
      drawSignal(chainLength, q, randomStream(seed, { stream: "chain" }), { ...signal, jumps: "exact" }).x,
    );
    const noise = workspace.copy(normals(chainLength, randomStream(seed, { stream: "chain noise" })));
    const rho = workspace.doubles(chainLength);
    const level = { mean: 0, variance: (100 * energy(x)) / chainLength };
    const mixture =
      denoiser.kind === "chain" ? new MixtureDenoiser(workspace, chainLength, level, denoiser.components) : undefined;
    const estimate = mixture?.mean ?? workspace.doubles(chainLength);
    const ownTau = (denoiser.kind === "tv" && denoiser.tau) || minimaxTau(mOverN);
    let last = { theta: Number.NaN, tau: ownTau };
    const denoise = (theta: number, tau = ownTau): Float64Array => {
      if (theta === last.theta && tau === last.tau) return estimate;
      last = { theta, tau };
      workspace.addScaled(x, Math.sqrt(theta), noise, rho);
      if (mixture) mixture.denoise(rho, theta, { q, s: signal.sigma0 ** 2 });
      else directProx(workspace).apply(rho, tau * Math.sqrt(theta), estimate);
      return estimate;
    };
    return use({
      mse: (theta, tau) => workspace.distance(denoise(theta, tau), x) / chainLength,
      jumpError: (theta) => jumpNmse(denoise(theta), x),
      divergence(theta, tau) {
        denoise(theta, tau);
        return mixture ? mean(mixture.variance) / theta : countSegments(workspace, estimate) / chainLength;
      },
    });
  });
}

/** The sites at which a ramp is sampled. */
export const RAMP_SITES = 200;
/** The points in each decade of theta at which mse(theta) is measured. */
const PER_DECADE = 3;

/** Averages an error over the sites of a ramp: g^2 mse(theta / g^2), which feeds theta, and mse(theta / g^2), the error of x. */
export function alongRamp(
  mse: (theta: number) => number,
  ramp: number,
  most: number,
): (theta: number) => { fed: number; error: number } {
  const squares = rampGains(RAMP_SITES, ramp).map((gain) => gain * gain);
  const known = new Map<number, number>();
  const logAt = (node: number): number => {
    if (!known.has(node)) known.set(node, Math.log(mse(10 ** (node / PER_DECADE))));
    return known.get(node) as number;
  };
  const interpolated = (theta: number): number => {
    const place = PER_DECADE * Math.log10(theta);
    const node = Math.floor(place);
    return Math.min(Math.exp(logAt(node) + (place - node) * (logAt(node + 1) - logAt(node))), most);
  };
  return (theta) => {
    const errors = squares.map((square) => interpolated(theta / square));
    return { fed: dot(squares, errors) / RAMP_SITES, error: mean(errors) };
  };
}
