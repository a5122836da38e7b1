// The vector work of steertv's ADMM, on an image of one plane or two. `assembly/steer.ts` describes each kernel.

import type { Kernels } from "./exports.ts";
import type { Grid } from "./grid.ts";

/** The shares of the straight differences and of the diagonal ones. */
export type Shares = readonly [straight: number, diagonal: number];

/** Four planes of m, then the cosine and the sine of the turn to the edge's axes. */
export const EDGE_PLANES = 6;

export class SteerKernels {
  private readonly kernels: Kernels;
  /** The pixels, the width and the pitch. */
  private readonly sizes: [number, number, number];
  private readonly links: number;

  constructor(
    private readonly grid: Grid,
    private readonly parts: number,
  ) {
    this.kernels = grid.workspace.kernels;
    this.sizes = [grid.pixels, grid.width, grid.pitch];
    this.links = grid.links.byteOffset;
  }

  shrink(d: Float32Array, edges: Float32Array, t: number, knee: number, round: number, g: Float32Array): void {
    const { pixels, pitch } = this.grid;
    const complex = this.parts === 2;
    this.kernels.steerShrink(pixels, pitch, complex, d.byteOffset, edges.byteOffset, t, knee, round, g.byteOffset);
  }

  /** r += D' share (d - 2 g) */
  pull(d: Float32Array, g: Float32Array, [a, b]: Shares, r: Float32Array): void {
    for (let k = 0; k < this.parts; k++)
      this.kernels.steerPull(...this.sizes, this.at(d, 4 * k), this.at(g, 4 * k), a, b, this.at(r, k));
  }

  /** q = mu q + (D' share D + shift) p. Returns p'q. */
  normal(p: Float32Array, [a, b]: Shares, shift: number, mu: number, q: Float32Array): number {
    let product = 0;
    for (let k = 0; k < this.parts; k++)
      product += this.kernels.steerNormal(...this.sizes, this.links, this.at(p, k), a, b, shift, mu, this.at(q, k));
    return product;
  }

  /** x += size p and r -= size q. Returns |r|^2. */
  advance(size: number, p: Float32Array, q: Float32Array, x: Float32Array, r: Float32Array): number {
    return this.kernels.conjugateStep(x.length, size, p.byteOffset, q.byteOffset, x.byteOffset, r.byteOffset);
  }

  /** d += relaxation (D x - d + g) */
  relax(x: Float32Array, g: Float32Array, relaxation: number, d: Float32Array): void {
    for (let k = 0; k < this.parts; k++)
      this.kernels.steerRelax(
        ...this.sizes,
        this.links,
        this.at(x, k),
        this.at(g, 4 * k),
        relaxation,
        this.at(d, 4 * k),
      );
  }

  signPull(c: Float32Array, weight: number, r: Float32Array): void {
    this.kernels.signPull(c.length, c.byteOffset, weight, r.byteOffset);
  }

  signRelax(x: Float32Array, relaxation: number, c: Float32Array): void {
    this.kernels.signRelax(c.length, x.byteOffset, relaxation, c.byteOffset);
  }

  /** Sets the sizes m of x's edges, and with `steered` their directions. Returns sum e^2 and sum |e| over the straight differences. */
  measureEdges(x: Float32Array, steered: boolean, edges: Float32Array, scratch: Float32Array): [number, number] {
    const { kernels, grid } = this;
    const { pixels, width, pitch } = grid;
    edges.fill(0);
    for (let k = 0; k < this.parts; k++) kernels.addSquares(...this.sizes, this.links, this.at(x, k), edges.byteOffset);
    const length = kernels.takeRoots(2 * pitch, edges.byteOffset);
    const energy = kernels.dotFloats(2 * pitch, edges.byteOffset, edges.byteOffset);
    if (steered) {
      for (let k = 0; k < 5; k++) {
        kernels.smoothAlong(pixels, width, this.links, this.at(edges, k), scratch.byteOffset);
        kernels.smoothAlong(pixels, 1, this.at(grid.links, 1), scratch.byteOffset, this.at(edges, k));
      }
      kernels.findAxes(pixels, pitch, edges.byteOffset);
    } else {
      kernels.takeRoots(2 * pitch, this.at(edges, 2));
      grid.plane(edges, 4).fill(1);
    }
    return [energy, length];
  }

  private at(planes: Float32Array, k: number): number {
    return planes.byteOffset + 4 * k * this.grid.pitch;
  }
}

/** out = x exp(i sign phi), for the two planes of a complex image and those of cos phi and sin phi. */
export function turnPhase(grid: Grid, x: Float32Array, phase: Float32Array, sign: 1 | -1, out: Float32Array): void {
  if (out !== x) grid.combine(1, x, 0, x, out);
  const re = out.byteOffset;
  const cos = phase.byteOffset;
  const apart = 4 * grid.pitch;
  grid.workspace.kernels.filterSpectrum(grid.pixels, re, re + apart, cos, cos + apart, sign);
}
