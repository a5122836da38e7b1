// One job from start to finish: its folder, trials, tables, figures and expectations.

import type { Outcome } from "../experiments/common/experiment.ts";
import { type Check, evaluate } from "../jobs/expectations.ts";
import type { Job } from "../jobs/resolve.ts";
import { parseShard, unitsOfShard } from "../jobs/shards.ts";
import { runTrials, writeTables } from "../jobs/tasks.ts";
import { sum } from "../numerics/vector.ts";
import { SavedRun } from "../report/saved-run.ts";
import { type Destination, RunFolder } from "../runner/folder.ts";
import { type Manifest, newManifest } from "../runner/manifest.ts";
import { poolSize } from "../runner/pool.ts";
import type { Flags } from "./flags.ts";
import type { Notes } from "./output.ts";
import { startProgress } from "./progress.ts";

export interface Performed {
  /** A shard has none. */
  outcome?: Outcome;
  checks: Check[];
}

export function manifestOf(
  { command, name, config }: Pick<Job, "command" | "name" | "config">,
  input: string | undefined,
  flags: Flags,
): Manifest {
  return newManifest({
    command,
    name,
    config,
    input,
    shard: flags.shard === undefined ? undefined : parseShard(flags.shard),
  });
}

export function destinationOf({ name, shard }: Manifest, { out, overwrite = false }: Flags): Destination {
  const scratch = `results/local/${name}${shard ? `/shards/${shard.index}-of-${shard.count}` : ""}`;
  return { path: out ?? scratch, chosen: out !== undefined, overwrite };
}

/** What --dry-run tells. */
export function forecast(
  { plan }: Job,
  { shard }: Manifest,
  { jobs }: Flags,
): { trials: number; workers: number; megabytesPerWorker: number; seconds: number } {
  const count = (units: typeof plan.units): number => sum(units.map(({ tasks }) => tasks));
  const trials = count(shard ? unitsOfShard(plan.units, shard) : plan.units);
  const workers = plan.serial || plan.units.length === 0 ? 1 : poolSize(jobs, plan.bytes);
  return {
    trials,
    workers,
    megabytesPerWorker: Math.ceil(plan.bytes / 1e6),
    seconds: Math.ceil(plan.seconds / (shard?.count ?? 1) / workers),
  };
}

export async function perform(
  job: Job,
  manifest: Manifest,
  destination: Destination,
  flags: Flags,
  notes: Notes,
  mergeFrom?: string[],
): Promise<Performed> {
  const folder = new RunFolder(destination, manifest, Object.keys(job.experiment.tables));
  try {
    const silent = flags.quiet === true || mergeFrom !== undefined;
    const results = await runTrials(job, manifest, folder, {
      jobs: flags.jobs,
      mergeFrom,
      tell: notes.tell,
      startProgress: (tasks) => startProgress(job.name, tasks, silent),
    });
    if (manifest.shard) {
      folder.update({ complete: true });
      return { checks: [] };
    }
    const outcome = job.plan.tabulate(results, notes.add);
    writeTables(job, outcome, folder.path);
    const files = Object.keys(outcome.tables);
    folder.update({ complete: true, notes: [...notes.all, ...(outcome.failure ? [outcome.failure] : [])], files });
    if (flags.plots !== false) {
      const { reportRun } = await import("../report/draw.ts");
      folder.update({ files: [...files, ...(await reportRun(new SavedRun(folder.path)))] });
    }
    return { outcome, checks: (job.config.expect ?? []).map((wanted) => evaluate(wanted, outcome.tables)) };
  } finally {
    folder.release();
  }
}
