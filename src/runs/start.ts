// The one path of every job: place it in its folder, then forecast it, submit it, or execute it here.

import { basename, dirname } from "node:path";
import { InputError } from "../base/errors.ts";
import { STANDARD_INPUT } from "../io/bytes.ts";
import { readStyle } from "../report/style.ts";
import { type Submitted, submit } from "./cluster/submit.ts";
import { withStoredParts } from "./config/stored-children.ts";
import { type Executed, execute } from "./execute/execute.ts";
import { type Forecast, forecast } from "./execute/forecast.ts";
import type { TaskOptions } from "./execute/tasks.ts";
import { MANIFEST } from "./folder/manifest.ts";
import { jobFolder, placeJob } from "./folder/placement.ts";
import type { Job } from "./run.ts";

export type JobResult =
  | { kind: "forecast"; document: Forecast }
  | { kind: "submitted"; document: Submitted }
  | ({ kind: "executed" } & Executed);

export async function runJob(job: Job, options: TaskOptions): Promise<JobResult> {
  const { dryRun, shard, slurm, overwrite, merging, reuse = [] } = options;
  if ((shard || slurm) && job.config.data === STANDARD_INPUT)
    throw new InputError("shards and their merge each read the data, so it must be a file, not standard input");
  if ((shard || slurm) && job.parts.some(({ plan }) => plan.taskName))
    throw new InputError(`${job.command} has no trials to divide into shards`);
  if ((options.figures || options.style) && (shard || options.plots === false))
    throw new InputError(
      `--${options.figures ? "figures" : "style"} would have no effect: ${shard ? "a shard draws nothing, so give it to merge" : "this run draws no plots"}`,
    );
  if ((options.jobs ?? 1) > 1 && !shard && job.parts.every(({ plan }) => plan.serial || plan.units.length === 0))
    options.onNote?.(`${job.command} does one thing at a time, whatever --jobs says`);
  // A faulty style is refused before any work.
  if (options.style !== undefined) readStyle(options.style);
  options.signal?.throwIfAborted();
  const repeated = job.configPath && basename(job.configPath) === MANIFEST ? [dirname(job.configPath)] : [];
  const earlier = overwrite || merging ? [] : [jobFolder(job, options), ...reuse, ...repeated];
  const placed = placeJob(withStoredParts(job, earlier, options), options);
  if (dryRun) return { kind: "forecast", document: forecast(placed, options) };
  if (slurm) return { kind: "submitted", document: submit(placed, slurm, options) };
  return { kind: "executed", ...(await execute(placed, options)) };
}
