// Heavy tails: a jump is N(mean_c, s_c) with probability q_c. A mixture filter runs forward, and another backward.
// At each site a filter merges down to four Gaussians, and gains one for each kind of jump: (q_c, F +- mean_c, V + s_c).
import { emptyPosterior, freedomOf, type LearningPrior, type Posterior } from "./learning.ts";

const { exp, log, max, min, sqrt } = Math;

export interface JumpKind {
  q: number;
  mean: number;
  s: number;
}

const KEPT = 4;
const LEAST_WEIGHT = 1e-40;
/** A term with this much more misfit than the best weighs nothing, even against the least weight. */
const HOPELESS = 250;

class Filter {
  readonly w: Float64Array;
  readonly m: Float64Array;
  readonly v: Float64Array;
  /** The mean and variance of the whole mixture, after `observe`. */
  private F = 0;
  private V = 0;
  private readonly work: Float64Array;
  private readonly costs: Float64Array;

  constructor(
    private readonly size: number,
    variance: number,
  ) {
    [this.w, this.m, this.v, this.work] = [1 / size, 0, variance, 0].map((value) => new Float64Array(size).fill(value));
    this.costs = new Float64Array(size * size);
  }

  /** Conditions on one site, and returns the log of its density. */
  observe(rho: number, theta: number): number {
    const { w, m, v, work: misfit, size } = this;
    let least = Infinity;
    for (let c = 0; c < size; c++) {
      const d = rho - m[c];
      const precision = 1 / (v[c] + theta);
      misfit[c] = d * d * precision;
      least = min(least, misfit[c]);
      w[c] *= sqrt(precision);
      m[c] += v[c] * precision * d;
      v[c] *= precision * theta;
    }
    let total = 0;
    for (let c = 0; c < size; c++) {
      w[c] *= exp((least - misfit[c]) / 2);
      total += w[c];
    }
    this.F = this.V = 0;
    for (let c = 0; c < size; c++) {
      w[c] = max(w[c] / total, LEAST_WEIGHT);
      this.F += w[c] * m[c];
    }
    for (let c = 0; c < size; c++) this.V += w[c] * (v[c] + (m[c] - this.F) * (m[c] - this.F));
    return log(total) - least / 2;
  }

  /** Moves on by one site. `direction` is 1 going forward, and -1 going backward. */
  predict(kinds: JumpKind[], stay: number, direction: number): void {
    const { w, m, v } = this;
    this.reduce();
    for (let c = 0; c < KEPT; c++) w[c] *= stay;
    for (let c = 0; c < kinds.length; c++) {
      w[KEPT + c] = kinds[c].q;
      m[KEPT + c] = this.F + direction * kinds[c].mean;
      v[KEPT + c] = this.V + kinds[c].s;
    }
  }

  private mergedVariance(a: number, b: number): number {
    const { w, m, v } = this;
    const share = w[b] / (w[a] + w[b]);
    const rest = w[a] / (w[a] + w[b]);
    return rest * (v[a] + share * (m[b] - m[a]) * (m[b] - m[a])) + share * v[b];
  }

  /** Merges by moments, each time the pair with the least w1 ln(v12/v1) + w2 ln(v12/v2). */
  private reduce(): void {
    const { w, m, v, work: logs, costs, size } = this;
    for (let c = 0; c < size; c++) logs[c] = log(v[c]);
    // A cost is worked out again only if one of its pair has changed: the merged one, or that moved into the gap.
    for (let count = size, first = -1, second = -1; count > KEPT; count--) {
      let least = Infinity;
      let bestA = 0;
      let bestB = 1;
      for (let a = 0; a < count; a++) {
        for (let b = a + 1; b < count; b++) {
          if (first < 0 || a === first || b === first || a === second || b === second) {
            const merged = log(this.mergedVariance(a, b));
            costs[a * size + b] = w[a] * (merged - logs[a]) + w[b] * (merged - logs[b]);
          }
          if (costs[a * size + b] < least) {
            least = costs[a * size + b];
            bestA = a;
            bestB = b;
          }
        }
      }
      first = bestA;
      second = bestB;
      v[first] = this.mergedVariance(first, second);
      m[first] += (w[second] / (w[first] + w[second])) * (m[second] - m[first]);
      w[first] += w[second];
      logs[first] = log(v[first]);
      w[second] = w[count - 1];
      m[second] = m[count - 1];
      v[second] = v[count - 1];
      logs[second] = logs[count - 1];
    }
  }
}

export class TailsPrior implements LearningPrior {
  readonly size: number;
  readonly posterior: Posterior;
  /** The forward filter's prediction for each site: its weights, means and variances. */
  private readonly predictions: Float64Array[];

  /** Both ends have the prior N(0, levelVariance). One kind of jump keeps its mean of zero, and is then chainamp's prior. */
  constructor(
    n: number,
    public kinds: JumpKind[],
    private readonly levelVariance: number,
  ) {
    this.size = kinds.length === 1 ? 2 : 3 * kinds.length;
    this.posterior = emptyPosterior(n);
    this.predictions = [0, 1, 2].map(() => new Float64Array(n * (KEPT + kinds.length)));
  }

  denoise(rho: Float64Array, theta: Float64Array): number {
    const { kinds, posterior } = this;
    const [W, M, V] = this.predictions;
    const size = KEPT + kinds.length;
    const stay = kinds.reduce((rest, { q }) => rest - q, 1);
    const [forward, backward] = [0, 1].map(() => new Filter(size, this.levelVariance));
    posterior.evidence = 0;
    for (let i = 0; i < rho.length; i++) {
      for (let c = 0; c < size; c++) {
        W[i * size + c] = forward.w[c];
        M[i * size + c] = forward.m[c];
        V[i * size + c] = forward.v[c];
      }
      posterior.evidence += forward.observe(rho[i], theta[i]);
      forward.predict(kinds, stay, 1);
    }
    const moments = new Float64Array(3 * kinds.length);
    const terms = new Float64Array(size * size);
    for (let i = rho.length - 1; i >= 0; i--) {
      backward.observe(rho[i], theta[i]);
      this.combine(i, backward, terms, moments);
      backward.predict(kinds, stay, -1);
    }
    this.learn(moments, rho.length);
    return freedomOf(posterior, theta);
  }

  /** Multiplies the forward prediction by the backward filter. Adds each kind's expected count, jump u and u^2 to `moments`. */
  private combine(i: number, { w, m, v }: Filter, terms: Float64Array, moments: Float64Array): void {
    const { kinds, posterior } = this;
    const [W, M, V] = this.predictions;
    const size = w.length;
    const at = i * size;
    let least = Infinity;
    for (let a = 0, t = 0; a < size; a++) {
      for (let b = 0; b < size; b++, t++) {
        terms[t] = ((m[b] - M[at + a]) * (m[b] - M[at + a])) / (V[at + a] + v[b]);
        least = min(least, terms[t]);
      }
    }
    // Moments are taken about the backward filter's heaviest mean, so that a tiny variance is not lost beside a large level.
    let heaviest = 0;
    for (let b = 1; b < size; b++) if (w[b] > w[heaviest]) heaviest = b;
    let total = 0;
    let shift = 0;
    let squares = 0;
    for (let a = 0, t = 0; a < size; a++) {
      for (let b = 0; b < size; b++, t++) {
        const precision = 1 / (V[at + a] + v[b]);
        const excess = terms[t] - least;
        terms[t] = excess > HOPELESS ? 0 : W[at + a] * w[b] * sqrt(precision) * exp(-excess / 2);
        const mean = m[b] - m[heaviest] + v[b] * precision * (M[at + a] - m[b]);
        total += terms[t];
        shift += terms[t] * mean;
        squares += terms[t] * (V[at + a] * precision * v[b] + mean * mean);
      }
    }
    posterior.mean[i] = m[heaviest] + shift / total;
    posterior.variance[i] = max(squares / total - (shift / total) ** 2, 0);
    posterior.jumpProbability[i] = 0;
    for (let c = 0; c < kinds.length && i > 0; c++) {
      for (let b = 0; b < size; b++) {
        const p = terms[(KEPT + c) * size + b] / total;
        const g = kinds[c].s / (V[at + KEPT + c] + v[b]);
        const u = kinds[c].mean + g * (m[b] - M[at + KEPT + c]);
        posterior.jumpProbability[i] += p;
        moments[3 * c] += p;
        moments[3 * c + 1] += p * u;
        moments[3 * c + 2] += p * (u * u + kinds[c].s * (1 - g));
      }
    }
  }

  private learn(moments: Float64Array, n: number): void {
    const counts = this.kinds.map((_, c) => moments[3 * c] + 1e-12);
    const sites = max(n, counts.reduce((a, b) => a + b) / 0.99);
    this.kinds = counts.map((count, c) => {
      const mean = counts.length > 1 ? moments[3 * c + 1] / count : 0;
      return {
        q: max(count / sites, 1e-9),
        mean,
        s: max(moments[3 * c + 2] / count - mean ** 2, 1e-14 * this.levelVariance),
      };
    });
  }
}
