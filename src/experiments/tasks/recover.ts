// One recovery from a user's matrix and measurements.

import type { DenseEntries } from "../../operators/dense.ts";
import type { SparseEntries } from "../../operators/sparse.ts";
import type { RecoverOptions, Recovery } from "../../recovery/recover.ts";
import { recover } from "../../recovery/recover.ts";
import type { Task } from "../../runner/task.ts";

export interface Measurements extends RecoverOptions {
  H: DenseEntries | SparseEntries;
  y: Float64Array;
}

export function recoverSignal({ H, y, ...options }: Measurements): Recovery {
  return recover(H, y, options);
}

/** A copy that workers read in place, where they would each be sent their own. */
export function inSharedMemory(values: Float64Array): Float64Array {
  const copy = new Float64Array(new SharedArrayBuffer(values.byteLength));
  copy.set(values);
  return copy;
}

export function recoveryTask(input: Measurements): Task<Measurements, Recovery> {
  return { module: import.meta.url, work: recoverSignal, input };
}
