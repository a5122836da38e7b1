// The law of a large matrix's M squared singular values, which is all that vector AMP's state evolution needs to know of it.

import { dot, sum } from "../base/vector.ts";

/** Points of a quadrature rule. The weights sum to 1, and the mean of the values is N/M. */
export interface Spectrum {
  values: number[];
  weights: number[];
  /** Whether the entries are independent and of zero mean, as AMP's state evolution needs. */
  isIndependent?: boolean;
}

const MIDPOINTS = Array.from({ length: 200 }, (_, k) => (k + 0.5) / 200);

function normalised(mOverN: number, values: number[], weights = values.map(() => 1)): Spectrum {
  const shares = weights.map((weight) => weight / sum(weights));
  const scale = 1 / (mOverN * dot(values, shares));
  return { values: values.map((value) => scale * value), weights: shares };
}

/** That of orthogonal rows. */
export const flatSpectrum = (mOverN: number): Spectrum => normalised(mOverN, [1]);

export const geometricSpectrum = (mOverN: number, condition: number): Spectrum =>
  normalised(
    mOverN,
    MIDPOINTS.map((place) => condition ** (-2 * place)),
  );

/** Marchenko and Pastur's law. At the value 1 + M/N + 2 sqrt(M/N) cos(phi), its density in phi goes as sin(phi)^2 / value. */
export function independentSpectrum(mOverN: number): Spectrum {
  const values = MIDPOINTS.map((place) => 1 + mOverN + 2 * Math.sqrt(mOverN) * Math.cos(Math.PI * place));
  const weights = MIDPOINTS.map((place, k) => Math.sin(Math.PI * place) ** 2 / values[k]);
  return { ...normalised(mOverN, values, weights), isIndependent: true };
}
