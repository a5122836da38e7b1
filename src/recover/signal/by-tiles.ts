// Recovery of a long signal through a short kernel, in linear time and memory. The instrument is learnt on a few stretches of
// y, and then x is sampled tile by tile.

import { median } from "../../base/statistics.ts";
import { energy, mean, rootMeanSquare, sum } from "../../base/vector.ts";
import { convolution, type LocalRows, stretched } from "../../operators/convolution.ts";
import { apply } from "../../operators/operator.ts";
import { marginsOf } from "../../solvers/gibbs/kernel-responses.ts";
import { twoMeans } from "../../solvers/gibbs/two-level.ts";
import type { Attempt, Data, RecoverySettings } from "./answer.ts";
import { type Sampled, sample } from "./by-gibbs.ts";
import { learnFromStretches } from "./pilots.ts";
import { withoutSeams } from "./seams.ts";

const TILE = { core: 384, margin: 64, sweeps: 64, leastRows: 8 };

/** A margin must well exceed a row's span, so a tile grows with it. */
const marginOf = (span: number): number => Math.max(TILE.margin, Math.ceil(1.5 * span));

/** Tiles are joined by their levels, so H must see those. */
export function suitsTiles({ H: { kernel, cols } }: Data): boolean {
  if (!kernel || cols <= 2 * TILE.core || marginOf(kernel.taps.length) > TILE.core) return false;
  const size = rootMeanSquare(kernel.taps);
  const taps = kernel.taps.map((tap) => tap / size);
  return sum(taps) ** 2 > 0.1 * energy(taps);
}

interface Tile {
  /** Its core starts at `start`, and with its margins it runs from `low` up to `high`. */
  start: number;
  low: number;
  high: number;
  /** The measurements that lie wholly inside it. */
  members: number[];
}

/** `before` entries lie beyond an open start, and `cols` counts those beyond both ends. */
function layTiles({ H, rows }: Data, local: LocalRows, before: number, cols: number): Tile[] {
  const margin = marginOf(local.span);
  const tiles = Array.from({ length: Math.ceil(H.cols / TILE.core) }, (_, t): Tile => {
    const start = before + t * TILE.core;
    return { start, low: Math.max(start - margin, 0), high: Math.min(start + TILE.core + margin, cols), members: [] };
  });
  rows.forEach((j, k) => {
    let first = Infinity;
    let last = 0;
    local.forEachEntry(before + j, (i) => {
      first = Math.min(first, i);
      last = Math.max(last, i);
    });
    const end = Math.min(Math.floor((first - before + margin) / TILE.core), tiles.length - 1);
    for (let t = Math.max(Math.floor((last - before - margin) / TILE.core), 0); t <= end; t++) tiles[t].members.push(k);
  });
  return tiles;
}

/** Undefined if a gap in y leaves a tile with too little to go on. */
export function byTiles(data: Data, { levels }: RecoverySettings): Attempt | undefined {
  const { H, y, rows, weights } = data;
  if (!H.kernel) return undefined;
  const { learnt, freedom, levelDoubt, sampling } = learnFromStretches(data, H.kernel);
  const { edge = "open", offset = 0, kernelWidth = 1 } = learnt;
  const { taps, origin } = stretched(H.kernel, kernelWidth);
  const [before, after] = marginsOf({ taps, origin, edge });
  const { local } = convolution(taps, before + H.cols + after, edge, origin);
  const tiles = layTiles(data, local, before, before + H.cols + after);
  if (tiles.some(({ members }) => members.length < TILE.leastRows)) return undefined;

  const [estimate, std, jumpProbability] = [0, 1, 2].map(() => new Float64Array(H.cols));
  const [fitted, deviations] = [0, 1].map(() => new Float64Array(H.rows).fill(Number.NaN));
  const mismatches = new Map<number, number>();
  const found = tiles.map(({ start, low, high, members }, t) => {
    const row = (m: number, out: Float64Array): void => {
      out.fill(0);
      local.forEachEntry(before + rows[members[m]], (i, tap) => {
        out[i - low] += weights[members[m]] * tap;
      });
    };
    const own: Sampled = sample({
      H: { rows: members.length, cols: high - low, row },
      y: Float64Array.from(members, (k) => y[k] - offset * weights[k]),
      rows: Int32Array.from(members, (k) => rows[k]),
      weights: Float64Array.from(members, (k) => weights[k]),
      freedom,
      levels,
      sweeps: TILE.sweeps,
      seed: t,
    });
    const at = start - before;
    const from = start - low;
    const core = (values: Float64Array): Float64Array => values.subarray(from, from + Math.min(TILE.core, H.cols - at));
    if (t > 0) mismatches.set(at, own.estimate[from - 1] - estimate[at - 1]);
    estimate.set(core(own.estimate), at);
    std.set(core(own.std), at);
    jumpProbability.set(core(own.jumpProbability), at);
    members.forEach((k, m) => {
      if (rows[k] < at && !Number.isNaN(fitted[k])) return;
      fitted[k] = own.fitted[m] + offset * weights[k];
      deviations[k] = own.deviations[m];
    });
    return { exact: own.exact, status: own.status, noiseStd: own.noiseStd, ...own.sampling };
  });
  jumpProbability[0] = 0;

  const whole = withoutSeams(estimate, std, mismatches, TILE.core);
  const over = (key: "noiseStd" | "split" | "lagOneZ" | "driftAsX"): number[] => found.map((one) => one[key]);
  const noiseStd = rootMeanSquare(over("noiseStd"));
  // The rows that wrap around lie in no tile.
  const image = fitted.some(Number.isNaN) ? apply(H, whole) : fitted;
  return {
    estimate: whole,
    std: std.map((value) => Math.hypot(value, levelDoubt)),
    jumpProbability,
    noiseStd,
    ...(levels && { levels: twoMeans(whole) }),
    instrument: learnt,
    solver: "gibbs",
    status: found.some(({ status }) => status === "diverged") ? "diverged" : "converged",
    iterations: TILE.sweeps,
    exact: found.every(({ exact }) => exact),
    fitted: fitted.map((value, k) => (Number.isNaN(value) ? image[k] : value)),
    deviations: deviations.map((value) => (Number.isNaN(value) ? noiseStd : value)),
    sampling: {
      ...sampling,
      split: mean(over("split")),
      lagOneZ: median(over("lagOneZ")),
      driftAsX: Math.max(sampling.driftAsX, rootMeanSquare(over("driftAsX"))),
    },
  };
}
