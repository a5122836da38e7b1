/** x = argmin |x - v|^2 / 2 + lambda sum |x_{i+1} - x_i|. `x` and `v` are different arrays. */
export interface TvProx {
  apply(v: Float64Array, lambda: number, x: Float64Array): void;
  /** Lets an iterative prox start its next call from its last answer. */
  keepWarmStart?(): void;
}

/** Both proxes write the entries of a segment bit for bit alike, so an exact comparison counts them. */
export function countSegments(x: Float64Array): number {
  let segments = 1;
  for (let i = 1; i < x.length; i++) if (x[i] !== x[i - 1]) segments++;
  return segments;
}
