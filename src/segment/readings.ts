// Which probes of a track are readings of their own. One that was polled faster than it was measured repeats each reading, and one
// that was sampled faster than its filter allows is smooth between them.

import { InputError } from "../base/errors.ts";
import { indices } from "../base/random.ts";
import { median } from "../base/statistics.ts";
import { clamp, differences, mean, sum } from "../base/vector.ts";
import { peakFrequency } from "./baseline/cycles.ts";

const { abs, floor, sign } = Math;

export const RUNS = ["readings", "levels"] as const;
/** What runs of equal values are. */
export type Runs = (typeof RUNS)[number];

/** Fewer runs of equal values than this are levels, and not readings. */
const FEWEST_READINGS = 30;
/** The share of the probes that must lie in runs of about the usual length. */
const REGULAR = 0.7;
/** The share that must turn back. Noise turns at two readings in three. */
const TURNING = 0.4;
/** Runs of this many probes could as well be levels with no noise. */
const LONG_RUN = 10;
/** If chance would make this many neighbouring readings equal, and none are, the runs are levels. */
const EXPECTED_TIES = 4;

/** Returns where each reading starts, if readings were held. Their runs are then about equally long, and go up and down as noise does. */
export function heldReadings(values: Float64Array, stated: Runs | undefined): Int32Array | undefined {
  const starts = indices(values.length).filter((i) => i === 0 || values[i] !== values[i - 1]);
  if (stated) return stated === "readings" ? starts : undefined;
  const hold = values.length / starts.length;
  if (starts.length < FEWEST_READINGS || hold < 1.5) return undefined;
  const levels = Float64Array.from(starts, (i) => values[i]);
  const lengths = differences(Float64Array.from(starts));
  const regular = sum(lengths.filter((length) => abs(length - hold) < 1)) / values.length;
  const turning = levels.filter(
    (level, k) => k > 1 && levels[k - 2] !== level && levels[k - 1] > levels[k - 2] === levels[k - 1] > level,
  ).length;
  if (regular < REGULAR || turning < TURNING * starts.length) return undefined;
  const hasTies = lengths.some((length) => length > 1.5 * hold);
  if (!hasTies && levels.length / new Set(levels).size >= EXPECTED_TIES && hold >= LONG_RUN) return undefined;
  if (hasTies || hold < LONG_RUN) return starts;
  throw new InputError(
    `its values come in runs of about ${Math.round(hold)}, which could be held readings or levels with no noise; give --runs readings or --runs levels`,
  );
}

/** Neighbouring differences correlate by -0.5 in white noise. Above the first of these the track is smooth, and below the second it is rough again. */
const CORRELATION = { smooth: 0.1, rough: -0.35 };
/** The probes that are looked at, and the fewest that a stride may leave of them. */
const EXCERPT = 4096;
const FEWEST_LEFT = 60;

const differencesOver = (y: Float64Array, lag: number): Float64Array => y.subarray(lag).map((value, i) => value - y[i]);

/** The correlation of neighbouring differences over `stride` probes. It comes from their signs, so that steps count for little. */
function correlationAt(y: Float64Array, stride: number): number {
  const steps = differencesOver(y, stride);
  const usual = median(steps);
  const agree = steps.subarray(stride).map((step, i) => sign(step - usual) * sign(steps[i] - usual));
  return Math.sin((Math.PI / 2) * mean(agree));
}

/** An edge is a change that is this many times the median one. */
const EDGE = 7;
/** Filtered edges go under half of their way in one probe and, unlike two sharp steps, clearly further in two. They have risen at the last share. */
const RISEN = { atOnce: 0.5, growth: 1.3, inTheEnd: 0.85 };

/** Returns the probes that the track's edges take to rise, if they are filtered and do so well within `window` probes. */
function riseTime(y: Float64Array, window: number): number | undefined {
  const changes = differencesOver(y, window);
  const usual = median(changes);
  const least = EDGE * median(changes.map((change) => abs(change - usual)));
  const isEdge = (i: number): boolean =>
    abs(changes[i] - usual) > least &&
    changes.subarray(Math.max(i - window, 0), i + window).every((other) => abs(other) <= abs(changes[i]));
  const edges = indices(changes.length).filter(isEdge);
  const share = (lag: number): number =>
    median(
      Float64Array.from(edges, (i) =>
        Math.max(...differencesOver(y.subarray(i, i + window + 1), lag).map((step) => step / changes[i])),
      ),
    );
  if (!(least > 0 && share(1) < RISEN.atOnce && share(2) > RISEN.growth * share(1))) return undefined;
  return indices(window >> 1).find((lag) => lag > 1 && share(lag) > RISEN.inTheEnd);
}

/** Whether the track turns in a cycle, which is smooth too. */
function cycles(y: Float64Array): boolean {
  const steps = differences(y);
  const reach = 4 * median(steps.map(abs));
  return peakFrequency(steps.map((step) => clamp(step, -reach, reach))) !== undefined;
}

/**
 * Returns every so-manyth probe, if the noise has passed through a low-pass filter: that is, if it is smooth, or is correlated beside
 * edges that rise slowly. A slope stays smooth at every stride.
 */
export function independentReadings(values: Float64Array): Int32Array | undefined {
  const y = values.subarray(0, EXCERPT);
  const correlation = y.length < 2 * FEWEST_LEFT ? -1 : correlationAt(y, 1);
  if (!(correlation > CORRELATION.rough)) return undefined;
  const rise = riseTime(y, 24) ?? riseTime(y, 72);
  if (rise === undefined && (correlation < CORRELATION.smooth || cycles(y))) return undefined;
  const strides = indices(floor(y.length / FEWEST_LEFT) + 1).subarray(2);
  const stride =
    strides.find((one) => one === rise || correlationAt(y, one) < CORRELATION.rough) ?? (rise && strides.at(-1));
  return stride ? indices(floor(values.length / stride)).map((k) => k * stride + (stride >> 1)) : undefined;
}
