import { InputError } from "../base/errors.ts";
import { normals, randomStream } from "../base/random.ts";
import { requireFinite } from "../base/validation.ts";
import { dot, maxAbs } from "../base/vector.ts";
import { Workspace } from "../kernels/workspace.ts";
import { type SparseEntries, sparseOperator } from "./compressed.ts";
import type { Edge, Taps } from "./convolution.ts";
import type { DenseEntries } from "./dense.ts";
import { apply, applyAdjoint, type LinearMap, type Operator } from "./operator.ts";

/** A matrix known by its products. Each may fill `out` or return an array of its own. */
export interface Products {
  rows: number;
  cols: number;
  forward(x: Float64Array, out: Float64Array): unknown;
  adjoint(r: Float64Array, out: Float64Array): unknown;
}

/** A matrix's entries, with plain arrays allowed in place of typed ones. */
type AnyArrays<Entries> = { [Key in keyof Entries]: Entries[Key] extends number ? number : ArrayLike<number> };

export type RealMatrix = readonly ArrayLike<number>[] | AnyArrays<DenseEntries> | AnyArrays<SparseEntries> | Products;

export type MatrixSource = LinearMap &
  Pick<Operator, "row" | "orthogonalRows"> & {
    /** What H was made from, if it is a convolution. An edge that is not stated is zero in H. */
    kernel?: Taps & { edge?: Edge };
  };

function fromRows(rows: readonly ArrayLike<number>[]): MatrixSource {
  const cols = rows[0]?.length ?? 0;
  Array.from(rows).forEach((row, j) => {
    requireFinite(row, `H[${j}]`);
    if (row.length !== cols) throw new InputError(`H[${j}] has ${row.length} entries, but H[0] has ${cols}`);
  });
  return {
    rows: rows.length,
    cols,
    row: (j, out) => out.set(rows[j]),
    // Four rows a turn share each load of x, and each trip through `out`. Past the end, a row is repeated.
    forward(x, out) {
      for (let j = 0; j < rows.length; j += 4) {
        const [A, B = A, C = A, D = A] = rows.slice(j, j + 4);
        // Destructured, these sums would be boxed at every turn.
        let a = 0;
        let b = 0;
        let c = 0;
        let d = 0;
        for (let i = 0; i < cols; i++) {
          a += A[i] * x[i];
          b += B[i] * x[i];
          c += C[i] * x[i];
          d += D[i] * x[i];
        }
        out.set([a, b, c, d].slice(0, rows.length - j), j);
      }
    },
    adjoint(r, out) {
      out.fill(0);
      for (let j = 0; j < rows.length; j += 4) {
        const [A, B = A, C = A, D = A] = rows.slice(j, j + 4);
        const a = r[j];
        const b = r[j + 1] ?? 0;
        const c = r[j + 2] ?? 0;
        const d = r[j + 3] ?? 0;
        for (let i = 0; i < cols; i++) out[i] += a * A[i] + b * B[i] + (c * C[i] + d * D[i]);
      }
    },
  };
}

function fromProducts(H: Products): MatrixSource {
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
  const x = normals(H.cols, random);
  const r = normals(H.rows, random);
  const image = apply(source, x);
  const back = applyAdjoint(source, r);
  requireFinite(image, "H.forward(x)");
  requireFinite(back, "H.adjoint(r)");
  if (Math.abs(dot(image, r) - dot(x, back)) > 1e-4 * maxAbs(image) * Math.sqrt(H.rows)) {
    throw new InputError("H.adjoint is not the transpose of H.forward: <H x, r> differs from <x, H'r>");
  }
  return ours ? { ...source, orthogonalRows, row: row?.bind(H) } : source;
}

/** Checks any accepted form of H and gives it one interface. */
export function toSource(H: RealMatrix, workspace: Workspace): MatrixSource {
  if (Array.isArray(H)) return fromRows(H);
  const matrix = H as Exclude<RealMatrix, readonly unknown[]>;
  if (!Number.isInteger(matrix?.rows) || !Number.isInteger(matrix.cols) || matrix.rows < 1 || matrix.cols < 1) {
    throw new InputError("H must be an array of rows, or an object with rows, cols, forward and adjoint");
  }
  if (!("values" in matrix)) {
    if (typeof matrix.forward === "function" && typeof matrix.adjoint === "function") return fromProducts(matrix);
    throw new InputError("H needs the functions forward and adjoint, or its entries in values");
  }
  if ("columnStarts" in matrix) return sparseOperator(matrix, workspace);
  const { rows, cols } = matrix;
  if (!(matrix.values instanceof Float64Array)) requireFinite(matrix.values, "H.values");
  const values = matrix.values instanceof Float64Array ? matrix.values : Float64Array.from(matrix.values);
  if (values.length !== rows * cols) throw new InputError(`H is ${rows} x ${cols}, but has ${values.length} values`);
  return fromRows(Array.from({ length: rows }, (_, j) => values.subarray(j * cols, (j + 1) * cols)));
}
