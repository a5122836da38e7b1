// Forward-backward for a hidden Markov chain on some levels a_l, seen in Gaussian noise:
//   e_il = exp(-(rho_i - a_l)^2 / (2 theta_i));   f_i ~ e_i T' f_{i-1};   b_{i-1} ~ T (e_i b_i);   p_i ~ f_i b_i
import { emptyPosterior, type Posterior } from "./learning.ts";

const { exp, log, max, min } = Math;

/** Any level can be reached from any other at these odds, so that a wrong prior never meets an impossible site. */
const ESCAPE = 1e-30;
const MOST_MISFIT = 200;

export interface MarkovModel {
  levels: Float64Array;
  /** The longest move, in levels. */
  reach: number;
  /** Entry (reach + d) L + k is the probability of a move from level k to k + d. */
  moves: Float64Array;
  /** The first and last of the levels that a site can be at; by default, all. */
  near?(rho: number, theta: number, out: Int32Array): void;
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

export class MarkovChain {
  readonly posterior: Posterior;
  /** Site i keeps its levels from first[i] on, in entries start[i] up to start[i+1] of f and e. */
  private readonly first: Int32Array;
  private readonly start: Int32Array;
  private f = new Float64Array(0);
  private e = new Float64Array(0);

  constructor(n: number) {
    this.posterior = emptyPosterior(n);
    [this.first, this.start] = [new Int32Array(n), new Int32Array(n + 1)];
  }

  /** The forward pass alone. Returns ln p(rho) + N ln(2 pi) / 2. */
  evidence({ levels, reach, moves, near }: MarkovModel, rho: Float64Array, theta: Float64Array): number {
    const { first, start } = this;
    const L = levels.length;
    const range = Int32Array.of(0, L - 1);
    for (let i = 0; i < rho.length; i++) {
      near?.(rho[i], theta[i], range);
      first[i] = range[0];
      start[i + 1] = start[i] + range[1] + 1 - range[0];
    }
    if (start[rho.length] > this.f.length)
      [this.f, this.e] = [0, 1].map(() => new Float64Array(Math.ceil(1.2 * start[rho.length])));
    const { f, e } = this;
    let evidence = 0;
    for (let i = 0; i < rho.length; i++) {
      const here = start[i] - first[i];
      const end = start[i + 1] - here;
      let least = Infinity;
      for (let l = first[i]; l < end; l++) {
        e[here + l] = ((rho[i] - levels[l]) * (rho[i] - levels[l])) / theta[i];
        least = min(least, e[here + l]);
      }
      const low = i > 0 ? first[i - 1] : 0;
      const before = i > 0 ? start[i - 1] - low : 0;
      let total = 0;
      for (let l = first[i]; l < end; l++) {
        let prior = i > 0 ? ESCAPE : 1 / L;
        for (let k = max(low, l - reach), stop = min(start[i] - before, l + reach + 1); k < stop; k++)
          prior += f[before + k] * moves[(reach + l - k) * L + k];
        e[here + l] = exp(-min(e[here + l] - least, MOST_MISFIT) / 2);
        f[here + l] = prior * e[here + l];
        total += f[here + l];
      }
      for (let l = first[i]; l < end; l++) f[here + l] /= total;
      evidence += (log((total * total) / theta[i]) - least) / 2;
    }
    return evidence;
  }

  /** Fills `posterior`. */
  smooth(model: MarkovModel, rho: Float64Array, theta: Float64Array): MarkovCounts {
    const { levels, reach, moves } = model;
    const { posterior, first, start } = this;
    posterior.evidence = this.evidence(model, rho, theta);
    const { f, e } = this;
    const L = levels.length;
    const [sites, weight, weighted, b, ahead] = [0, 1, 2, 3, 4].map(() => new Float64Array(L));
    const moved = new Float64Array(moves.length);
    b.fill(1);
    for (let i = rho.length - 1; i >= 0; i--) {
      const here = start[i] - first[i];
      const end = start[i + 1] - here;
      let total = 0;
      let mean = 0;
      let spread = 0;
      let scale = 0;
      for (let l = first[i]; l < end; l++) total += f[here + l] * b[l];
      for (let l = first[i]; l < end; l++) {
        const p = (f[here + l] * b[l]) / total;
        mean += p * levels[l];
        sites[l] += p;
        weight[l] += p / theta[i];
        weighted[l] += (p * rho[i]) / theta[i];
      }
      for (let l = first[i]; l < end; l++) {
        spread += f[here + l] * b[l] * (levels[l] - mean) * (levels[l] - mean);
        ahead[l] = e[here + l] * b[l];
        scale += ahead[l];
      }
      posterior.mean[i] = mean;
      posterior.variance[i] = spread / total;
      if (i === 0) break;

      const before = start[i - 1] - first[i - 1];
      const last = start[i] - before;
      let joint = 0;
      let stayed = 0;
      for (let k = first[i - 1]; k < last; k++) {
        let onward = 0;
        for (let l = max(first[i], k - reach), stop = min(end, k + reach + 1); l < stop; l++)
          onward += moves[(reach + l - k) * L + k] * ahead[l];
        b[k] = onward / scale + ESCAPE;
        joint += f[before + k] * b[k] * scale;
      }
      for (let k = first[i - 1]; k < last; k++) {
        const from = f[before + k] / joint;
        for (let l = max(first[i], k - reach), stop = min(end, k + reach + 1); l < stop; l++)
          moved[(reach + l - k) * L + k] += from * moves[(reach + l - k) * L + k] * ahead[l];
        if (k >= first[i] && k < end) stayed += from * moves[reach * L + k] * ahead[k];
      }
      posterior.jumpProbability[i] = max(1 - stayed, 0);
    }
    return { moves: moved, sites, weight, weighted };
  }
}

/** The levels that some site is at, in order. Twins that differ by less than `tolerance` count once. */
export function levelsInUse(levels: Float64Array, { sites }: MarkovCounts, tolerance: number): number[] {
  const used = [...levels.filter((_, l) => sites[l] > 0.5).sort()];
  return used.filter((level, k) => k === 0 || level - used[k - 1] > tolerance);
}
