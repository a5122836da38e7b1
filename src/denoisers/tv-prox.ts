/** x = argmin |x - v|^2 / 2 + lambda sum |x_{i+1} - x_i|. `x` and `v` are different arrays of a workspace. */
export interface TvProx {
  apply(v: Float64Array, lambda: number, x: Float64Array): void;
  /** Lets an iterative prox start its next call from its last answer. */
  keepWarmStart?(): void;
}
