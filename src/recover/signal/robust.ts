// Leaves out clipped values, and then outliers, fitting again each time.

import { median } from "../../base/statistics.ts";
import { apply } from "../../operators/operator.ts";
import { judge } from "../verdict.ts";
import { type Attempt, type Data, type RecoverySettings, residualOf } from "./answer.ts";
import { type Examined, recoverAutomatically } from "./automatic.ts";
import { CHECKS } from "./checks.ts";
import { isPlateau, outlyingRows, resolutionOf, type Ties, tiesAtEnds } from "./faults.ts";
import { predictAll, selectRows } from "./rows.ts";

/** More outliers than this share are a sign of another fault. */
const MOST_OUTLIERS = 0.15;
const OUTLIER_ROUNDS = 4;
/** Noise of this many steps of the rounding would spread equal values apart. */
const DITHER = 2;

export interface RobustFit {
  data: Data;
  found: Examined;
}

const deviationOf = ({ deviations, noiseStd }: Attempt, k: number): number => deviations?.[k] ?? noiseStd;

/** Whether the other measurements put these beyond the value that they tie at, by more than rounding and any noise allow. */
function overshoots(all: Data, { data, found }: RobustFit, { rows, side }: Ties, resolution: number): boolean {
  const predicted = predictAll(all, data, found);
  const doubt = found.exact ? new Float64Array(all.y.length) : apply(all.H, found.std);
  const beyond = rows.map((k) => side * (predicted[k] - all.raw[k]) - (2 * Math.abs(doubt[k])) / all.weights[k]);
  return median(beyond) > resolution;
}

export function recoverRobustly(all: Data, settings: RecoverySettings): RobustFit & { clipped: Set<number> } {
  const fitWithout = (from: Data, left: number[]): RobustFit => {
    const dropped = new Set(left);
    const data = selectRows(from, (k) => !dropped.has(k));
    return { data, found: recoverAutomatically(data, settings) };
  };
  let best = fitWithout(all, []);
  if (best.found.exact && judge(CHECKS, best.found.evidence).verdict === "trusted") {
    // A sure fit explains tied rows too, so they stay in. But through running sums, a ceiling fits as an x that stops.
    // And a fit that spends a jump on most rows is exact only thanks to the ties.
    const crowded = best.found.evidence.jumps > all.y.length / 2;
    const suspect = tiesAtEnds(all.raw).filter((ties) => crowded || !isPlateau(all, ties));
    return { ...best, clipped: new Set(suspect.flatMap(({ rows }) => rows.map((k) => all.rows[k]))) };
  }

  const resolution = resolutionOf(all.raw);
  const clipped: number[] = [];
  const first = best.found;
  for (const ties of tiesAtEnds(all.raw)) {
    const left = [...clipped, ...ties.rows];
    const refit = left.length <= all.y.length / 2 ? fitWithout(all, left) : undefined;
    const noise = median(ties.rows.map((k) => deviationOf(first, k) / all.weights[k]));
    // A quiet plateau ties by rounding alone.
    if (!(noise > DITHER * resolution || (refit && overshoots(all, refit, ties, resolution)))) continue;
    for (const k of ties.rows) clipped.push(k);
    best = refit ?? best;
  }

  const least = (1 - MOST_OUTLIERS) * best.data.y.length;
  for (let round = 0; round < OUTLIER_ROUNDS; round++) {
    const { data, found } = best;
    if (found.exact || found.status === "diverged" || data.y.length < 12) break;
    const outlying = outlyingRows(
      residualOf(data, found).map((value, k) => value / deviationOf(found, k)),
      data.weights.map((weight, k) => (weight * resolution) / deviationOf(found, k)),
    );
    if (outlying.length === 0 || data.y.length - outlying.length < least) break;
    best = fitWithout(data, outlying);
  }
  return { ...best, clipped: new Set(clipped.map((k) => all.rows[k])) };
}
