// Judges an image without the true one. docs/reference/recover-images.md lists the same checks, in the same order.

import { decibels } from "../../base/vector.ts";
import type { SteerEvidence } from "../../solvers/steer/stages.ts";
import type { Check } from "../verdict.ts";

export interface ImageEvidence extends Partial<SteerEvidence> {
  finite: boolean;
  /** The larger of the seen and the unseen error, plus that of a doubtful axis. NaN if only a constant was fitted. */
  error: number;
  blur: boolean;
  cutOff: boolean;
  /** Why the views do not bear out a stated rotation axis. */
  axisDoubt?: string;
  hardened?: boolean;
}

/** Squared errors, over the image's variance: the most that is trusted (-20 dB), and the least that has failed (-3 dB). */
const SMALL_ERROR = 0.01;
const LARGE_ERROR = 0.5;
/** The error may hide where the operator is this many times weaker than on a random image. */
const MOST_HIDDEN = 10;

/**
 * One of the two estimates may be far too large, as when the twin lies where the measurements see nothing. So the larger is
 * not held against an answer whose smaller one is small. The error of the axis is in neither, and always counts.
 */
function confirmedError({ error, seen = Infinity, unseen = Infinity }: ImageEvidence): number {
  return Math.min(seen, unseen) < SMALL_ERROR ? error - Math.abs(seen - unseen) : error;
}

const describeError = ({ error }: ImageEvidence): string =>
  `the error is estimated at ${decibels(error).toFixed(0)} dB of the image's variance`;

export const IMAGE_CHECKS: readonly Check<ImageEvidence>[] = [
  { name: "not finite", verdict: "failed", applies: (e) => !e.finite, says: () => "the estimate is not finite" },
  {
    name: "large error",
    verdict: "failed",
    applies: (e) => confirmedError(e) > LARGE_ERROR,
    says: describeError,
  },
  {
    name: "no detail",
    verdict: "uncertain",
    applies: (e) => Number.isNaN(e.error),
    says: () => "the answer is a constant: that explains the data, or they are too few to show more",
  },
  { name: "error", verdict: "uncertain", applies: (e) => e.error > SMALL_ERROR, says: describeError },
  {
    name: "blind spot",
    verdict: "uncertain",
    applies: ({ hidden = 0 }) => hidden > MOST_HIDDEN,
    says: () => "the two priors differ where the measurements see little, so the error may be understated",
  },
  {
    name: "level unseen",
    verdict: "uncertain",
    applies: (e) => e.seesLevel === false,
    says: () => "no measurement sees the image's mean, so it is known only up to a constant",
  },
  {
    name: "blur",
    verdict: "uncertain",
    applies: (e) => e.blur,
    says: () =>
      "a wrong kernel explains a blurred picture as well as the right one, so the error assumes that it is exact",
  },
  {
    name: "axis",
    verdict: "uncertain",
    applies: (e) => e.axisDoubt !== undefined,
    says: (e) => String(e.axisDoubt),
  },
  {
    name: "beam hardening",
    verdict: "uncertain",
    applies: (e) => e.hardened === true,
    says: () =>
      "long paths read too low, as when the beam hardens or a dark level is left in, so the rim is too bright; give --dark, or correct the sinogram",
  },
  {
    name: "cut off",
    verdict: "uncertain",
    applies: (e) => e.cutOff,
    says: () => "the object reaches past the detector or the image, and what lies outside is smeared into it",
  },
];
