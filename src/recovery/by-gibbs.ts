// Recovery by Gibbs sampling: of the whole signal, or of a long one through a local matrix, tile by tile.
import { sharedWorkspace } from "../kernels/workspace.ts";
import { energy } from "../numerics/vector.ts";
import type { LocalRows } from "../operators/convolution.ts";
import { defaultWork } from "../solvers/gibbs/gibbs.ts";
import { readInstrument } from "../solvers/gibbs/instrument/readings.ts";
import { Model } from "../solvers/gibbs/model.ts";
import { posteriorOf } from "../solvers/gibbs/posterior.ts";
import { MatrixResponses, type RowSource } from "../solvers/gibbs/responses.ts";
import { JumpSampler } from "../solvers/gibbs/sampler.ts";
import type { Status } from "../solvers/solver.ts";
import type { Attempt, Data } from "./answer.ts";

const SWEEPS = 256;
/** Cooling alone takes about half of these. */
const LEAST_SWEEPS = 48;
const TILE = { core: 384, margin: 64, sweeps: 64 };

interface Sampled {
  mean: Float64Array;
  variance: Float64Array;
  jumpProbability: Float64Array;
  noiseStd: number;
  exact: boolean;
  split: number;
  status: Status;
  sweeps: number;
}

function sample(H: RowSource, y: Float64Array, offset: boolean, sweeps: number, seed = 0): Sampled {
  const workspace = sharedWorkspace();
  return workspace.scope(() => {
    const constant = offset ? new Float64Array(y.length).fill(1) : undefined;
    const model = new Model(workspace, new MatrixResponses(workspace, H), y, { constant });
    const sampler = new JumpSampler(model, {
      sweeps,
      work: defaultWork(H.cols),
      seed,
    });
    let status: Status | undefined;
    while (!status) status = sampler.step();
    const enough = status === "stalled" && sampler.sweeps >= LEAST_SWEEPS;
    const { estimate, std, jumpProbability, exact, split, samples } = posteriorOf(sampler);
    const noiseStd = readInstrument(model, samples).deviations[0];
    return {
      mean: estimate,
      variance: std.map((value) => value * value),
      jumpProbability,
      exact,
      split,
      noiseStd,
      status: enough ? "capped" : status,
      sweeps: sampler.sweeps,
    };
  });
}

function asAttempt({ mean, variance, split, sweeps, ...rest }: Sampled, offset: boolean): Attempt {
  const doubt = split > 0.25 ? "two runs of the sampler disagree, so several quite different signals fit y" : undefined;
  return { ...rest, estimate: mean, std: variance.map(Math.sqrt), solver: "gibbs", iterations: sweeps, offset, doubt };
}

/** Its status is "stalled" if x has too many jumps for the sampler to settle. */
export function byGibbs({ H, y }: Data, offset: boolean, sweeps = SWEEPS): Attempt {
  return asAttempt(sample(H, y, offset, Math.min(sweeps, SWEEPS)), offset);
}

/** A margin must well exceed a row's span, so a tile grows with it. */
const marginOf = ({ span }: LocalRows): number => Math.max(TILE.margin, Math.ceil(1.5 * span));

/** Tiles are joined by their levels, so H must see those. */
export function suitsTiles({ H }: Data): boolean {
  if (!H.local || H.cols <= 2 * TILE.core || marginOf(H.local) > TILE.core) return false;
  let [total, squares] = [0, 0];
  H.local.forEachEntry(H.rows >> 1, (_i, value) => {
    total += value;
    squares += value * value;
  });
  return total * total > 0.1 * squares;
}

/** For each tile, the rows that lie wholly inside it and its margins. */
function rowsByTile({ H }: Data, local: LocalRows, margin: number): number[][] {
  const tiles = Array.from({ length: Math.ceil(H.cols / TILE.core) }, (): number[] => []);
  for (let j = 0; j < H.rows; j++) {
    let [first, last] = [Infinity, 0];
    local.forEachEntry(j, (i) => {
      first = Math.min(first, i);
      last = Math.max(last, i);
    });
    const end = Math.min(Math.floor((first + margin) / TILE.core), tiles.length - 1);
    for (let t = Math.max(Math.floor((last - margin) / TILE.core), 0); t <= end; t++) tiles[t].push(j);
  }
  return tiles;
}

/** Time and memory are linear in the length. Undefined if a gap in y leaves a tile with too little to go on. */
export function byTiles(data: Data): Attempt | undefined {
  const { H, y } = data;
  const local = H.local as LocalRows;
  const margin = marginOf(local);
  const tiles = rowsByTile(data, local, margin);
  if (tiles.some((rows) => rows.length < 8)) return undefined;
  const [mean, variance, jumpProbability] = [0, 1, 2].map(() => new Float64Array(H.cols));
  const whole: Sampled = {
    mean,
    variance,
    jumpProbability,
    noiseStd: 0,
    exact: true,
    split: 0,
    status: "converged",
    sweeps: TILE.sweeps,
  };
  const noises = tiles.map((rows, t) => {
    const start = t * TILE.core;
    const [low, high] = [Math.max(start - margin, 0), Math.min(start + TILE.core + margin, H.cols)];
    const row = (k: number, out: Float64Array): void => {
      out.fill(0);
      local.forEachEntry(rows[k], (i, value) => {
        out[i - low] += value;
      });
    };
    const found = sample(
      { rows: rows.length, cols: high - low, row },
      Float64Array.from(rows, (j) => y[j]),
      false,
      TILE.sweeps,
      t,
    );
    for (const key of ["mean", "variance", "jumpProbability"] as const)
      whole[key].set(found[key].subarray(start - low, start - low + TILE.core), start);
    whole.exact &&= found.exact;
    whole.split += found.split / tiles.length;
    if (found.status === "diverged") whole.status = "diverged";
    return found.noiseStd;
  });
  return asAttempt({ ...whole, noiseStd: Math.sqrt(energy(noises) / noises.length) }, false);
}
