// The threshold that state evolution gives chainamp on long signals without noise, which a phase transition shows for
// reference. For Gaussian jumps its prior is the true one, so this is the limit of message passing. The values are from
//   amp-fd se --solvers chainamp --trials 0 --set signal=TYPE --set mOverN=RATES

import type { Settings } from "../../io/config/index.ts";
import type { SignalSpec } from "../../signals/registry.ts";

const RATES = [0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95];
const THRESHOLDS = new Map([
  ["gaussian", [0.36, 0.39, 0.43, 0.47, 0.5, 0.54, 0.59, 0.64, 0.69, 0.75, 0.8, 0.87, 0.92]],
  ["bernoulli", [0.29, 0.3, 0.31, 0.32, 0.33, 0.35, 0.38, 0.41, 0.43, 0.47, 0.53, 0.61, 0.67]],
]);

/** Empty where the theory does not apply. */
export function evolutionLimit({
  signal,
  noiseVariance,
  snrDb,
  channel,
}: Settings): { m_over_n: number; k_over_m: number }[] {
  const { type, sigma0, texture } = signal as SignalSpec;
  const isClean = Number(noiseVariance) <= 1e-8 * sigma0 ** 2 && snrDb === undefined && !channel && !texture;
  const thresholds = isClean ? THRESHOLDS.get(type) : undefined;
  return thresholds?.map((threshold, k) => ({ m_over_n: RATES[k], k_over_m: threshold })) ?? [];
}
