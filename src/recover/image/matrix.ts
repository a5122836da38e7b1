// Any matrix on the flattened image.
import { z } from "zod";
import { InputError } from "../../base/errors.ts";
import { normals, randomStream } from "../../base/random.ts";
import { type ImageShape, requireShape } from "../../base/shape.ts";
import { parseOptions, requireFinite } from "../../base/validation.ts";
import { cumulative, dot, mean, rootMeanSquare, variation } from "../../base/vector.ts";
import { sharedWorkspace, type Workspace } from "../../kernels/workspace.ts";
import { type SparseEntries, sparseOperator } from "../../operators/compressed.ts";
import { DenseMatrix } from "../../operators/dense.ts";
import { backProject, type ImageMap, inFloats } from "../../operators/images/image-map.ts";
import { TOMOGRAPHY_SLACK } from "../../operators/images/projector.ts";
import { apply, type LinearMap } from "../../operators/operator.ts";
import { type MatrixSource, type RealMatrix, toSource } from "../../operators/source.ts";
import type { Complex, MeasurementInput } from "../signal/problem-input.ts";
import { type Acquired, requireImageSize } from "./acquisition.ts";

export const views = z
  .int()
  .min(1)
  .optional()
  .describe("if H is tomography: its rows are so many views of equal size, in turn");

export interface MatrixImageInput {
  /** A complex one measures a real image. */
  matrix: RealMatrix | Complex<RealMatrix>;
  /** NaN marks one that is missing. */
  measurements: MeasurementInput;
  shape: ImageShape;
  views?: number;
}

export interface Flattened extends Acquired<"matrix"> {
  /** The real part of H, and perhaps the imaginary part, whose rows follow. */
  parts: RealMatrix[];
  /** The rows that were measured. */
  kept: Int32Array;
  views?: number;
  /** Whether x runs down the columns. The transpose is then solved for. */
  byColumns: boolean;
  /** The root mean square of H's column lengths. */
  gain: number;
}

/** The share of entries under which a matrix is kept sparse, where skipping the zeros is quicker than SIMD. */
const SPARSE = 0.08;
/** The most entries that a product may read, since each fit takes some ten thousand products. */
export const MOST_ENTRIES = 2 ** 26;

function forEachNonzero({ rows, cols, row }: MatrixSource, visit: (j: number, i: number, value: number) => void): void {
  const entries = new Float64Array(cols);
  for (let j = 0; j < rows; j++) {
    row?.(j, entries);
    for (let i = 0; i < cols; i++) if (entries[i] !== 0) visit(j, i, entries[i]);
  }
}

/** Counts the entries that a product reads. A transform is taken to cost 20 a pixel. */
function countEntries(source: MatrixSource, given: RealMatrix): number {
  const { rows, cols, row } = source;
  if (!row) return "values" in given ? (given.values as ArrayLike<number>).length : 20 * cols;
  let count = 0;
  forEachNonzero(source, () => count++);
  return count < SPARSE * rows * cols ? count : rows * cols;
}

function compressed(source: MatrixSource): SparseEntries {
  const { rows, cols } = source;
  const counts = new Float64Array(cols);
  forEachNonzero(source, (_, i) => counts[i]++);
  const columnStarts = Int32Array.from(cumulative(counts));
  const next = columnStarts.slice();
  const rowIndices = new Int32Array(columnStarts[cols]);
  const values = new Float64Array(columnStarts[cols]);
  forEachNonzero(source, (j, i, value) => {
    rowIndices[next[i]] = j;
    values[next[i]++] = value;
  });
  return { rows, cols, columnStarts, rowIndices, values };
}

/** H in the form whose products are quickest, and the factor that then brings it to unit columns. */
function quickest(given: RealMatrix, gain: number, workspace: Workspace): [LinearMap, number] {
  const source = toSource(given, workspace);
  const { rows, cols, row } = source;
  if (!row) return [source, 1 / gain];
  if (countEntries(source, given) < rows * cols) return [sparseOperator(compressed(source), workspace), 1 / gain];
  const entries = new Float64Array(cols);
  const scaled = new DenseMatrix(workspace, rows, cols, "f32", (j, out) => {
    row(j, entries);
    for (let i = 0; i < cols; i++) out[i] = entries[i] / gain;
  });
  return [scaled, 1];
}

/** H over its gain. */
export function matrixMap({ parts, kept, shape, gain, views: count }: Flattened, workspace: Workspace): ImageMap {
  const blocks = parts.map((part) => quickest(part, gain, workspace));
  const [[{ rows, cols }]] = blocks;
  const all = new Float64Array(blocks.length * rows);
  const back = new Float64Array(cols);
  const blockOf = (k: number): Float64Array => all.subarray(k * rows, (k + 1) * rows);
  const factorOf = (j: number): number => blocks[Number(j >= rows)][1];
  const stacked = {
    rows: kept.length,
    workspace,
    forward(x: Float64Array, out: Float64Array): void {
      for (const [k, [H]] of blocks.entries()) H.forward(x, blockOf(k));
      for (let j = 0; j < kept.length; j++) out[j] = factorOf(kept[j]) * all[kept[j]];
    },
    adjoint(r: Float64Array, out: Float64Array): void {
      all.fill(0);
      for (let j = 0; j < kept.length; j++) all[kept[j]] = factorOf(kept[j]) * r[j];
      out.fill(0);
      for (const [k, [H]] of blocks.entries()) {
        H.adjoint(blockOf(k), back);
        for (let i = 0; i < cols; i++) out[i] += back[i];
      }
    },
  };
  const groups = count && { groups: kept.map((j) => Math.floor(((j % rows) * count) / rows)), slack: TOMOGRAPHY_SLACK };
  return { ...inFloats(stacked, shape), ...groups };
}

/** The difference of correlations that is taken to be real, in standard errors of a correlation between unrelated pixels. */
const CLEAR_CORRELATION = 5;

/** Pixels that are neighbours are alike in H'y. In MATLAB's order they are a column apart, and not a row. */
function runsDownColumns(b: Float64Array, [height, width]: ImageShape): boolean {
  const level = mean(b);
  const centred = b.map((value) => value - level);
  const correlation = (lag: number): number => dot(centred.subarray(lag), centred) / variation(b);
  return correlation(height) - correlation(width) > CLEAR_CORRELATION / Math.sqrt(b.length);
}

const partsOf = <Part>(given: Part | Complex<Part>): Part[] =>
  typeof given === "object" && given !== null && "real" in given ? [given.real, given.imaginary] : [given];

export function acquireMatrix({ matrix, measurements, shape, views: given }: MatrixImageInput): Flattened {
  const workspace = sharedWorkspace();
  const parts = partsOf(matrix);
  const measured = partsOf(measurements);
  const sources = parts.map((part) => toSource(part, workspace));
  const [{ rows, cols }] = sources;
  requireShape(shape, cols);
  if (shape.length !== 2) throw new InputError("shape must be a height and a width; a volume is not taken");
  requireImageSize(shape, "use larger pixels");
  if (parts.length !== measured.length)
    throw new InputError("the matrix and the measurements must be both real, or both complex");
  for (const [k, part] of measured.entries()) {
    requireFinite(part, "measurements", { missing: true });
    if (part.length !== rows || sources[k].rows !== rows || sources[k].cols !== cols)
      throw new InputError(
        `the matrix is ${sources[k].rows} x ${sources[k].cols}, but there are ${part.length} measurements`,
      );
  }
  const { views: count } = parseOptions(z.object({ views }), { views: given }, "a matrix");
  if (count && rows % count !== 0)
    throw new InputError(`views: the matrix's ${rows} rows are not ${count} equal views`);
  const entries = sources.reduce((total, source, k) => total + countEntries(source, parts[k]), 0);
  if (entries > MOST_ENTRIES)
    throw new InputError(
      `the matrix's ${entries.toLocaleString("en-US")} entries are over the limit of ${MOST_ENTRIES.toLocaleString("en-US")} for an image`,
    );

  const probe = normals(cols, randomStream(0, { stream: "gain" }));
  const gain = Math.hypot(...sources.map((source) => rootMeanSquare(apply(source, probe)))) * Math.sqrt(rows / cols);
  if (gain === 0) throw new InputError("the matrix is all zeros");
  const all = Float64Array.from(measured.flatMap((part) => Array.from(part)));
  const kept = Int32Array.from(all.keys()).filter((j) => !Number.isNaN(all[j]));
  if (kept.length === 0) throw new InputError("every measurement is missing");
  const notes = kept.length < all.length ? [`left out ${all.length - kept.length} missing measurements`] : [];
  const y = Float64Array.from(kept, (j) => all[j]);
  const cost = { seconds: 4e-10 * entries + 1e-8 * cols, bytes: 16 * entries };
  const asGiven: Flattened = {
    kind: "matrix",
    conventions: [],
    shape,
    y,
    notes,
    cost,
    parts,
    kept,
    views: count,
    byColumns: false,
    gain,
  };

  const size = rootMeanSquare(y) || 1;
  const plain = (): Float64Array =>
    backProject(
      matrixMap(asGiven, workspace),
      y.map((value) => value / size),
    );
  if (shape[0] === shape[1] || !runsDownColumns(workspace.scope(plain), shape)) return asGiven;
  notes.push("x runs down the image's columns, as in MATLAB, and not along its rows; it was read so");
  return { ...asGiven, shape: [shape[1], shape[0]], byColumns: true };
}
