// Tries the dense model on some chains, and applies it to them.

import { median } from "../../base/statistics.ts";
import { concatenate, differences, dot, sum } from "../../base/vector.ts";
import type { ProbePosterior } from "../denoise.ts";
import type { Breakpoint, FittedChain, Noise, ProbeChain, Span } from "../model.ts";
import { levelsOf } from "../sparse.ts";
import { callSteps } from "./calls.ts";
import { type DenseModel, gridFor, type LevelPass, ROUNDING, type Sweeper, stepsIn, withSweeper } from "./chain.ts";
import { gainsOver, leadOf } from "./lead.ts";
import { learnDense } from "./learn.ts";

const { abs, ceil, floor, log, max, min, round } = Math;

/** The most pieces on which the model is learnt and judged, so that its cost does not grow with the sample. */
const PIECES = 24;
/** The probes of a piece. */
const PIECE = 250;
/** More frequent steps than one in this many probes are just noise of an odd shape. */
const SHORTEST_DWELL = 5;

/** Near-equal spans, of at most `longest` probes. */
function tiles(length: number, longest: number): Span[] {
  const count = ceil(length / longest);
  const edge = (k: number): number => round((k * length) / count);
  return Array.from({ length: count }, (_, k) => ({ start: edge(k), end: edge(k + 1) }));
}

const partOf = ({ x, weights, scale }: ProbeChain, { start, end }: Span): ProbeChain => ({
  x: x.subarray(start, end),
  weights: weights.subarray(start, end),
  scale: scale.subarray(start, end),
});

/** The whole of a short sample, and pieces spread evenly over a long one. */
function excerpts(chains: readonly ProbeChain[]): { c: number; span: Span }[] {
  const stride = max(sum(chains.map(({ x }) => x.length)) / (PIECES * PIECE), 1);
  return chains
    .flatMap(({ x }, c) => tiles(x.length, stride > 1 ? PIECE : x.length).map((span) => ({ c, span })))
    .filter((_, k) => floor(k / stride) > floor((k - 1) / stride));
}

export interface DenseFit {
  model: DenseModel;
  /** Steps per probe. */
  rate: number;
  /** Over the sparse fit, in units of the lead that it needs. */
  lead: number;
}

/** A step is small if it is under this share of the sparse fit's median one. */
const SMALL_STEP = 1 / 3;
/** The probes within this many of a step tell of its size. */
const NEAR_STEP = 3;

/**
 * The chain follows a strong wave by small moves, and may yet lead for its large steps. So its small steps must gain something
 * away from the large ones, or else they count as drift.
 */
function withoutWaves(
  model: DenseModel,
  pieces: readonly ProbeChain[],
  sparse: readonly FittedChain[],
  gains: Float64Array,
): DenseModel {
  const jumps = sparse.flatMap((chain) => [...differences(Float64Array.from(levelsOf(chain)))].map(abs));
  const coarse = { ...model, drift: floor((SMALL_STEP * median(jumps)) / model.cell) || 1 };
  const away = withSweeper(coarse, (sweep) =>
    pieces.map((piece) => {
      const { rises, falls } = sweep(piece);
      const flags = new Float64Array(rises.length).fill(1);
      for (const { index } of callSteps(rises, falls, 0.5))
        flags.fill(0, max(index - NEAR_STEP, 0), index + NEAR_STEP + 1);
      return flags.subarray(1);
    }),
  );
  return dot(gains, concatenate(away)) > 0 ? model : coarse;
}

/** Nothing, if these chains are not dense. `sparse` is the rival's fit of the same probes, under `noise`. */
export function tryDense(
  chains: readonly ProbeChain[],
  sparse: readonly FittedChain[],
  noise: Noise,
): DenseFit | undefined {
  const chosen = excerpts(chains);
  const pieces = chosen.map(({ c, span }) => partOf(chains[c], span));
  const model = learnDense(pieces, chains, gridFor(chains));
  if (!model) return undefined;
  const sweeps = withSweeper(model, (sweep) => pieces.map((piece) => sweep(piece)));
  const densities = concatenate(sweeps.map((one) => one.densities.subarray(1))).map((own) => own - log(model.cell));
  const rate = sum(sweeps.map(stepsIn)) / densities.length;
  if (rate * SHORTEST_DWELL > 1) return undefined;
  const rival = chosen.map(({ c, span }, k) => ({
    ...partOf(sparse[c], span),
    x: pieces[k].x,
    prior: sparse[c].prior,
    calls: sparse[c].calls
      .filter(({ index }) => index > span.start && index < span.end)
      .map((call) => ({ ...call, index: call.index - span.start })),
  }));
  const gains = gainsOver(rival, noise, densities);
  const lead = leadOf(gains, rate);
  return lead > 0 ? { model: withoutWaves(model, pieces, sparse, gains), rate, lead } : undefined;
}

/** The log density of a chain after its first probe, less ln sqrt(2 pi) for each, summed over all the places of its steps. */
export function denseEvidence(chain: ProbeChain, { model }: DenseFit): number {
  const pieces = tiles(chain.x.length, STRETCH).map(({ start, end }) =>
    partOf(chain, { start: max(start - 1, 0), end }),
  );
  const densities = withSweeper(model, (sweep) => pieces.map((piece) => sum(sweep(piece).densities.subarray(1))));
  return sum(densities) - (chain.x.length - 1) * log(model.cell);
}

/** The probes of a stretch that learns its own rate. */
const STRETCH = 2000;
/** The further probes that it sees on each side. */
const MARGIN = 100;
/**
 * A stretch's rate is shrunk towards the sample's by this many steps. It is settled when it changes by under this share, or
 * after so many rounds.
 */
/** The pseudo-steps by which a stretch's rate is shrunk towards the sample's. */
const PRIOR_STEPS = 2;
/** The rate is settled when it changes by under this share. */
const SETTLED = 0.2;
const MOST_ROUNDS = 3;

function atOwnRate(sweep: Sweeper, chain: ProbeChain, rate: number): LevelPass {
  for (let k = 0, factor = 1; ; k++) {
    const found = sweep(chain, factor);
    const own = (stepsIn(found) + PRIOR_STEPS) / (rate * chain.x.length + PRIOR_STEPS);
    if (k === MOST_ROUNDS || abs(log(own / factor)) < SETTLED) return found;
    factor = own;
  }
}

export interface DenseChain {
  calls: Breakpoint[];
  posterior: ProbePosterior;
}

/** The calls are read off the posterior's own probabilities of a step. */
export function applyDense(
  chains: readonly ProbeChain[],
  { model, rate }: DenseFit,
  sensitivity: number,
): DenseChain[] {
  return withSweeper(model, (sweep) =>
    chains.map((chain) => {
      const n = chain.x.length;
      const [rises, falls, mean, variance] = [0, 1, 2, 3].map(() => new Float64Array(n));
      for (const { start, end } of tiles(n, STRETCH)) {
        const from = max(start - MARGIN, 0);
        const found = atOwnRate(sweep, partOf(chain, { start: from, end: min(end + MARGIN, n) }), rate);
        for (let i = start; i < end; i++) {
          rises[i] = found.rises[i - from];
          falls[i] = found.falls[i - from];
          mean[i] = model.bottom + model.cell * found.mean[i - from];
          variance[i] = model.cell ** 2 * (found.variance[i - from] + ROUNDING);
        }
      }
      const jumpProbability = rises.map((up, i) => min(up + falls[i], 1));
      return { calls: callSteps(rises, falls, 1 / (1 + sensitivity)), posterior: { mean, variance, jumpProbability } };
    }),
  );
}
