// The one path of every run: place it in its folder, then forecast it, submit it, or execute it here.

import { basename, dirname } from "node:path";
import { InputError } from "../base/errors.ts";
import { STANDARD_INPUT } from "../io/bytes.ts";
import type { Sheet } from "../io/tables.ts";
import { readStyle } from "../report/style.ts";
import { type Submission, submit } from "./cluster/submit.ts";
import { type Commands, pathsIn } from "./command.ts";
import { withStoredChildren } from "./config/stored-children.ts";
import { execute, type RunResult } from "./execute/execute.ts";
import { type Forecast, forecast } from "./execute/forecast.ts";
import { checkFolder } from "./folder/admission.ts";
import { MANIFEST } from "./folder/manifest.ts";
import { folderOf, placeRun } from "./folder/placement.ts";
import { type Run, type RunOptions, type StartOptions, workingRuns } from "./run.ts";

/** What --json prints, and the tables that are printed without it. */
export interface Printable {
  document: RunResult | Forecast | Submission;
  sheets?: Sheet[];
}

/** Refuses the options that do not go with this run, or with each other. */
function checkOptions(run: Run, { shard, slurm, figures, style, plots, jobs = 1, onNote }: RunOptions): void {
  const plans = workingRuns(run).map(({ plan }) => plan);
  if ((shard || slurm) && pathsIn(run.definition, run.config).includes(STANDARD_INPUT))
    throw new InputError("shards and their merge each read the data, so it must be a file, not standard input");
  if ((shard || slurm) && plans.some(({ taskName }) => taskName))
    throw new InputError(`${run.command} has no trials to divide into shards`);
  if ((figures || style) && (shard || plots === false))
    throw new InputError(
      `--${figures ? "figures" : "style"} would have no effect: ${shard ? "a shard draws nothing, so give it to merge" : "this run draws no plots"}`,
    );
  if (jobs > 1 && !shard && plans.every(({ serial, units }) => serial || units.length === 0))
    onNote?.(`${run.command} does one thing at a time, whatever --jobs says`);
  if (style !== undefined) readStyle(style);
}

export async function startRun(run: Run, commands: Commands, options: StartOptions): Promise<Printable> {
  const { dryRun, slurm, overwrite, merging, reuse = [], onNote } = options;
  checkOptions(run, options);
  options.signal?.throwIfAborted();
  const repeated = run.configPath && basename(run.configPath) === MANIFEST ? [dirname(run.configPath)] : [];
  const earlier = overwrite || merging ? [] : [folderOf(run, options), ...reuse, ...repeated];
  const continued = await withStoredChildren(run, earlier, { commands, registry: run.registry, tell: onNote });
  const placement = placeRun(continued, options);
  for (const one of [placement, ...placement.children]) checkFolder(one);
  if (dryRun) return { document: forecast(placement, options) };
  if (slurm) return { document: submit(placement, slurm, options) };
  return execute(placement, options);
}
