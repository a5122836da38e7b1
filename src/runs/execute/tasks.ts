// Runs the tasks of one run, or of its shard, through the journal and the pool.

import { requireRoomFor } from "../../io/limits.ts";
import { unitsOfShard } from "../cluster/shards.ts";
import { sameBuild, THIS_BUILD } from "../folder/build.ts";
import type { Manifest } from "../folder/manifest.ts";
import type { Placement } from "../folder/placement.ts";
import { StoredResults, type Workers } from "../folder/stored-results.ts";
import type { Run, RunOptions } from "../run.ts";
import { workersFor } from "./forecast.ts";
import { machineLimits } from "./machine.ts";
import { PluginFailures } from "./plugin-failures.ts";
import { Pool } from "./pool.ts";
import { countTasks, type Execute, type Task, type Unit } from "./task.ts";
import { runUnits } from "./units.ts";

/** Work on a user's data that is this quick would spend longer on starting a thread. A plug-in always gets one. */
const BRIEF_SECONDS = 0.5;
const THIS_THREAD: Workers = { size: 1, run: async ({ work, input }) => work(input) };

export interface TaskOptions extends RunOptions {
  /** The folders in `reuse` are the shards of this run. */
  merging?: boolean;
}

function noteOrigins({ notes, plan }: Run, { makers, withdrawn }: StoredResults): void {
  for (const [reason, count] of withdrawn)
    notes.add(`warning: ${count} stored trials were run again, because ${reason}`);
  if (makers.every((build) => sameBuild(build, THIS_BUILD))) return;
  const shares = makers.map(({ version, numerics, trials }) => `${trials} by amp-fd ${version} (numerics ${numerics})`);
  notes.add(`of these trials, ${shares.join(" and ")}`.replace(" by ", " were made by "));
  if (plan.serial && makers.length > 1)
    notes.add("warning: times from different versions are mixed; --overwrite times every trial with this one");
}

/** Returns the result of each unit, and which builds made the trials. Units of a plug-in that failed have none. */
export async function runTasks(
  { run, path, reuse, earlier }: Placement,
  { jobs, shard, merging, signal, onProgress }: TaskOptions,
): Promise<{ results: unknown[]; madeBy: Manifest["madeBy"]; faults: string[]; isRenewed: boolean }> {
  const {
    plan,
    notes,
    registry: { plugins },
  } = run;
  const units = unitsOfShard(plan.units, shard);
  if (!plan.taskName) requireRoomFor({ cells: plan.units.length, trials: countTasks(units) });
  // A user's own data always gets today's answer, unless shards that are already done are being joined.
  const stored = plan.taskName
    ? undefined
    : new StoredResults(path, [...reuse, ...earlier()], plugins, run.config.data !== undefined && !merging);
  const pool = new Pool(workersFor(plan, jobs), plugins);
  if (!plan.serial && pool.size < Math.min(jobs ?? machineLimits().cores, countTasks(plan.units)))
    notes.tell(
      `using ${pool.size} workers, since no more fit in the memory or the address space; each needs ${Math.ceil(plan.bytes / 1e6)} MB`,
    );
  const workers = !stored && plan.seconds < BRIEF_SECONDS && plugins.length === 0 ? THIS_THREAD : pool;

  const progress = { part: run.name, tasks: plan.taskName ?? "trials", done: 0, reused: 0, total: countTasks(units) };
  let timedOut = 0;
  const execute = (async (task: Task) => {
    const { result, reused } = (await stored?.answer(task, workers)) ?? {
      result: await workers.run(task),
      reused: false,
    };
    signal?.throwIfAborted();
    if ((result as { status?: string }).status === "timed out") timedOut++;
    progress.done++;
    if (reused) progress.reused++;
    onProgress?.({ ...progress });
    return result;
  }) as Execute;
  /** Corrects the total as a unit turns out to need more tasks, or fewer, than it expected. */
  const counted = (unit: Unit): Unit => ({
    tasks: unit.tasks,
    async run(answer) {
      let asked = 0;
      const result = await unit.run((task) => {
        if (++asked > unit.tasks) progress.total++;
        return answer(task);
      });
      if (asked < unit.tasks) {
        progress.total -= unit.tasks - asked;
        onProgress?.({ ...progress });
      }
      return result;
    },
  });
  try {
    onProgress?.({ ...progress });
    const faults = new PluginFailures(plugins);
    const all = await runUnits(
      units.map((unit) => counted(faults.contained(unit))),
      execute,
      // Timed units all take turns. Otherwise a few for each worker keep it fed, without queueing a million tasks.
      plan.serial ? units.length : 4 * workers.size,
      signal,
    );
    faults.review(notes.add, !shard);
    if (timedOut > 0)
      notes.add(`warning: ${timedOut} trials were cut off by the timeout, and keep their last estimates`);
    const results = all.filter((_, k) => !faults.usesFailedPlugin(units[k]));
    if (progress.reused > 0 && !merging)
      notes.tell(`reused ${progress.reused} finished trials; --overwrite starts afresh`);
    if (merging && progress.done > progress.reused)
      notes.add(`the shards lacked ${progress.done - progress.reused} trials, which the merge ran`);
    if (stored) noteOrigins(run, stored);
    return { results, madeBy: stored?.makers, faults: faults.messages, isRenewed: Boolean(stored?.withdrawn.size) };
  } finally {
    stored?.close();
    await pool.close();
  }
}
