// State evolution. For a denoiser with no memory, AMP's effective noise follows
//   theta' = Delta + mse(theta) N/M,
// so it falls to the noise floor exactly when M/N exceeds the largest mse(theta) / theta. Through a ramp of gains g,
// that mse is the mean of g^2 mse(theta / g^2). In noise, theta must fall to the theta* at which the error of the jumps
// meets the target. It does so when M/N exceeds the largest mse(theta) / (theta - Delta) above theta*.

import { minimise } from "../../base/minimise.ts";
import { normals, randomStream } from "../../base/random.ts";
import { clamp, decibels, dot, energy, jumpNmse, mean } from "../../base/vector.ts";
import { directProx } from "../../denoisers/condat.ts";
import { MixtureDenoiser } from "../../denoisers/mixture.ts";
import { sharedWorkspace } from "../../kernels/workspace.ts";
import { rampGains } from "../../operators/ramp.ts";
import type { Task } from "../../runs/execute/task.ts";
import { drawSignal, type SignalSpec } from "../../signals/registry.ts";
import { minimaxTau } from "../../solvers/tvamp.ts";

export interface Evolution {
  denoiser: { kind: "chain"; components?: number } | { kind: "tv"; tau?: number };
  seed: number;
  chainLength: number;
  signal: SignalSpec;
  mOverN: number;
  /** In decibels. */
  ramp?: number;
  /** Left out when it makes no difference to the threshold. */
  noise?: Noise;
}

interface Noise {
  noiseVariance: number;
  successNmse: number;
}

/** Up to this target, and with noise this far under it, the threshold is the noiseless one to three figures. */
const NEGLIGIBLE = 1e-4;

/** Returns the noise and the target, unless both are negligible. On a ramp it is the weak end that counts. */
export function noiseThatMatters(config: Noise & { signal: SignalSpec }, ramp = 0): Noise | undefined {
  const { noiseVariance, successNmse, signal } = config;
  const weakest = noiseVariance * 10 ** (ramp / 10);
  const isNegligible = successNmse <= NEGLIGIBLE && weakest <= NEGLIGIBLE * successNmse * signal.sigma0 ** 2;
  return isNegligible ? undefined : { noiseVariance, successNmse };
}

/** The scatter of the measurement depends on the number of jumps, so a sparse chain is made longer. */
const LEAST_JUMPS = 10_000;
export const MOST_STRETCH = 3;

/** Gives `use` the functions mse(theta) and the NMSE of the jumps, measured by denoising one long chain with jump probability q. */
function withRisk<T>(
  { denoiser, seed, chainLength: least, signal, mOverN }: Evolution,
  q: number,
  use: (mse: (theta: number) => number, jumpError: (theta: number) => number) => T,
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
    let lastTheta = Number.NaN;
    const denoise = (theta: number): Float64Array => {
      if (theta === lastTheta) return estimate;
      lastTheta = theta;
      workspace.addScaled(x, Math.sqrt(theta), noise, rho);
      if (denoiser.kind === "tv")
        directProx(workspace).apply(rho, (denoiser.tau ?? minimaxTau(mOverN)) * Math.sqrt(theta), estimate);
      else mixture?.denoise(rho, theta, { q, s: signal.sigma0 ** 2 });
      return estimate;
    };
    return use(
      (theta) => workspace.distance(denoise(theta), x) / chainLength,
      (theta) => jumpNmse(denoise(theta), x),
    );
  });
}

/** The sites at which a ramp is sampled. */
const RAMP_SITES = 200;
/** The points in each decade of theta at which mse(theta) is measured. */
const PER_DECADE = 3;

/** Averages an error over the sites of a ramp: g^2 mse(theta / g^2), which feeds theta, and mse(theta / g^2), the error of x. */
function alongRamp(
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

/** The largest mse(theta) / theta. On a steep ramp it is nearly level over many decades, so those are searched in steps. */
function worstRatio(mse: (theta: number) => number, { signal, ramp }: Evolution): number {
  const theta = (decades: number): number => signal.sigma0 ** 2 * 10 ** decades;
  if (!ramp) return -minimise((decades) => -mse(theta(decades)) / theta(decades), -5, 0, 0.2).value;
  const through = alongRamp(mse, ramp, Infinity);
  // The largest ratio is at a small theta, where the weakest sites reach the peak of mse(theta) / theta.
  const weakest = 2 * Math.log10(rampGains(RAMP_SITES, ramp)[RAMP_SITES - 1]);
  return Math.max(
    ...Array.from({ length: 50 }, (_, k) => theta(weakest + 1 - k / 10)).map((one) => through(one).fed / one),
  );
}

/** theta is lowered by this factor at a time. */
const STEP = 1.01;
/** K/M is lowered by this factor at a time, as far as a search would go. */
const BRACKET = 1.5;
const SPARSEST = 0.01;

/** Whether theta falls from above all the way to the target, for signals with jump probability q. */
function reachesTarget(evolution: Evolution, { noiseVariance, successNmse }: Noise, q: number): boolean {
  const { mOverN, ramp = 0, signal } = evolution;
  return withRisk(evolution, q, (mse, jumpError) => {
    const [through, jumpsThrough] = [mse, jumpError].map((error) => alongRamp(error, ramp, Infinity));
    const weakest = rampGains(RAMP_SITES, ramp)[RAMP_SITES - 1];
    for (let theta = 10 * signal.sigma0 ** 2 * weakest ** 2 + 10 * noiseVariance; ; theta /= STEP) {
      if (jumpsThrough(theta).error <= successNmse) return true;
      if (noiseVariance + through(theta).fed / mOverN >= theta) return false;
    }
  });
}

/** The threshold in noise, by bisection on ln K/M. Few jumps may fail where more succeed, so it is bracketed from above. 0 if none succeed. */
function noisyThreshold(evolution: Evolution, noise: Noise): number {
  const reaches = (kOverM: number): boolean => reachesTarget(evolution, noise, kOverM * evolution.mOverN);
  // No method recovers more jumps than it has measurements.
  let high = 1;
  let low = high / BRACKET;
  while (!reaches(low)) {
    high = low;
    low /= BRACKET;
    if (low < SPARSEST) return 0;
  }
  while (high / low > 1.01) {
    const middle = Math.sqrt(low * high);
    if (reaches(middle)) low = middle;
    else high = middle;
  }
  return Math.sqrt(low * high);
}

/** The K/M at which this M/N is just enough. Without noise, it is found by the secant method on ln q. */
export function predictThreshold(evolution: Evolution): number {
  const { mOverN, noise } = evolution;
  if (noise) return noisyThreshold(evolution, noise);
  const shortfall = (logQ: number): number =>
    withRisk(evolution, Math.exp(logQ), (mse) => Math.log(worstRatio(mse, evolution) / mOverN));
  let logQ = Math.log(mOverN * (0.3 + 0.5 * mOverN));
  let gap = shortfall(logQ);
  for (let step = 0, slope = 0.7; step < 8; step++) {
    const next = Math.min(logQ - gap / slope, -1e-3);
    if (Math.abs(next - logQ) < 0.005) return Math.exp(next) / mOverN;
    const nextGap = shortfall(next);
    slope = clamp((nextGap - gap) / (next - logQ), 0.2, 1.2);
    [logQ, gap] = [next, nextGap];
  }
  // A fixed threshold tau can need more measurements than there are, even for no jumps at all.
  return gap > 0.05 ? 0 : Math.exp(logQ) / mOverN;
}

export interface Trajectory extends Evolution {
  kOverM: number;
  n: number;
  noiseVariance: number;
  maxIterations: number;
}

/** NMSE in dB after each iteration, until it settles. */
export function predictTrace(trajectory: Trajectory): number[] {
  const { kOverM, mOverN, n, noiseVariance, signal, maxIterations } = trajectory;
  const q = kOverM * mOverN;
  const power = (q * (n + 1) * signal.sigma0 ** 2) / 2;
  return withRisk(trajectory, q, (mse) => {
    const through = trajectory.ramp ? alongRamp(mse, trajectory.ramp, power) : undefined;
    const trace: number[] = [];
    let fed = power;
    let error = power;
    let before = Infinity;
    const isMoving = (): boolean => Math.abs(before / fed - 1) > 1e-3 && error > 1e-20 * power && error < 1e6 * power;
    while (trace.length < maxIterations && isMoving()) {
      const theta = noiseVariance + fed / mOverN;
      const next = through?.(theta);
      [before, error] = [fed, next?.error ?? mse(theta)];
      fed = next?.fed ?? error;
      trace.push(decibels(error / power));
    }
    return trace;
  });
}

export const thresholdTask = (input: Evolution): Task<Evolution, number> => ({
  module: import.meta.url,
  work: predictThreshold,
  journalAs: "predictThreshold",
  input,
});
export const traceTask = (input: Trajectory): Task<Trajectory, number[]> => ({
  module: import.meta.url,
  work: predictTrace,
  journalAs: "predictTrace",
  input,
});
