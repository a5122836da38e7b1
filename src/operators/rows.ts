// The entries of any matrix, a row at a time.

import type { Shape } from "./definition.ts";
import type { Operator } from "./operator.ts";

/** A matrix that gives its rows, directly or as products. */
export type RowSource = Shape & (Required<Pick<Operator, "row">> | Pick<Operator, "row" | "adjoint">);

export function readRow(H: RowSource, j: number, out: Float64Array): void {
  if (H.row) H.row(j, out);
  else if ("adjoint" in H) H.adjoint(new Float64Array(H.rows).fill(1, j, j + 1), out);
}

/** Every entry, row after row. */
export function entriesOf(H: RowSource, entries: Float64Array = new Float64Array(H.rows * H.cols)): Float64Array {
  for (let j = 0; j < H.rows; j++) readRow(H, j, entries.subarray(j * H.cols, (j + 1) * H.cols));
  return entries;
}
