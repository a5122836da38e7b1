// One recovery from a user's matrix and measurements, or one fit of an image.

import type { Entries } from "../../io/arrays/index.ts";
import type { SparseEntries } from "../../operators/compressed.ts";
import type { DenseEntries } from "../../operators/dense.ts";
import type { Registry } from "../../plugins/registry.ts";
import { type ImagingFit, runImagingFit } from "../../recover/image/fits.ts";
import type { MatrixInput, MeasurementInput } from "../../recover/signal/problem-input.ts";
import { examine, type RecoverOptions, type Recovery } from "../../recover/signal/recover.ts";
import type { Task } from "../../runs/execute/task.ts";

export interface RecoveryInput extends RecoverOptions {
  H: MatrixInput;
  y: MeasurementInput;
}

export function recoverSignal({ H, y, ...options }: RecoveryInput, registry?: Registry): Recovery {
  return examine(H, y, options, registry?.solvers)[0];
}

/** A copy that workers read in place, where they would each be sent their own. */
export function inSharedMemory({ rows, cols, ...matrix }: Entries): DenseEntries | SparseEntries {
  const values = new Float64Array(new SharedArrayBuffer(matrix.values.byteLength));
  values.set(matrix.values);
  return "columnStarts" in matrix
    ? { rows, cols, values, columnStarts: matrix.columnStarts, rowIndices: matrix.rowIndices }
    : { rows, cols, values };
}

export function recoveryTask(input: RecoveryInput): Task<RecoveryInput, Recovery> {
  return { module: import.meta.url, work: recoverSignal, input, uses: { solver: input.solver } };
}

export const fitImage = ({ fit, key }: { fit: ImagingFit; key: string }): unknown => runImagingFit(fit, key);

export function imagingTask(fit: ImagingFit, key: string): Task<{ fit: ImagingFit; key: string }> {
  return { module: import.meta.url, work: fitImage, input: { fit, key } };
}
