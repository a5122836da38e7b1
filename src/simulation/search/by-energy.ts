// Under `criterion: nmse`, success is relative to the signal's energy, which scatters widely, so the trials may have been luckier than
// their law. The rank u of each signal's energy has the known mean 1/2, which makes it a control variate for the midpoint t:
//   r = success - p      c = p (1-p) (u - 1/2)      t <- t - w b sum c / sum p (1-p),   with b the slope of r on c
// That leaves the share 1 - R^2 of t's variance. The ranks do not change where trials go.

import { dot, energy, mean, sum } from "../../base/vector.ts";
import { type Observation, successRate, type ThresholdPosterior } from "./threshold.ts";

/** Chance alone gives R^2 of about 1 / n. So many times that is not believed. */
const CHANCE = 2;

/** Observations with no ranks leave the posterior as it is. */
export function givenEnergies(plain: ThresholdPosterior, observations: readonly Observation[]): ThresholdPosterior {
  const middle = plain.quantile(0.5);
  const rates = observations.map(({ kOverM }) => successRate(kOverM, middle, plain.width));
  const information = rates.map((p) => p * (1 - p));
  const r = Float64Array.from(observations, ({ success }, k) => Number(success) - rates[k]);
  const c = Float64Array.from(observations, ({ energyRank = 1 / 2 }, k) => information[k] * (energyRank - 1 / 2));
  const luck = mean(c);
  const centred = c.map((value) => value - luck);
  const slope = dot(r, centred) / energy(centred);
  const explained = (slope * dot(r, centred)) / energy(r);
  const belief = 1 - CHANCE / (observations.length * explained);
  if (!(belief > 0)) return plain;
  const shift = (-belief * plain.width * slope * sum(c)) / sum(information);
  const narrowing = Math.sqrt(1 - belief * explained);
  return { ...plain, quantile: (p) => middle + shift + narrowing * (plain.quantile(p) - middle) };
}
