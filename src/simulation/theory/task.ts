// State evolution. For a denoiser with no memory, AMP's effective noise follows
//   theta' = Delta + mse(theta) N/M,
// so it falls to the noise floor exactly when M/N exceeds the largest mse(theta) / theta. Through a ramp of gains g,
// that mse is the mean of g^2 mse(theta / g^2). In noise, theta must fall to the theta* at which the error of the jumps
// meets the target. It does so when M/N exceeds the largest mse(theta) / (theta - Delta) above theta*.
//
// Vector AMP (Rangan, Schniter and Fletcher) hands its linear step an error of variance v, where alpha is the denoiser's
// divergence, and the mean is over the squared singular values S^2:
//   v = (mse(theta) - alpha^2 theta) / (1 - alpha)^2;   a = (M/N) <S^2 / (S^2 + Delta / v)>;   theta' = v (1 - a) / a
// Without noise a is M/N whatever the spectrum, so theta falls when M/N exceeds the largest v / (v + theta).

import { minimise } from "../../base/minimise.ts";
import { clamp, decibels, sum } from "../../base/vector.ts";
import { rampGains } from "../../operators/ramp.ts";
import type { Spectrum } from "../../operators/spectrum.ts";
import type { Task } from "../../runs/execute/task.ts";
import type { SignalSpec } from "../../signals/registry.ts";
import { alongRamp, type Chain, RAMP_SITES, type Risk, withRisk } from "./risk.ts";

export interface Evolution extends Chain {
  /** Whether the iteration is vector AMP. */
  isVector?: boolean;
  /** Left out when it makes no difference. */
  spectrum?: Spectrum;
  /** In decibels. */
  ramp?: number;
  /** Left out when it makes no difference to the threshold. */
  noise?: Noise;
}

interface Noise {
  noiseVariance: number;
  successNmse: number;
  /** An SNR, in place of the variance, which then grows with the power of signals of length n. */
  snr?: { decibels: number; n: number };
}

/** The geometric mean of the integral of W(t)^2 from 0 to 1, for a Wiener process W. Its mean is 1/2. */
const TYPICAL_WALK = 0.297;

/** Returns the geometric mean, over walks of so many jumps, of their mean square. Errors are averaged in dB, so that is the one to use. */
export const typicalPower = (jumps: number, { sigma0 }: SignalSpec): number => TYPICAL_WALK * jumps * sigma0 ** 2;

export const varianceAtSnr = (snrDb: number, power: number, mOverN: number): number =>
  power / mOverN / 10 ** (snrDb / 10);

/** Up to this target, and with noise this far under it, the threshold is the noiseless one to three figures. */
const NEGLIGIBLE = 1e-4;
/** A singular vector counts as measured without noise while Delta / v is under this share of its squared singular value. */
const WELL_MEASURED = 0.1;

/** Returns the noise and the target, unless both are negligible. On a ramp it is the weak end that counts. */
export function noiseThatMatters(
  config: Noise & { signal: SignalSpec },
  ramp = 0,
  spectrum?: Spectrum,
): Noise | undefined {
  const { noiseVariance, successNmse, snr, signal } = config;
  const target = successNmse * signal.sigma0 ** 2;
  const share = Math.min(NEGLIGIBLE / 10 ** (ramp / 10), WELL_MEASURED * Math.min(...(spectrum?.values ?? [])));
  const isNegligible = !snr && successNmse <= NEGLIGIBLE && noiseVariance <= share * target;
  return isNegligible ? undefined : { noiseVariance, successNmse, snr };
}

/** Returns the variance of the error that the denoiser hands on: mse(theta) for AMP, and v for vector AMP. */
function handedOn({ mse, divergence }: Risk, { isVector }: Evolution): (theta: number) => number {
  if (!isVector) return mse;
  return (theta) => {
    // The solver caps alpha so too.
    const alpha = Math.min(divergence(theta), 0.95);
    return (mse(theta) - alpha * alpha * theta) / (1 - alpha) ** 2;
  };
}

/** Returns the next theta, from the variance that was handed on. */
function nextTheta(variance: number, noiseVariance: number, { mOverN, spectrum }: Evolution): number {
  if (!spectrum) return noiseVariance + variance / mOverN;
  const { values, weights } = spectrum;
  const a = mOverN * sum(values.map((square, k) => (weights[k] * square) / (square + noiseVariance / variance)));
  return (variance * (1 - a)) / a;
}

/** The least M/N at which theta falls everywhere. On a steep ramp the ratio is nearly level over many decades, so those are searched in steps. */
function worstRatio(risk: Risk, evolution: Evolution): number {
  const { signal, ramp, isVector } = evolution;
  const theta = (decades: number): number => signal.sigma0 ** 2 * 10 ** decades;
  if (!ramp) {
    const variance = handedOn(risk, evolution);
    const worst = -minimise((decades) => -variance(theta(decades)) / theta(decades), -5, 0, 0.2).value;
    return isVector ? worst / (worst + 1) : worst;
  }
  const through = alongRamp(risk.mse, ramp, Infinity);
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
function reachesTarget(evolution: Evolution, { noiseVariance: stated, successNmse, snr }: Noise, q: number): boolean {
  const { mOverN, ramp = 0, signal } = evolution;
  const noiseVariance = snr ? varianceAtSnr(snr.decibels, typicalPower(q * snr.n, signal), mOverN) : stated;
  return withRisk(evolution, q, (risk) => {
    const through = alongRamp(handedOn(risk, evolution), ramp, Infinity);
    const jumpsThrough = alongRamp(risk.jumpError, ramp, Infinity);
    const weakest = rampGains(RAMP_SITES, ramp)[RAMP_SITES - 1];
    for (let theta = 10 * signal.sigma0 ** 2 * weakest ** 2 + 10 * noiseVariance; ; theta /= STEP) {
      if (jumpsThrough(theta).error <= successNmse) return true;
      if (nextTheta(through(theta).fed, noiseVariance, evolution) >= theta) return false;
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
    withRisk(evolution, Math.exp(logQ), (risk) => Math.log(worstRatio(risk, evolution) / mOverN));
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
  /** The mean square of x; by default its mean over all signals. */
  power?: number;
}

/** NMSE in dB after each iteration, until it settles. */
export function predictTrace(trajectory: Trajectory): number[] {
  const { kOverM, mOverN, n, noiseVariance, signal, maxIterations } = trajectory;
  const q = kOverM * mOverN;
  const { power = (q * (n + 1) * signal.sigma0 ** 2) / 2 } = trajectory;
  return withRisk(trajectory, q, (risk) => {
    const through = trajectory.ramp ? alongRamp(risk.mse, trajectory.ramp, power) : undefined;
    const variance = handedOn(risk, trajectory);
    const trace: number[] = [];
    let fed = power;
    let error = power;
    let before = Infinity;
    const isMoving = (): boolean => Math.abs(before / fed - 1) > 1e-3 && error > 1e-20 * power && error < 1e6 * power;
    while (trace.length < maxIterations && isMoving()) {
      const theta = Math.max(nextTheta(fed, noiseVariance, trajectory), 1e-24 * power);
      const next = through?.(theta);
      before = fed;
      error = next?.error ?? risk.mse(theta);
      fed = next?.fed ?? variance(theta);
      trace.push(decibels(error / power));
    }
    return trace;
  });
}

/** The range in which tau is sought, and the halvings of that range on a log scale. */
const TAU = { low: 0.02, high: 50, halvings: 10 };

/**
 * The NMSE in dB of the least TV with |y - H x|^2 = M Delta. A fixed point of TVAMP minimises TV for its own misfit, which
 * is M theta (1 - b)^2 with b = divergence N/M, and grows with tau. So this is the fixed point whose tau gives M Delta.
 */
export function predictMinimiser(trajectory: Trajectory & { power: number }): number {
  const { kOverM, mOverN, noiseVariance: stated, power } = trajectory;
  const noiseVariance = Math.max(stated, 1e-20 * power);
  return withRisk(trajectory, kOverM * mOverN, ({ mse, divergence }) => {
    let { low, high } = TAU;
    let error = power;
    for (let halving = 0; halving < TAU.halvings; halving++) {
      const tau = Math.sqrt(low * high);
      const theta = fixedPoint(
        (one) => noiseVariance + mse(one, tau) / mOverN,
        noiseVariance,
        (100 * (power + noiseVariance)) / mOverN,
      );
      error = mse(theta, tau);
      if (Math.sqrt(theta) * (1 - divergence(theta, tau) / mOverN) > Math.sqrt(noiseVariance)) high = tau;
      else low = tau;
    }
    return decibels(error / power);
  });
}

/** Finds by bisection the one theta between these at which next(theta) / theta falls through 1. */
function fixedPoint(next: (theta: number) => number, least: number, most: number): number {
  let low = least;
  let high = most;
  while (high > 1.002 * low) {
    const middle = Math.sqrt(low * high);
    if (next(middle) > middle) low = middle;
    else high = middle;
  }
  return high;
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
export const minimiserTask = (input: Trajectory & { power: number }): Task<typeof input, number> => ({
  module: import.meta.url,
  work: predictMinimiser,
  journalAs: "predictMinimiser",
  input,
});
