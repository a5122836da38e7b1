// The model of a dense track: a hidden Markov chain on a grid of levels, in AR(1) noise. Its steps are summed over and not
// called, so those too small to call cannot pass for noise.

import { sum } from "../../base/vector.ts";
import { type LevelNoise, type LevelPosterior, type Moves, spreadOf, sweepLevels } from "../../kernels/level-chain.ts";
import { sharedWorkspace } from "../../kernels/workspace.ts";
import type { ProbeChain } from "../model.ts";

const { ceil, max, min, sqrt } = Math;

/** The width of a cell, and how far from a probe its level is sought, in units of the noise. */
export const CELL = 0.5;
const REACH = 3.5;
/** A smaller move than this many of its deviations, or than two cells, is drift. It would only mimic correlated noise. */
const LEAST_STEP = 1.25;
const MOST_CELLS = 1e5;
/** A level lies anywhere in its cell. */
export const ROUNDING = 1 / 12;

export interface LevelGrid {
  /** The level of cell 0. */
  bottom: number;
  cell: number;
  cells: number;
}

export interface DenseModel extends LevelGrid, Moves, LevelNoise {
  /** Moves of up to this many cells are drift, where that is more than the noise asks for. */
  drift?: number;
}

/** Returns the grid of levels. It is centred on the probes, so that a track and its negative have the same steps. */
export function gridFor(chains: readonly ProbeChain[]): LevelGrid {
  let count = 0;
  let squares = 0;
  let least = Infinity;
  let most = -Infinity;
  for (const { x, scale, weights } of chains)
    for (let i = 0; i < x.length; i++, count++) {
      squares += scale[i] ** 2 / weights[i];
      least = min(least, x[i]);
      most = max(most, x[i]);
    }
  const cell = max(CELL * sqrt(squares / count), (most - least) / MOST_CELLS);
  const cells = 2 * ceil((most - least) / cell / 2 + 0.75);
  return { bottom: (least + most - cell * (cells - 1)) / 2, cell, cells };
}

/** The posterior of one chain, in units of cells. */
export interface LevelPass extends LevelPosterior {
  /** The sum of E[e_i^2], for each probe. */
  squares: Float64Array;
}

export const stepsIn = ({ rises, falls }: Pick<LevelPosterior, "rises" | "falls">): number => sum(rises) + sum(falls);

/**
 * Runs forward-backward on a chain. With `rateFactor`, steps are so many times as common as the model has them, and the
 * densities then mean nothing.
 */
export type Sweeper = (chain: ProbeChain, rateFactor?: number) => LevelPass;

/** `gradient` gathers, over all the sweeps, the derivatives of the log likelihood by the model's moves. */
export function withSweeper<T>(model: DenseModel, work: (sweep: Sweeper, gradient: Moves) => T): T {
  const workspace = sharedWorkspace();
  const { bottom, cell, cells } = model;
  const drift = max(Math.round((LEAST_STEP * spreadOf(model)) / CELL) - 1, model.drift ?? 1, 1);
  return workspace.scope(() => {
    const placed = { ...model, sizes: workspace.copy(model.sizes), levels: workspace.copy(model.levels) };
    const gradient = { sizes: workspace.doubles(2 * cells), levels: workspace.doubles(cells) };
    return work((chain, rateFactor = 1) => {
      const x = chain.x.map((value) => (value - bottom) / cell);
      const unit = chain.scale.map((size, i) => 1 / sqrt((size / cell) ** 2 / chain.weights[i] + ROUNDING));
      for (const still of [cells - 1, cells, cells + 1]) placed.sizes[still] = model.sizes[still] / rateFactor;
      const found = sweepLevels(workspace, { x, unit }, placed, gradient, { reach: REACH, drift });
      const squares = found.mean.map((level, i) => ((x[i] - level) ** 2 + found.variance[i]) * unit[i] ** 2);
      return { ...found, squares };
    }, gradient);
  });
}
