import type { ImageShape } from "../base/shape.ts";
import { expectedJumps, type Gaussians, nodeMoments } from "../kernels/chain.ts";
import type { Workspace } from "../kernels/workspace.ts";
import { type JumpPrior, maximisePrior, properProbability } from "./prior.ts";

// Messages that go round the grid's loops count the same evidence many times, and an edge pays for each link that it crosses.
// Left so, the denoiser freezes on its first guess, and EM then learns that guess. So a grid has a fixed prior, whose constants
// were set on the phantom and on cells, at 64 x 64 and 128 x 128.

/** Multiplies each message's variance. A pixel adds up three messages, where a site of a chain has one. */
const WIDENING = 2.7;
/** s, over the mean square of x. */
export const GRID_JUMP_VARIANCE = 30;

/** Between equal neighbours a jump then has the odds 0.36 (theta / s)^(1/4), where on a chain the power is 1/2. */
function linkProbability(s: number, theta: number): number {
  const odds = 0.36 * (s / theta) ** 0.25;
  return properProbability(odds / (1 + odds));
}

export const hasLoops = ([height, width]: ImageShape): boolean => height > 1 && width > 1;

/** Messages that travel one way. A pixel hears from the one `gap` before it, unless it is on the `border`. */
interface Direction {
  gap: number;
  border: number[];
  /** Each has room for the messages that leave the image. */
  heard: Gaussians;
  spare: Gaussians;
}

/**
 * The ssAMP-BGFD denoiser on a grid, which is our extension of the paper. Each call moves every message one pixel; a pixel tells
 * each neighbour what rho and its other neighbours say. An axis of length 1 has no messages, so on one row this is the paper's.
 */
export class GridDenoiser {
  readonly mean: Float64Array;
  readonly variance: Float64Array;
  /** Opposite directions are entries 2k and 2k + 1. */
  private readonly directions: Direction[];
  private readonly hasLoops: boolean;
  private readonly addresses: Int32Array;
  private readonly sums: Float64Array;

  constructor(
    private readonly workspace: Workspace,
    private readonly shape: ImageShape,
    s: number,
  ) {
    const [height, width] = shape;
    const n = height * width;
    const gaussians = (length: number): Gaussians => ({
      mean: workspace.doubles(length),
      variance: workspace.doubles(length).fill(s),
    });
    const direction = (gap: number, count: number, pixel: (k: number) => number): Direction => ({
      gap,
      border: Array.from({ length: count }, (_, k) => pixel(k)),
      heard: gaussians(n + 2 * width),
      spare: gaussians(n + 2 * width),
    });
    this.directions = [
      ...(width > 1 ? [direction(1, height, (i) => i * width), direction(-1, height, (i) => (i + 1) * width - 1)] : []),
      ...(height > 1 ? [direction(width, width, (j) => j), direction(-width, width, (j) => n - width + j)] : []),
    ];
    ({ mean: this.mean, variance: this.variance } = gaussians(n));
    this.hasLoops = hasLoops(shape);
    this.addresses = workspace.words(8);
    this.sums = workspace.doubles(2);
  }

  denoise(rho: Float64Array, theta: number, { q, s }: JumpPrior): void {
    const { workspace, directions, addresses } = this;
    const node = { rho, theta, q: this.hasLoops ? linkProbability(s, theta) : q, s };
    for (const [k, { gap, border, spare }] of directions.entries()) {
      const others = directions.filter((_, other) => other !== (k ^ 1)).map(({ heard }) => this.atPixels(heard));
      nodeMoments(workspace, node, others, addresses, this.atPixels(spare, gap));
      const { mean, variance } = this.atPixels(spare);
      if (this.hasLoops) workspace.addScaled(variance, WIDENING - 1, variance, variance);
      for (const pixel of border) [mean[pixel], variance[pixel]] = [0, s];
    }
    for (const one of directions) [one.heard, one.spare] = [one.spare, one.heard];
    const all = directions.map(({ heard }) => this.atPixels(heard));
    nodeMoments(workspace, node, all, addresses, this);
  }

  /** One EM update of the prior, if there are no loops. */
  learn(rho: Float64Array, theta: number, prior: JumpPrior): JumpPrior {
    if (this.hasLoops) return prior;
    const { jumps, energy } = expectedJumps(this.workspace, { rho, theta, ...prior }, this.sums);
    return maximisePrior(jumps, energy, rho.length - 1);
  }

  private atPixels({ mean, variance }: Gaussians, shift = 0): Gaussians {
    const start = this.shape[1] + shift;
    return { mean: mean.subarray(start), variance: variance.subarray(start) };
  }
}
