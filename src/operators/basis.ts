// An orthonormal basis that grows by Gram-Schmidt.
// One pass leaves a new vector w_k a little short of orthogonal. A second pass would read the whole basis again, so what is
// left is only measured, and corrected on paper: the basis is v_k = sum_j T[k][j] w_j, with T lower triangular.

import { dot } from "../base/vector.ts";
import { VectorList } from "../kernels/vector-list.ts";
import type { Workspace } from "../kernels/workspace.ts";

/** What is left of a vector is rounding error, and no new direction, if it is under this share of the vector's length. */
const ROUNDING = 1e-13;

/** The part of a vector that was outside the basis: w = sum_j overlaps[j] v_j + size v_new. */
export interface Direction {
  w: Float64Array;
  overlaps: number[];
  size: number;
}

/** Returns the sum of the rows times their weights, as so many entries. A row may be shorter than that. */
export function weightedSum(rows: number[][], weights: number[], length: number): number[] {
  const total = new Array<number>(length).fill(0);
  rows.forEach((row, k) => {
    for (let j = 0; j < row.length; j++) total[j] += weights[k] * row[j];
  });
  return total;
}

export class Basis {
  private readonly vectors: VectorList<Float64Array>;
  private readonly T: number[][] = [];

  constructor(
    private readonly workspace: Workspace,
    length: number,
    capacity: number,
  ) {
    this.vectors = new VectorList(workspace, Float64Array, length, capacity);
  }

  get count(): number {
    return this.T.length;
  }

  /** Returns V'x, for an array of the workspace. */
  coordinates(x: Float64Array): number[] {
    return this.fromDots(this.vectors.dots(x));
  }

  /** x += V c */
  addTo(x: Float64Array, c: number[]): void {
    this.vectors.addTo(x, weightedSum(this.T, c, this.count));
  }

  /** Returns the coordinates of x. If x has a part outside the basis, that becomes its last vector, and is returned too. */
  extend(x: Float64Array): { coordinates: number[]; added?: Direction } {
    const { workspace, vectors, T, count } = this;
    const w = vectors.next((vector) => workspace.transfer(x, vector));
    const first = this.coordinates(w);
    const overlaps = this.fromDots(
      vectors.addThenDot(
        w,
        weightedSum(T, first, count).map((weight) => -weight),
      ),
    );
    const coordinates = first.map((value, k) => value + overlaps[k]);
    const size = Math.sqrt(workspace.dot(w, w) - dot(overlaps, overlaps));
    // A vector that is not finite has no direction either, and its coordinates say so.
    if (!(size > ROUNDING * Math.sqrt(dot(coordinates, coordinates)) && size < Infinity) || count === vectors.length)
      return { coordinates };
    T.push([...weightedSum(T, overlaps, count).map((weight) => -weight / size), 1 / size]);
    vectors.count++;
    return { coordinates: [...coordinates, size], added: { w, overlaps, size } };
  }

  private fromDots(dots: number[]): number[] {
    return this.T.map((row) => dot(row, dots));
  }
}
