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
  journal: Journal,
  workers: Workers,
  onTask: (reused: boolean) => void,
): Promise<Result[]> {
  const execute = (async (task: Task) => {
    const key = keyOf(task);
    const reused = journal.results.has(key);
    const result = reused ? journal.results.get(key) : journal.record(key, await workers.run(task));
    onTask(reused);
    return result;
  }) as Execute;

  // A few units for each worker keep it fed, without queueing a million tasks at once.
  const results: Result[] = [];
  let next = 0;
  const lane = async (): Promise<void> => {
    for (let k = next++; k < units.length; k = next++) results[k] = await units[k].run(execute);
  };
  await Promise.all(Array.from({ length: 4 * workers.size }, lane));
  return results;
}
