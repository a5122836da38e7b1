// Judges an answer without the true signal. docs/reference/recover.md lists the same checks, in the same order.

import type { Check } from "../verdict.ts";
import { isOverspent } from "./by-amp.ts";
import type { Evidence } from "./evidence.ts";
import { describeError, describeFlat, describeGap, describeUnseen, inDecibels } from "./notes.ts";
import { isStaircase } from "./staircase.ts";

/** Squared errors, over the variance of x: the most that is trusted (-20 dB), and the least that has failed (-7 dB). */
const SMALL_ERROR = 0.01;
const LARGE_ERROR = 0.2;

/** An x with no jumps has no variance to judge it by, so its roughness is set against its level: 3 % is slight, 15 % gross. */
const ROUGHNESS = { slight: 0.03 ** 2, gross: 0.15 ** 2 };

/**
 * Whether x is flat: its jumps are in doubt, and either slight or outweighed by the misfit. Under plain noise, its roughness
 * is all its error.
 */
export function isFlat({ exact, jumps, error, roughness, misfit, plainlyNoise }: Evidence): boolean {
  if (exact) return jumps < 1 / 2;
  const underMisfit = plainlyNoise ? LARGE_ERROR : ROUGHNESS.gross;
  return error > LARGE_ERROR && roughness < (misfit > 1 ? underMisfit : ROUGHNESS.slight);
}

/** Few jumps explain nearly all of y. */
const fitsClosely = ({ exact, texture, jumps, rows }: Evidence): boolean =>
  exact || (texture < SMALL_ERROR && jumps < rows / 3);

/** Wraps a check that is about the jumps, so that it says nothing of a flat x. */
const ofJumps =
  (applies: Check<Evidence>["applies"]): Check<Evidence>["applies"] =>
  (e) =>
    !isFlat(e) && applies(e);

export const CHECKS: readonly Check<Evidence>[] = [
  {
    name: "not finite",
    verdict: "failed",
    applies: (e) => e.diverged || !e.finite,
    says: (e) => (e.diverged ? `${e.solver} diverged on this matrix` : "the estimate or its std is not finite"),
  },
  {
    name: "large error",
    verdict: "failed",
    // A close fit has pinned down all that H can see, so only a far larger doubt about the rest makes it useless.
    applies: ofJumps((e) => e.error > (fitsClosely(e) ? 3 : 1) * LARGE_ERROR),
    says: describeError,
  },
  {
    name: "level lost",
    verdict: "failed",
    applies: (e) => e.level === "lost",
    says: () => "the only rows that see the level of x were left out, so it is off by an unknown constant",
  },
  {
    name: "named solver fails",
    verdict: "failed",
    applies: ({ named, error }) => !!named && (named.diverged || named.gap > Math.max(LARGE_ERROR, 10 * error)),
    says: (e) => `${describeGap(e)}; leave the solver unset`,
  },
  { name: "error", verdict: "uncertain", applies: ofJumps((e) => e.error > SMALL_ERROR), says: describeError },
  {
    name: "hidden steps",
    verdict: "uncertain",
    // Under an error of 1/2, the jumps outweigh the doubt about them. A few measurements may agree by chance.
    applies: (e) => isFlat(e) && !e.exact && (e.roughness > ROUGHNESS.slight || e.error < 1 / 2 || e.rows < 12),
    says: (e) => `${describeFlat(e)}; smaller steps may be lost in the noise`,
  },
  {
    name: "rival offset",
    verdict: "uncertain",
    applies: ofJumps((e) => e.rival > SMALL_ERROR),
    says: (e) => `y may have an offset or not, and the other reading would move x by ${inDecibels(e.rival)}`,
  },
  {
    name: "chains disagree",
    verdict: "uncertain",
    applies: ofJumps((e) => e.split > 0.25),
    says: () => "two runs of the sampler disagree, so several quite different signals fit y",
  },
  {
    name: "could be x",
    verdict: "uncertain",
    // If they are x, they add to the error. That counts only up to its own limit, so they are not blamed for a large one.
    applies: ofJumps((e) => e.texture + e.drift + Math.min(e.error, SMALL_ERROR) > 2 * SMALL_ERROR),
    says: (e) =>
      e.drift > e.texture
        ? `a slow change in y could be drift, or part of x at ${inDecibels(e.drift)}`
        : `the misfit could be noise, or fine texture of x at ${inDecibels(e.texture)}`,
  },
  {
    name: "correlated residual",
    verdict: "uncertain",
    applies: ofJumps((e) => !e.exact && Math.abs(e.lagOneZ) > 4),
    says: () => "the misfit has a pattern, so the noise is not white, or H or the steps do not quite describe y",
  },
  {
    name: "staircase",
    verdict: "uncertain",
    applies: ofJumps(isStaircase),
    says: (e) => `x is not piecewise constant: the fit is a staircase of about ${Math.round(e.jumps)} jumps`,
  },
  {
    name: "overspent",
    verdict: "uncertain",
    applies: ofJumps(isOverspent),
    says: (e) =>
      `too few measurements: the fit used up most of the ${e.rows}, so its own error cannot be told from noise`,
  },
  {
    name: "no posterior",
    verdict: "uncertain",
    applies: (e) => e.fallback !== undefined,
    says: (e) => `${e.fallback}, so this is TV with a cross-validated weight; its std is rough`,
  },
  {
    name: "clipped",
    verdict: "uncertain",
    applies: (e) => e.clipped !== undefined,
    says: ({ clipped }) =>
      `y looks clipped: ${clipped?.count} values sit at its largest or least${clipped?.dropped ? ", and were left out" : ""}`,
  },
  {
    name: "lone spike",
    verdict: "uncertain",
    applies: (e) => e.spike !== undefined,
    says: ({ spike }) =>
      `${spike} alone ${spike?.startsWith("rows") ? "make spikes" : "makes a spike"} in x; leave out any outlier as NaN`,
  },
  {
    name: "constant y",
    verdict: "uncertain",
    applies: (e) => e.constant === true,
    says: () => "y is constant, and was taken as an offset; is the detector saturated?",
  },
  {
    name: "beyond sigma",
    verdict: "uncertain",
    applies: ({ noiseRatio = 1 }) => noiseRatio > 2,
    says: (e) => `the misfit is ${e.noiseRatio?.toPrecision(2)} times what sigma allows`,
  },
  // The sampler's expected error counts what a gap may hide.
  {
    name: "unseen entries",
    verdict: "uncertain",
    applies: (e) => !!e.unseen && e.solver !== "gibbs",
    says: describeUnseen,
  },
  {
    name: "level unseen",
    verdict: "uncertain",
    applies: (e) => e.level === "unseen",
    says: () => "every row of the matrix sums to zero, so x is known only up to a constant",
  },
  {
    name: "named solver differs",
    verdict: "uncertain",
    applies: ({ named }) => !!named && named.gap > SMALL_ERROR / 2,
    says: (e) => `${describeGap(e)}; leave the solver unset to get that`,
  },
];
