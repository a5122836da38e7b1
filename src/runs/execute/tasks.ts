// Runs the tasks of one run, or of its shard, through the journal and the pool.

import { requireRoomFor } from "../../io/limits.ts";
import { unitsOfShard } from "../cluster/shards.ts";
import { sameBuild, THIS_BUILD } from "../folder/build.ts";
import type { Results, RunFolder } from "../folder/folder.ts";
import type { Placement } from "../folder/placement.ts";
import { StaleResults, StoredResults } from "../folder/stored-results.ts";
import type { Run, RunOptions } from "../run.ts";
import { workersFor } from "./forecast.ts";
import { machineLimits } from "./machine.ts";
import { PluginFailures } from "./plugin-failures.ts";
import { Pool } from "./pool.ts";
import { countTasks, type Execute, type Task, type Unit, type Workers } from "./task.ts";
import { runUnits } from "./units.ts";

/** Work on a user's data that is this quick would spend longer on starting a thread. A plug-in always gets one. */
const BRIEF_SECONDS = 0.5;
const THIS_THREAD: Workers = { size: 1, run: async ({ work, input }) => work(input) };

/** The result of each unit, and why the units of some plug-ins have none. */
interface UnitResults {
  results: unknown[];
  faults: string[];
}

function noteOrigins({ notes }: Run, { makers, passedOver }: StoredResults): void {
  for (const [reason, count] of passedOver)
    notes.add(`warning: ${count} stored trials were run again, because ${reason}`);
  if (makers.every((build) => sameBuild(build, THIS_BUILD))) return;
  const shares = makers.map(({ version, numerics, trials }) => `${trials} by amp-fd ${version} (numerics ${numerics})`);
  notes.add(`of these trials, ${shares.join(" and ")}`.replace(" by ", " were made by "));
}

/** Goes through the units once. */
async function runOnce(
  { run, isMerge }: Placement,
  units: readonly Unit[],
  stored: StoredResults | undefined,
  { jobs, shard, signal, onProgress }: RunOptions,
): Promise<UnitResults> {
  const { plan, notes } = run;
  const { plugins } = run.registry;
  const pool = new Pool(workersFor(plan, jobs), plugins);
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
    if (faults.messages.length === 0) await stored?.finishChecks(workers);
    faults.review(notes.add, !shard);
    if (timedOut > 0)
      notes.add(`warning: ${timedOut} trials were cut off by the timeout, and keep their last estimates`);
    if (progress.reused > 0 && !isMerge)
      notes.tell(`reused ${progress.reused} finished trials; --overwrite starts afresh`);
    if (isMerge && progress.done > progress.reused)
      notes.add(`the shards lacked ${progress.done - progress.reused} trials, which the merge ran`);
    return { results: all.filter((_, k) => !faults.usesFailedPlugin(units[k])), faults: faults.messages };
  } finally {
    await pool.close();
  }
}

/** Returns the results, with what run.json should say of them. */
export async function runTasks(
  placement: Placement,
  folder: RunFolder,
  options: RunOptions,
): Promise<UnitResults & Omit<Results, "tables">> {
  const { run } = placement;
  const { plan, notes } = run;
  const units = unitsOfShard(plan.units, options.shard);
  const workers = workersFor(plan, options.jobs);
  if (!plan.serial && workers < Math.min(options.jobs ?? machineLimits().cores, countTasks(plan.units)))
    notes.tell(
      `using ${workers} workers, since no more fit in the memory or the address space; each needs ${Math.ceil(plan.bytes / 1e6)} MB`,
    );
  if (plan.taskName) return runOnce(placement, units, undefined, options);

  requireRoomFor({ cells: plan.units.length, trials: countTasks(units) });
  const stored = new StoredResults(placement, folder);
  const newWithdrawals = () => stored.withdrawals.slice(folder.finished?.withdrawals);
  try {
    for (;;) {
      for (const { note } of newWithdrawals()) if (note) notes.add(`warning: ${note}`);
      try {
        const outcome = await runOnce(placement, units, stored, options);
        noteOrigins(run, stored);
        const record = { madeBy: stored.makers, withdrawals: stored.withdrawals.length || undefined };
        return { ...outcome, record, isRenewed: stored.passedOver.size > 0 || newWithdrawals().length > 0 };
      } catch (error) {
        if (!(error instanceof StaleResults)) throw error;
        stored.restart();
      }
    }
  } finally {
    stored.close();
  }
}
