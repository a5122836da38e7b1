// One fit of reweighted TV, by ADMM split as d = D x, v = A x and c = x >= 0. D takes four differences at each pixel, and W picks
// the fitted rows. Rung k has lambda = G / 2^k, t = cut u and mu = min(100 / G, t / lambda), and each of its steps is
//   g = d t w / max(t w + round m, |d|);   z = y + (v - y) mu lambda / (t + mu lambda)
//   (D' share D + mu A'W A + p) x = D' share (d - 2 g) + mu A'W (2 z - v) + p |c|
//   d += 1.6 (D x - d + g);   v += 1.6 (A x - z);   c += 1.6 (x - max(c, 0))
// m is the size of each edge, u that of a typical one, and w = 1 / (1 + m / (knee u)).
import { EDGE_PLANES, type Shares, SteerKernels } from "../../kernels/steer.ts";
import type { ImageMap } from "../../operators/images/image-map.ts";

export interface SteerPrior {
  shares: Shares;
  knee: number;
  round: number;
  cut: number;
  /** Whether the diagonals are turned to lie across and along each edge, whose size is smoothed. */
  steered: boolean;
}

/** Soft suits edges that cross pixels, and sharp those that follow them. */
export const PRIORS = {
  soft: { shares: [1 / 4, 3 / 4], knee: 0.5, round: 0.7, cut: 0.3, steered: true },
  sharp: { shares: [2 / 3, 1 / 3], knee: 0.3, round: 0, cut: 0.5, steered: false },
} satisfies Record<string, SteerPrior>;

export interface FitProblem {
  A: ImageMap;
  y: Float64Array;
  /** The diagonal of W, if some rows are held out. */
  used?: Uint8Array;
  prior: SteerPrior;
  nonnegative: boolean;
  /** The constant to start from, in each part of the image. */
  levels: number[];
  /** G, the mean diagonal of A'A. */
  gain: number;
}

const STEPS = 20;
const AVERAGED = 10;
const RELAXATION = 1.6;
/** p, when x >= 0 is imposed. */
const SIGN_PENALTY = 0.3;
/** The most steps of conjugate gradients. */
const INNER_STEPS = 20;
/** The factor by which their residual must fall, for them to end sooner. */
const INNER_FALL = 5;
/** The first steps have no edges to weigh yet. */
const UNWEIGHTED_STEPS = 8;
/** The factors on the cut and on the knee, for each polishing rung. */
const POLISH = [
  [1 / 2, 1 / 2],
  [1 / 4, 1 / 4],
  [1 / 8, 1 / 4],
];

export class SteerFit {
  private readonly loops: SteerKernels;
  private readonly y: Float32Array;
  private readonly used: Float32Array;
  private readonly x: Float32Array;
  private readonly d: Float32Array;
  private readonly c: Float32Array;
  /** v - y */
  private readonly excess: Float32Array;
  private readonly edges: Float32Array;
  /** u, and knee u as it was when the weights were set. */
  private scales = { typical: 1, knee: 1, wait: UNWEIGHTED_STEPS };

  constructor(private readonly problem: FitProblem) {
    const { grid, parts, rows } = problem.A;
    this.loops = new SteerKernels(grid, parts);
    [this.y, this.used, this.excess] = [0, 1, 2].map(() => grid.workspace.floats(rows));
    [this.x, this.d, this.c, this.edges] = [parts, 4 * parts, 1, EDGE_PLANES].map((count) => grid.planes(count));
    this.y.set(problem.y);
    this.used.fill(1).set(problem.used ?? []);
    for (const [part, level] of problem.levels.entries()) grid.plane(this.x, part).fill(level);
    this.c.set(grid.plane(this.x, 0));
    grid.plane(this.edges, 4).fill(1);
  }

  /** Returns a function that puts the fit back as it is now. */
  bookmark(): () => void {
    const arrays = [this.x, this.d, this.c, this.excess, this.edges];
    const copies = arrays.map((array) => array.slice());
    const scales = this.scales;
    return () => {
      for (const [k, array] of arrays.entries()) array.set(copies[k]);
      this.scales = scales;
    };
  }

  /** Three more rungs at the same weight, which take the bias out of small edges. */
  polish(k: number): Float64Array {
    return POLISH.map(([cut, knee]) => this.rung(k, cut, knee))[POLISH.length - 1];
  }

  /** Returns the mean of its last images. */
  rung(k: number, cutFactor = 1, kneeFactor = 1): Float64Array {
    const { loops, x, d, c, y, excess, edges } = this;
    const { A, prior, gain, nonnegative } = this.problem;
    const { grid, parts, rows } = A;
    const { shares } = prior;
    const lambda = gain * 2 ** -k;
    const t = cutFactor * prior.cut * this.scales.typical;
    const mu = Math.min(100 / gain, t / lambda);
    const keep = (mu * lambda) / (t + mu * lambda);
    const p = nonnegative ? SIGN_PENALTY : 0;
    return grid.workspace.scope(() => {
      const [g, r, direction, q, mean] = [4, 1, 1, 1, 1].map((count) => grid.planes(count * parts));
      const [misfit, pull] = [0, 1].map(() => grid.workspace.floats(rows));
      const findMisfit = (): void => {
        A.forward(x, misfit);
        grid.combine(1, misfit, -1, y, misfit);
      };
      const pullBack = (out: Float32Array): void => {
        grid.multiply(pull, this.used, pull);
        A.adjoint(pull, out);
      };
      const solve = (): void => {
        let energy = grid.dot(r, r);
        const enough = energy / INNER_FALL ** 2;
        for (let inner = 0, kept = 0; inner < INNER_STEPS && energy > enough; inner++) {
          grid.combine(1, r, kept, direction, direction);
          A.forward(direction, pull);
          pullBack(q);
          const left = loops.advance(energy / loops.normal(direction, shares, p, mu, q), direction, q, x, r);
          [kept, energy] = [left / energy, left];
        }
      };

      findMisfit();
      for (let step = 0; step < STEPS; step++) {
        loops.shrink(d, edges, t, this.scales.knee, prior.round, g);
        grid.combine(2 * keep - 1, excess, -1, misfit, pull);
        pullBack(r);
        loops.normal(x, [-shares[0], -shares[1]], -p, mu, r);
        loops.pull(d, g, shares, r);
        if (nonnegative) loops.signPull(c, p, r);
        solve();
        loops.relax(x, g, RELAXATION, d);
        findMisfit();
        grid.combine(1 - RELAXATION * keep, excess, RELAXATION, misfit, excess);
        if (nonnegative) loops.signRelax(x, RELAXATION, c);
        if (step % 3 === 2 && step >= this.scales.wait) this.reweight(kneeFactor, q);
        if (step >= STEPS - AVERAGED) grid.combine(1, mean, 1 / AVERAGED, x, mean);
      }
      return grid.unload(mean);
    });
  }

  private reweight(kneeFactor: number, scratch: Float32Array): void {
    const { prior } = this.problem;
    const [energy, length] = this.loops.measureEdges(this.x, prior.steered, this.edges, scratch);
    const typical = energy / (length + 1e-9) + 1e-3;
    this.scales = { typical, knee: kneeFactor * prior.knee * typical, wait: 0 };
  }
}
