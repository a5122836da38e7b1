import pMap from "p-map";
import type { Execute, Unit } from "./task.ts";

/** Runs the units, `concurrency` of them at a time, and returns their results in order. After a failure, no more tasks start. */
export async function runUnits<Result>(
  units: readonly Unit<Result>[],
  execute: Execute,
  concurrency: number,
  signal?: AbortSignal,
): Promise<Result[]> {
  let hasEnded = false;
  const whileRunning: Execute = (task) => (hasEnded ? Promise.reject(new Error("the run has ended")) : execute(task));
  try {
    return await pMap(units, (unit) => unit.run(whileRunning), { concurrency: Math.max(concurrency, 1), signal });
  } finally {
    hasEnded = true;
  }
}
