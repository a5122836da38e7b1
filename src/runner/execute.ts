import type { Journal } from "./journal.ts";
import { type Execute, keyOf, type Task, type Unit } from "./task.ts";

/** Whatever computes the tasks that the journal lacks. */
export interface Workers {
  size: number;
  run(task: Task): Promise<unknown>;
}

/** Runs the units, and returns their results in order. `onTask` hears of each task, and whether it was already done. */
export async function runUnits<Result>(
  units: readonly Unit<Result>[],
  journal: Journal | undefined,
  workers: Workers,
  signal: AbortSignal | undefined,
  onTask: (reused: boolean) => void,
): Promise<Result[]> {
  let ended = false;
  const execute = (async (task: Task) => {
    const key = journal && task.journalAs && keyOf(task);
    const reused = key ? journal.results.has(key) : false;
    const result = !key
      ? await workers.run(task)
      : reused
        ? journal.results.get(key)
        : journal.record(key, await workers.run(task));
    if (ended) throw new Error("the run has ended");
    onTask(reused);
    signal?.throwIfAborted();
    return result;
  }) as Execute;

  // A few units for each worker keep it fed, without queueing a million tasks at once.
  const results: Result[] = [];
  let next = 0;
  const lane = async (): Promise<void> => {
    for (let k = next++; k < units.length; k = next++) results[k] = await units[k].run(execute);
  };
  let abort = (): void => {};
  try {
    await new Promise((resolve, reject) => {
      signal?.throwIfAborted();
      abort = () => reject(signal?.reason);
      signal?.addEventListener("abort", abort);
      Promise.all(Array.from({ length: 4 * workers.size }, lane)).then(resolve, reject);
    });
    return results;
  } finally {
    ended = true;
    signal?.removeEventListener("abort", abort);
  }
}
