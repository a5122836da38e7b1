// A sparse matrix that the user gives, in compressed columns.
import { InputError } from "../base/errors.ts";
import { requireFinite } from "../base/validation.ts";
import { energy } from "../base/vector.ts";
import type { Workspace } from "../kernels/workspace.ts";
import type { Shape } from "./definition.ts";
import type { Operator } from "./operator.ts";

/** Compressed columns: column i owns entries columnStarts[i] to columnStarts[i+1] - 1. Rows count from 0. */
export interface SparseEntries extends Shape {
  columnStarts: Int32Array;
  rowIndices: Int32Array;
  values: Float64Array;
}

type SparseInput = Shape & Record<"columnStarts" | "rowIndices" | "values", ArrayLike<number>>;

function checked({ rows, cols, columnStarts, rowIndices, values }: SparseInput): SparseEntries {
  for (const [name, array] of Object.entries({ columnStarts, rowIndices, values })) requireFinite(array, `H.${name}`);
  for (let k = 0; k < rowIndices.length; k++) {
    if (!(Number.isInteger(rowIndices[k]) && rowIndices[k] >= 0 && rowIndices[k] < rows))
      throw new InputError(
        `H.rowIndices[${k}] is ${rowIndices[k]}: row index out of range; rows count from 0 to ${rows - 1}`,
      );
  }
  const starts = Int32Array.from(columnStarts);
  const rising = starts.every((start, i) => start === columnStarts[i] && start >= (starts[i - 1] ?? 0));
  if (
    !rising ||
    starts.length !== cols + 1 ||
    starts[0] !== 0 ||
    starts[cols] > Math.min(values.length, rowIndices.length)
  )
    throw new InputError(`H.columnStarts must have ${cols + 1} entries, which rise from 0 to the number of values`);
  return {
    rows,
    cols,
    columnStarts: starts,
    rowIndices: rowIndices instanceof Int32Array ? rowIndices : Int32Array.from(rowIndices),
    values: values instanceof Float64Array ? values : Float64Array.from(values),
  };
}

/**
 * Makes an operator of a sparse matrix.
 *
 * @param entries - The matrix in compressed columns. Indices count from 0.
 * @param workspace - The memory to keep it in.
 * @returns An operator that `solve` takes.
 * @example
 * ```js
 * const entries = { rows: 2, cols: 2, columnStarts: [0, 1, 2], rowIndices: [0, 1], values: [3, 4] };
 * const H = sparseOperator(entries, new Workspace());
 * ```
 */
export function sparseOperator(entries: SparseInput, workspace: Workspace): Operator {
  const { rows, cols, columnStarts, rowIndices, values } = checked(entries);
  return {
    rows,
    cols,
    workspace,
    frobeniusSquared: energy(values),
    forward(x, out) {
      out.fill(0);
      for (let i = 0, k = 0; i < cols; i++) {
        const xi = x[i];
        for (const end = columnStarts[i + 1]; k < end; k++) out[rowIndices[k]] += values[k] * xi;
      }
    },
    adjoint(r, out) {
      for (let i = 0, k = 0; i < cols; i++) {
        let total = 0;
        for (const end = columnStarts[i + 1]; k < end; k++) total += values[k] * r[rowIndices[k]];
        out[i] = total;
      }
    },
  };
}
