import { InputError } from "../errors.ts";
import { Workspace } from "../kernels/workspace.ts";
import { normals, randomStream } from "../numerics/random.ts";
import { dot, maxAbs } from "../numerics/vector.ts";
import type { DenseEntries } from "../operators/dense.ts";
import { apply, applyAdjoint, type LinearMap, type Operator } from "../operators/operator.ts";
import { type SparseEntries, sparseOperator } from "../operators/sparse.ts";
import { requireFinite } from "../validation.ts";

/** A matrix known by its products. Each may fill `out` or return an array of its own. */
export interface Products {
  rows: number;
  cols: number;
  forward(x: Float64Array, out: Float64Array): unknown;
  adjoint(r: Float64Array, out: Float64Array): unknown;
}

export type MatrixInput = readonly ArrayLike<number>[] | DenseEntries | SparseEntries | Products;

export type Source = LinearMap & Pick<Operator, "row" | "orthogonalRows">;

function fromRows(rows: readonly ArrayLike<number>[]): Source {
  const cols = rows[0]?.length ?? 0;
  rows.forEach((row, j) => {
    requireFinite(row, `H[${j}]`);
    if (row.length !== cols) throw new InputError(`H[${j}] has ${row.length} entries, but H[0] has ${cols}`);
  });
  return {
    rows: rows.length,
    cols,
    row: (j, out) => out.set(rows[j]),
    forward: (x, out) => out.set(rows.map((row) => dot(row, x))),
    adjoint(r, out) {
      out.fill(0);
      rows.forEach((row, j) => {
        for (let i = 0; i < cols; i++) out[i] += r[j] * row[i];
      });
    },
  };
}

function fromProducts(H: Products): Source {
  const guarded = (name: "forward" | "adjoint") => (input: Float64Array, out: Float64Array) => {
    // Fresh arrays, so that the user's code can neither keep nor change the solver's own.
    const target = new Float64Array(out.length);
    const returned = H[name](input.slice(), target) as ArrayLike<number> | undefined;
    const result = typeof returned?.length === "number" ? returned : target;
    if (result.length !== out.length)
      throw new InputError(`H.${name} gave ${result.length} entries, not ${out.length}`);
    out.set(result);
  };
  const { row, orthogonalRows } = H as Partial<Operator>;
  const ours = (H as Partial<Operator>).workspace instanceof Workspace;
  const source = { rows: H.rows, cols: H.cols, forward: guarded("forward"), adjoint: guarded("adjoint") };

  const random = randomStream(0, { stream: "dot test" });
  const [x, r] = [normals(H.cols, random), normals(H.rows, random)];
  const [image, back] = [apply(source, x), applyAdjoint(source, r)];
  requireFinite(image, "H.forward(x)");
  requireFinite(back, "H.adjoint(r)");
  if (Math.abs(dot(image, r) - dot(x, back)) > 1e-4 * maxAbs(image) * Math.sqrt(H.rows)) {
    throw new InputError("H.adjoint is not the transpose of H.forward: <H x, r> differs from <x, H'r>");
  }
  return ours ? { ...source, orthogonalRows, row: row?.bind(H) } : source;
}

/** Checks any accepted form of H and gives it one interface. */
export function toSource(H: MatrixInput, workspace: Workspace): Source {
  if (Array.isArray(H)) return fromRows(H);
  const matrix = H as DenseEntries | SparseEntries | Products;
  if (!Number.isInteger(matrix?.rows) || !Number.isInteger(matrix.cols) || matrix.rows < 1 || matrix.cols < 1) {
    throw new InputError("H must be an array of rows, or an object with rows, cols, forward and adjoint");
  }
  if (!("values" in matrix)) {
    if (typeof matrix.forward === "function" && typeof matrix.adjoint === "function") return fromProducts(matrix);
    throw new InputError("H needs the functions forward and adjoint, or its entries in values");
  }
  if ("columnStarts" in matrix) {
    requireFinite(matrix.values, "H.values");
    return sparseOperator(matrix, workspace);
  }
  const { rows, cols, values } = matrix;
  if (values.length !== rows * cols) throw new InputError(`H is ${rows} x ${cols}, but has ${values.length} values`);
  return fromRows(Array.from({ length: rows }, (_, j) => values.subarray(j * cols, (j + 1) * cols)));
}
