// The passes of the hidden chain of levels, on arrays of a workspace. `assembly/level-chain.ts` has the equations.
import type { LevelChain } from "./exports.ts";
import type { Workspace } from "./workspace.ts";

const { exp, log, max, min, round, sqrt } = Math;

/** P(j -> k) = sizes[cells + k - j] + levels[k], on an even number of cells. Both are arrays of the workspace. */
export interface Moves {
  sizes: Float64Array;
  levels: Float64Array;
}

export interface LevelNoise {
  correlation: number;
  /** The variance of what is new in the noise at each probe. */
  innovation: number;
}

/** The noise's standard deviation. */
export const spreadOf = ({ correlation, innovation }: LevelNoise): number => sqrt(innovation / (1 - correlation ** 2));

/** The probes, and 1 over the deviation of their noise, in units of one cell. */
export interface GridProbes {
  x: Float64Array;
  unit: Float64Array;
}

export interface LevelPosterior {
  /** Each probe's log density given those before it, less ln sqrt(2 pi). The first level has a flat prior of height 1. */
  densities: Float64Array;
  /** The probabilities of a step up and down, by more than `drift` cells, before each probe. */
  rises: Float64Array;
  falls: Float64Array;
  /** The posterior mean of each probe's level. */
  mean: Float64Array;
  variance: Float64Array;
  /** The sum of E[e_i e_(i-1)]. */
  lagged: number;
}

/**
 * Runs forward-backward over the grid. Each probe considers the cells within `reach` deviations. The derivatives of the log
 * likelihood by `moves` are added to `gradient`.
 */
export function sweepLevels(
  workspace: Workspace,
  { x, unit }: GridProbes,
  { sizes, levels, correlation, innovation }: Moves & LevelNoise,
  gradient: Moves,
  { reach, drift }: { reach: number; drift: number },
): LevelPosterior {
  const n = x.length;
  const cells = levels.length;
  const spread = spreadOf({ correlation, innovation });
  return workspace.scope(() => {
    const first = workspace.words(n);
    const offset = workspace.words(n + 1);
    let widest = 0;
    for (let i = 0; i < n; i++) {
      const width = min(2 * round((reach * spread) / unit[i] + 0.5), cells);
      first[i] = min(max(round(x[i] - (width - 1) / 2), 0), cells - width);
      offset[i + 1] = offset[i] + width;
      widest = max(widest, width);
    }
    const alpha = workspace.doubles(offset[n]);
    const [totals, rises, falls] = [0, 1, 2].map(() => workspace.doubles(n));
    const [row, beta, earlier] = [0, 1, 2].map(() => workspace.doubles(widest).byteOffset);
    for (let k = 0; k < offset[1]; k++) {
      alpha[k] = exp(-((((x[0] - first[0] - k) * unit[0]) / spread) ** 2) / 2);
      totals[0] += alpha[k];
    }
    for (let k = 0; k < offset[1]; k++) alpha[k] /= totals[0];

    const atZero = (bySize: Float64Array): number => bySize.byteOffset + 8 * cells;
    const [probes, units] = [x, unit].map((values) => workspace.copy(values).byteOffset);
    const chain: LevelChain = [
      n,
      probes,
      units,
      first.byteOffset,
      offset.byteOffset,
      atZero(sizes),
      levels.byteOffset,
      correlation,
      innovation,
      row,
      alpha.byteOffset,
      totals.byteOffset,
    ];
    workspace.kernels.levelsForward(...chain);
    const lagged = workspace.kernels.levelsBackward(
      ...chain,
      beta,
      earlier,
      drift,
      rises.byteOffset,
      falls.byteOffset,
      atZero(gradient.sizes),
      gradient.levels.byteOffset,
    );

    const [densities, mean, variance] = [0, 1, 2].map(() => new Float64Array(n));
    for (let i = 0; i < n; i++) {
      let moment = 0;
      let square = 0;
      for (let k = 0, at = offset[i]; at < offset[i + 1]; k++, at++) {
        moment += alpha[at] * k;
        square += alpha[at] * k * k;
      }
      densities[i] = log((totals[i] * unit[i]) / (i > 0 ? sqrt(innovation) : spread));
      mean[i] = first[i] + moment;
      variance[i] = max(square - moment * moment, 0);
    }
    return { densities, rises: rises.slice(), falls: falls.slice(), mean, variance, lagged };
  });
}
