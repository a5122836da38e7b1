// Learns the busy model by EM, from many steps in white noise: the rate of steps, the sizes that they share, and the levels that recur.

import type { Moves } from "../../kernels/level-chain.ts";
import { clamp, concatenate, sum } from "../../numerics/vector.ts";
import type { Chain } from "../model.ts";
import { type BusyModel, CELL, type Grid, stepsIn, withSweeper } from "./chain.ts";

const { abs, max, round } = Math;

/** The first guess at a move is a Cauchy law of this width in cells, with drift so many times likelier. */
const [TYPICAL_MOVE, DRIFT_ODDS] = [3 / CELL, 6];
/** The prior is worth this many moves, and stays. The first round has one move to those stays. */
const [PRIOR_MOVES, PRIOR_STAYS] = [2, 14];
const ROUNDS = 15;
/** A round that gains less log likelihood than this, for each probe, is the last. */
const SETTLED = 3e-4;
/** Trimming bends noise that is more correlated than this, and steps would then fit the bends. */
const MOST_CORRELATION = 0.6;
const LEAST_INNOVATION = 0.1;
/** A track is busy if its steps come, on average, at most this many probes apart. */
export const LONGEST_DWELL = 120;

/** Half of it goes by size, and half to the levels that the probes lie at. */
function guessedMove(chains: readonly Chain[], { bottom, cell, cells }: Grid): Moves {
  const sizes = Float64Array.from({ length: 2 * cells }, (_, k) => {
    const size = abs(k - cells);
    return ([0, DRIFT_ODDS][size] ?? 1) / (1 + (size / TYPICAL_MOVE) ** 2) / (2 * Math.PI * TYPICAL_MOVE);
  });
  const levels = new Float64Array(cells);
  const all = concatenate(chains.map(({ x }) => x));
  for (const value of all) levels[round((value - bottom) / cell)] += 0.5 / all.length;
  return { sizes, levels };
}

/** `pieces` are what it is learnt from, of the `whole` that it must cover. It gives up once steps turn out to be rare. */
export function learnBusy(pieces: readonly Chain[], whole: readonly Chain[], grid: Grid): BusyModel | undefined {
  const pairs = sum(pieces.map(({ x }) => x.length - 1));
  const guess = guessedMove(whole, grid);
  const shares = (count: (table: keyof Moves, k: number) => number, guessed: number): Moves => {
    const [sizes, levels] = (["sizes", "levels"] as const).map((table) =>
      guess[table].map((share, k) => count(table, k) + guessed * share),
    );
    sizes[grid.cells] += PRIOR_STAYS;
    const total = sum(sizes) + sum(levels);
    return { sizes: sizes.map((own) => own / total), levels: levels.map((own) => own / total) };
  };

  let model: BusyModel | undefined = { ...grid, ...shares(() => 0, 1), correlation: 0, innovation: 0.8 };
  let [last, settled] = [-Infinity, false];
  for (let k = 0; model && !settled && k < ROUNDS; k++) {
    const before: BusyModel = model;
    model = withSweeper(before, (sweep, gradient) => {
      const sweeps = pieces.map((piece) => sweep(piece));
      if (!(sum(sweeps.map(stepsIn)) * LONGEST_DWELL > pairs)) return undefined;
      const logLikelihood = sum(sweeps.map(({ densities }) => sum(densities)));
      [last, settled] = [logLikelihood, logLikelihood - last < SETTLED * pairs];
      const [now, earlier] = [1, 0].map((from) =>
        sum(sweeps.map(({ squares }) => sum(squares.subarray(from, squares.length - 1 + from)))),
      );
      const lagged = sum(sweeps.map((one) => one.lagged));
      const correlation = clamp(lagged / earlier || 0, 0, MOST_CORRELATION);
      return {
        ...grid,
        ...shares((table, j) => gradient[table][j] * before[table][j], PRIOR_MOVES),
        correlation,
        innovation: max((now - 2 * correlation * lagged + correlation ** 2 * earlier) / pairs, LEAST_INNOVATION),
      };
    });
  }
  return model;
}
