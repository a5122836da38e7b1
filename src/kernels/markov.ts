// The posterior of a hidden Markov chain on some levels, seen in Gaussian noise. `assembly/markov.ts` has the equations.
import type { ChainPosterior } from "./chain.ts";
import type { MarkovPass } from "./exports.ts";
import type { Workspace } from "./workspace.ts";

export interface MarkovModel {
  levels: Float64Array;
  /** The longest move, in levels. */
  reach: number;
  /** Entry (reach + d) L + k is the probability of a move from level k to k + d. */
  moves: Float64Array;
  /** The first and last of the levels that each site can be at; by default, all. */
  near?(rho: Float64Array, theta: Float64Array, first: Int32Array, last: Int32Array): void;
}

/** What EM needs. */
export interface MarkovCounts {
  /** The expected moves, stays included, laid out as their probabilities are. */
  moves: Float64Array;
  /** For each level: sum p_il, sum p_il / theta_i, and sum p_il rho_i / theta_i. */
  sites: Float64Array;
  weight: Float64Array;
  weighted: Float64Array;
}

/** Visits each move, with its place in `moves`, in the kernels' rows and in their columns. */
function forEachMove(
  { levels, reach }: MarkovModel,
  visit: (move: number, inRows: number, inColumns: number) => void,
): void {
  const L = levels.length;
  const inBand = (own: number, other: number): number => own * (2 * reach + 2) + other + reach + 1;
  for (let k = 0; k < L; k++)
    for (let l = Math.max(k - reach, 0); l <= k + reach && l < L; l++)
      visit((reach + l - k) * L + k, inBand(k, l), inBand(l, k));
}

function forward(
  workspace: Workspace,
  model: MarkovModel,
  rho: Float64Array,
  theta: Float64Array,
): { pass: MarkovPass; columns: Float64Array; evidence: number } {
  const { levels, reach, moves, near } = model;
  const n = rho.length;
  const L = levels.length;
  const [first, last, start] = [n, n, n + 1].map((length) => workspace.words(length));
  if (near) near(rho, theta, first, last);
  else last.fill(L - 1);
  for (let i = 0; i < n; i++) start[i + 1] = start[i] + ((last[i] - first[i] + 2) & -2);
  const [rows, columns] = [0, 1].map(() => workspace.doubles(L * (2 * reach + 3)));
  forEachMove(model, (move, inRows, inColumns) => {
    rows[inRows] = columns[inColumns] = moves[move];
  });
  const [a, observed, noise] = [levels, rho, theta].map((values) => workspace.copy(values).byteOffset);
  const [e, f, c] = [start[n], start[n], n].map((length) => workspace.reserve(8 * length));
  const pass: MarkovPass = [n, reach, a, observed, noise, first.byteOffset, last.byteOffset, start.byteOffset, e, f, c];
  return { pass, columns, evidence: workspace.kernels.markovForward(...pass, rows.byteOffset, L) };
}

/** The forward pass alone. Returns ln p(rho) + N ln(2 pi) / 2. */
export function markovEvidence(
  workspace: Workspace,
  model: MarkovModel,
  rho: Float64Array,
  theta: Float64Array,
): number {
  return workspace.scope(() => forward(workspace, model, rho, theta).evidence);
}

/** Fills `out`, or a leading part of it. */
export function markovPosterior(
  workspace: Workspace,
  model: MarkovModel,
  rho: Float64Array,
  theta: Float64Array,
  out: ChainPosterior,
): MarkovCounts {
  const L = model.levels.length;
  return workspace.scope(() => {
    const { pass, columns, evidence } = forward(workspace, model, rho, theta);
    const [mean, variance, jump] = [0, 1, 2].map(() => workspace.doubles(rho.length));
    const stride = L + 2;
    const [sums, flow, b, ahead] = [3 * stride, columns.length, stride, stride].map((length) =>
      workspace.doubles(length),
    );
    workspace.kernels.markovBackward(
      ...pass,
      columns.byteOffset,
      mean.byteOffset,
      variance.byteOffset,
      jump.byteOffset,
      sums.byteOffset,
      stride,
      flow.byteOffset,
      b.byteOffset,
      ahead.byteOffset,
    );
    out.evidence = evidence;
    out.mean.set(mean);
    out.variance.set(variance);
    out.jumpProbability.set(jump);
    const moves = new Float64Array(model.moves.length);
    forEachMove(model, (move, _inRows, inColumns) => {
      moves[move] = flow[inColumns] * columns[inColumns];
    });
    const [sites, weight, weighted] = [0, 1, 2].map((k) => sums.slice(k * stride, k * stride + L));
    return { moves, sites, weight, weighted };
  });
}
