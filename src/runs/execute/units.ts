import type { Execute, Unit } from "./task.ts";

/** Runs the units, `lanes` of them at a time, and returns their results in order. */
export async function runUnits<Result>(
  units: readonly Unit<Result>[],
  execute: Execute,
  lanes: number,
  signal?: AbortSignal,
): Promise<Result[]> {
  signal?.throwIfAborted();
  let ended = false;
  const whileRunning: Execute = (task) => (ended ? Promise.reject(new Error("the run has ended")) : execute(task));

  const results: Result[] = [];
  let next = 0;
  const lane = async (): Promise<void> => {
    for (let k = next++; k < units.length; k = next++) results[k] = await units[k].run(whileRunning);
  };
  let abort = (): void => {};
  try {
    await new Promise((resolve, reject) => {
      abort = () => reject(signal?.reason);
      signal?.addEventListener("abort", abort);
      Promise.all(Array.from({ length: lanes }, lane)).then(resolve, reject);
    });
    return results;
  } finally {
    ended = true;
    signal?.removeEventListener("abort", abort);
  }
}
