// Runs the tasks of one part, or of its shard, through the journal and the pool.

import { InputError } from "../errors.ts";
import type { Workers } from "../runner/execute.ts";
import { runUnits } from "../runner/execute.ts";
import { Journal, readJournal } from "../runner/journal.ts";
import { Pool } from "../runner/pool.ts";
import { countTasks } from "../runner/task.ts";
import { workersFor } from "./forecast.ts";
import type { JobOptions } from "./job.ts";
import type { PlacedPart } from "./placement.ts";
import { unitsOfShard } from "./shards.ts";

const NO_WORKERS: Workers = {
  size: 1,
  run: () => Promise.reject(new InputError("the shards' journals lack some trials; run each shard's command again")),
};

/** Work on a user's data that is this quick would spend longer on starting a thread. */
const BRIEF_SECONDS = 0.5;
const THIS_THREAD: Workers = { size: 1, run: async ({ work, input }) => work(input) };

export interface TaskOptions extends JobOptions {
  /** The folders in `reuse` are shards that hold every result, so nothing is to be computed. */
  merging?: boolean;
}

/** Returns the result of each unit. */
export async function runTasks({ part, path, manifest, reuse }: PlacedPart, options: TaskOptions): Promise<unknown[]> {
  const { plan, notes } = part;
  const { jobs, shard, merging, signal, onProgress } = options;
  const units = unitsOfShard(plan.units, shard);
  const pool = new Pool(workersFor(plan, jobs));
  if (!plan.serial && pool.size < workersFor({ ...plan, bytes: 0 }, jobs))
    notes.tell(`using ${pool.size} workers, since each needs ${Math.round(plan.bytes / 1e6)} MB`);

  const brief = plan.taskName !== undefined && plan.seconds < BRIEF_SECONDS;
  const journal = plan.taskName ? undefined : new Journal(path, manifest.numerics);
  const progress = { part: part.name, tasks: plan.taskName ?? "trials", done: 0, reused: 0, total: countTasks(units) };
  try {
    for (const source of reuse) {
      for (const [key, result] of readJournal(source, manifest.numerics).results)
        if (journal && !journal.results.has(key)) journal.record(key, result);
    }
    onProgress?.({ ...progress });
    const results = await runUnits(
      units,
      journal,
      merging ? NO_WORKERS : brief ? THIS_THREAD : pool,
      signal,
      (reused) => {
        progress.done++;
        if (reused) progress.reused++;
        onProgress?.({ ...progress });
      },
    );
    if (progress.reused > 0 && !merging)
      notes.tell(`reused ${progress.reused} finished trials; --overwrite starts afresh`);
    return results;
  } finally {
    journal?.close();
    await pool.close();
  }
}
