// What it takes for a trial to succeed.
//   nmse:      |xhat - x|^2 <= successNmse |x|^2, as in the paper
//   recovery:  that, and |D xhat - D x|^2 <= successNmse |D x|^2
// The first alone loosens as x gains energy that is not in its jumps: from a constant, or from a longer random walk.

import { z } from "zod";
import { significant } from "../base/rounding.ts";
import { decibels } from "../base/vector.ts";

const CRITERIA = ["recovery", "nmse"] as const;
export type Criterion = (typeof CRITERIA)[number];

/** The config key, with a command's own default. */
export const criterionKey = (usual: Criterion) =>
  z
    .enum(CRITERIA)
    .default(usual)
    .describe(
      "recovery: the NMSE of x and that of its jumps must both be under successNmse; nmse: only that of x, as in the paper",
    );

export interface Target {
  /** A command with no such key has nmse. */
  criterion?: Criterion;
  successNmse: number;
  /** In units of sigma0. */
  successMaxError?: number;
  sweep?: Record<string, number[]>;
}

/** Returns the target error in words, such as "-40 dB". */
export const inDecibels = (successNmse: number): string => `${significant(decibels(successNmse), 3)} dB`;

/** The same for a run, which may sweep it. */
export const describeTarget = ({ successNmse, sweep }: Target): string =>
  sweep?.successNmse ? "the swept target" : inDecibels(successNmse);

/** Returns a sentence that says what success means, for a table or a figure. */
export function describeCriterion(target: Target): string {
  const { criterion = "nmse", successMaxError } = target;
  const errors = criterion === "recovery" ? "the errors of x and of its jumps are both" : "the error of x alone is";
  const largest = successMaxError ? `, and no entry is off by over ${successMaxError} sigma0` : "";
  return `Success: ${errors} under ${describeTarget(target)}${largest} (criterion: ${criterion}).`;
}
