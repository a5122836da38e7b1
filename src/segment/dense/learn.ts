// Learns the dense model by EM, from many steps in white noise: the rate of steps, the sizes that they share, and the levels that recur.

import { clamp, concatenate, sum } from "../../base/vector.ts";
import type { Moves } from "../../kernels/level-chain.ts";
import type { ProbeChain } from "../model.ts";
import { CELL, type DenseModel, type LevelGrid, type LevelPass, stepsIn, withSweeper } from "./chain.ts";

const { abs, max, round } = Math;

/** The width, in cells, of the Cauchy law that is the first guess at a move. */
const TYPICAL_MOVE = 3 / CELL;
/** How many times likelier a drift is in that guess. */
const DRIFT_ODDS = 6;
/** The moves that the prior is worth. */
const PRIOR_MOVES = 2;
/** The stays that it is worth. The first round has one move to these. */
const PRIOR_STAYS = 14;
const ROUNDS = 15;
/** A round that gains less log likelihood than this, for each probe, is the last. */
const SETTLED = 3e-4;
/** Bounds that keep the noise stationary, and limit its spread over the cells. */
const MOST_CORRELATION = 0.95;
const LEAST_INNOVATION = 0.1;
/** A track is dense if its steps come, on average, at most this many probes apart. */
const LONGEST_DWELL = 120;

interface Round {
  model: DenseModel;
  logLikelihood: number;
  steps: number;
}

/** The prior on a move: half of its mass is a law of the step's size, and half the histogram of the probes' levels. */
function guessedMove(chains: readonly ProbeChain[], { bottom, cell, cells }: LevelGrid): Moves {
  const sizes = Float64Array.from({ length: 2 * cells }, (_, k) => {
    const size = abs(k - cells);
    return ([0, DRIFT_ODDS][size] ?? 1) / (1 + (size / TYPICAL_MOVE) ** 2) / (2 * Math.PI * TYPICAL_MOVE);
  });
  const levels = new Float64Array(cells);
  const all = concatenate(chains.map(({ x }) => x));
  for (const value of all) levels[round((value - bottom) / cell)] += 0.5 / all.length;
  return { sizes, levels };
}

/** EM starts in white noise. If it ends above this correlation, small steps may be standing in for more, so it starts at the most too. */
const STRONG_CORRELATION = 0.6;
/** The unit of the noise comes from neighbours' differences, which makes its innovation 1 + correlation. Steps have a share in those. */
const FIRST_SHARE = 0.8;

/** `pieces` are what it is learnt from, of the `whole` that it must cover. It gives up once steps turn out to be rare. */
export function learnDense(
  pieces: readonly ProbeChain[],
  whole: readonly ProbeChain[],
  grid: LevelGrid,
): DenseModel | undefined {
  const pairs = sum(pieces.map(({ x }) => x.length - 1));
  const guess = guessedMove(whole, grid);
  /** Re-estimates the moves from the expected count of each, which is its share times its gradient, and so many guessed moves. */
  const shares = (model: Moves, gradient: Moves | undefined, guessed: number): Moves => {
    const [sizes, levels] = (["sizes", "levels"] as const).map((table) => {
      const prior = guess[table];
      const share = model[table];
      const slope = gradient?.[table];
      const counts = new Float64Array(prior.length);
      for (let k = 0; k < counts.length; k++) counts[k] = (slope ? slope[k] * share[k] : 0) + guessed * prior[k];
      return counts;
    });
    sizes[grid.cells] += PRIOR_STAYS;
    const total = sum(sizes) + sum(levels);
    for (const counts of [sizes, levels]) for (let k = 0; k < counts.length; k++) counts[k] /= total;
    return { sizes, levels };
  };

  /** The next model, with the log likelihood and the expected steps of this one. */
  const improved = (model: DenseModel): Round =>
    withSweeper(model, (sweep, gradient) => {
      const sweeps = pieces.map((piece) => sweep(piece));
      const total = (of: (one: LevelPass) => number): number => sum(sweeps.map(of));
      const now = total(({ squares }) => sum(squares.subarray(1)));
      const earlier = total(({ squares }) => sum(squares.subarray(0, -1)));
      const lagged = total((one) => one.lagged);
      const correlation = clamp(lagged / earlier || 0, 0, MOST_CORRELATION);
      const innovation = max((now - 2 * correlation * lagged + correlation ** 2 * earlier) / pairs, LEAST_INNOVATION);
      return {
        model: {
          ...grid,
          ...shares(model, gradient, PRIOR_MOVES),
          correlation,
          innovation,
        },
        logLikelihood: total(({ densities }) => sum(densities)),
        steps: total(stepsIn),
      };
    });

  const isDense = ({ steps }: Round): boolean => steps * LONGEST_DWELL > pairs;
  function startingAt(correlation: number): Round {
    let last = improved({
      ...grid,
      ...shares(guess, undefined, 1),
      correlation,
      innovation: FIRST_SHARE * (1 + correlation),
    });
    for (let k = 1, gain = Infinity; k < ROUNDS && gain >= SETTLED * pairs && isDense(last); k++) {
      const next = improved(last.model);
      [gain, last] = [next.logLikelihood - last.logLikelihood, next];
    }
    return last;
  }

  const first = startingAt(0);
  const second = isDense(first) && first.model.correlation > STRONG_CORRELATION ? startingAt(MOST_CORRELATION) : first;
  const best = second.logLikelihood > first.logLikelihood ? second : first;
  return isDense(best) ? best.model : undefined;
}
