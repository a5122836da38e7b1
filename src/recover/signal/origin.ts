// No measurement can show a kernel's origin, since a shift of the kernel is undone by a shift of x.

import { InputError } from "../../base/errors.ts";
import { dot, maxAbs, sum } from "../../base/vector.ts";

/** A kernel peaks at its centre if a middle tap has this share of the largest. */
const NEAR_PEAK = 0.9;

/** Whether a kernel has its peak or its mass at its centre. A lopsided one may have only one of them there. */
export function isCentred(taps: Float64Array): boolean {
  const peak = maxAbs(taps);
  const mass = taps.map((tap) => Math.abs(tap) / peak);
  const centre = (taps.length - 1) / 2;
  if (Math.max(mass[Math.floor(centre)], mass[Math.ceil(centre)]) >= NEAR_PEAK) return true;
  const lags = mass.map((_, t) => t - centre);
  const offset = dot(mass, lags) / sum(mass);
  const width = Math.sqrt(
    dot(
      mass,
      lags.map((lag) => (lag - offset) ** 2),
    ) / sum(mass),
  );
  const peaksAtEnd = mass[0] === 1 || mass[taps.length - 1] === 1;
  return Math.abs(offset) <= (peaksAtEnd ? width / 4 : Math.max(1, width / 2));
}

export function requireCentred(taps: Float64Array): void {
  if (isCentred(taps)) return;
  const peak = taps.map(Math.abs).indexOf(maxAbs(taps));
  throw new InputError(
    `the kernel peaks at tap ${peak} of 0 to ${taps.length - 1}, so it is not centred; give --origin causal if its first tap has no delay, --origin TAP for another, or --origin centre`,
  );
}
