// A Gaussian matrix that is drawn only where it is looked at (Bolthausen's conditioning; Y. M. Lu, arXiv:2101.07464).
// Let V and U be orthonormal bases of the inputs that H and H' have had. Given those products, the rest of H is still Gaussian.
// So for a new unit vector v that is orthogonal to V, and fresh noise g ~ N(0, I / M),
//   H v = g + U d,   with d = (H'U)' v - U'g,
// and likewise for H'. Each column of H'U is itself noise plus a part in V, and v sees only the noise. So only the bases, the
// noise and the short vectors d are kept. T products each way take 12 (M + N) T bytes, and time in proportion to (M + N) T^2.

import { InputError } from "../base/errors.ts";
import { minimise } from "../base/minimise.ts";
import type { Random } from "../base/random.ts";
import { dot, sum } from "../base/vector.ts";
import { BulkRandom } from "../kernels/random.ts";
import { VectorList } from "../kernels/vector-list.ts";
import { PROBLEM_BYTES, type Workspace } from "../kernels/workspace.ts";
import { Basis, type Direction, weightedSum } from "./basis.ts";
import type { Shape } from "./definition.ts";
import type { Operator } from "./operator.ts";

/** What is left for the vectors of a trial and its solver, for each entry of x. */
export const SOLVER_BYTES = 400;

export const bytesPerProduct = ({ rows, cols }: Shape): number => 12 * (rows + cols);

/** Returns how many products each way there is room for. It is unlimited if a basis can span the whole space. */
export function mostProducts(shape: Shape): number {
  const { rows, cols } = shape;
  const room = PROBLEM_BYTES - SOLVER_BYTES * cols;
  return 8 * (rows + cols) ** 2 <= room ? Infinity : Math.max(Math.floor(room / bytesPerProduct(shape)), 0);
}

/** What is known of the products in one direction. */
class Side {
  readonly basis: Basis;
  /** The g of each vector of the basis. Its draws are floats, so it is stored exactly. */
  readonly noise: VectorList<Float32Array>;
  /** Row k is g_k in the other side's basis, and grows with that. */
  readonly overlaps: number[][] = [];
  /** Row k is d_k. */
  readonly corrections: number[][] = [];
  readonly output: Float64Array;

  constructor(workspace: Workspace, inputs: number, outputs: number, most: number) {
    const capacity = Math.min(inputs, most);
    this.basis = new Basis(workspace, inputs, capacity);
    this.noise = new VectorList(workspace, Float32Array, outputs, capacity);
    this.output = workspace.doubles(outputs);
  }
}

/**
 * The spectral norm that a large Gaussian H has, alone or stacked on the differences D of a chain. The largest eigenvalue of
 * a sum of free matrices is the least over g of K(g) + R(g), with one's inverse Cauchy transform and the other's R-transform.
 */
function typicalNorm({ rows, cols }: Shape, withDifferences: boolean): number {
  const rate = rows / cols;
  if (!withDifferences) return 1 + Math.sqrt(1 / rate);
  const edge = (share: number): number => 2 + Math.sqrt(4 + (share * rate) ** -2) + 1 / (1 - share);
  return Math.sqrt(minimise(edge, 1e-3, 1 - 1e-3, 1e-4).value);
}

/** `mean` is that of an entry, in its deviations. */
export function lazyGaussian(shape: Shape, mean: number, random: Random, workspace: Workspace): Operator {
  const { rows, cols } = shape;
  const most = mostProducts(shape);
  const deviation = 1 / Math.sqrt(rows * (1 + mean * mean));
  const draws = new BulkRandom(workspace, random);
  const right = new Side(workspace, cols, rows, most);
  const left = new Side(workspace, rows, cols, most);

  function drawImage(own: Side, other: Side, { w, overlaps, size }: Direction): void {
    if (own.basis.count > most)
      throw new InputError(
        `a lazy ${rows} x ${cols} matrix has room for ${most} products each way, and more were taken; lower maxIterations`,
      );
    // (H'U)' v, where v = (w - V overlaps) / size
    const known = other.noise.dots(w).map((product, j) => (product - dot(overlaps, other.overlaps[j])) / size);
    for (const [j, value] of known.entries()) other.overlaps[j].push(value);
    own.output.set(own.noise.next((g) => draws.normals(g, deviation)));
    own.noise.count++;
    const drawn = other.basis.coordinates(own.output);
    own.overlaps.push(drawn);
    own.corrections.push(known.map((value, j) => value - drawn[j]));
  }

  const product =
    (own: Side, other: Side) =>
    (input: Float64Array, out: Float64Array): void => {
      const { coordinates, added } = own.basis.extend(input);
      if (added) drawImage(own, other, added);
      own.output.fill(mean && mean * deviation * sum(input));
      own.noise.addTo(own.output, coordinates);
      other.basis.addTo(own.output, weightedSum(own.corrections, coordinates, other.basis.count));
      workspace.transfer(own.output, out);
      workspace.clearPadding(own.output);
    };

  return {
    rows,
    cols,
    workspace,
    // This is its mean, from which it differs by a share of about sqrt(2 / (M N)).
    frobeniusSquared: cols,
    isLazy: true,
    norm: mean ? undefined : (withDifferences) => typicalNorm(shape, withDifferences),
    forward: product(right, left),
    adjoint: product(left, right),
  };
}
