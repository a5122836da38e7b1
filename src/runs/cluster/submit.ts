// Submits a run as an array of shards, with a merge that waits for them.

import { existsSync, mkdirSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { InputError, type Note } from "../../base/errors.ts";
import { startOf, writeAtomically } from "../../io/bytes.ts";
import { shellCommand } from "../../io/shell.ts";
import { poolMemory } from "../execute/pool.ts";
import { countTasks } from "../execute/task.ts";
import { refuseToOverwrite, refuseToReplaceInputs } from "../folder/ownership.ts";
import type { Placement } from "../folder/placement.ts";
import { type Run, type RunOptions, workingRuns } from "../run.ts";
import { cancel, countsMemory, largestArray, queuedJobs, sbatch } from "./cluster.ts";
import { readSbatchOptions, type SbatchOptions } from "./options.ts";
import { pinPlugins } from "./pin.ts";
import { earlierShards, prepareFolder } from "./prepare.ts";
import { piecesOf } from "./shards.ts";

export interface Submission {
  ok: true;
  command: string;
  out: string;
  slurm: { array: string; merge: string; shards: number };
}

export const slurmFolder = (folder: string): string => resolve(folder, "slurm");

const PROGRAM = fileURLToPath(new URL("../../../bin/amp-fd.js", import.meta.url));
const SCRIPTS = ["shard.sh", "merge.sh"];
/** The name of the program shows a later submission that a script is ours. */
const SIGNATURE = "# Written by amp-fd.js, which replaces it at the next submission.";
/** The memory of Node and our code. */
const BASE_BYTES = 250e6;
/** The memory that drawing figures adds. */
const DRAWING_BYTES = 500e6;

function shardCount(run: Run, wanted: number, tell?: Note): number {
  const cells = Math.max(...workingRuns(run).map(({ plan }) => piecesOf(plan.units).count));
  const allowed = largestArray();
  if (allowed < 1) throw new InputError("this cluster allows no job arrays (MaxArraySize); use --shard i/n and merge");
  const count = Math.min(wanted, cells, allowed);
  const cause = count === cells ? "the work has no more pieces" : "this cluster allows no larger array (MaxArraySize)";
  if (count < wanted) tell?.(`using ${count} shards, not ${wanted}, since ${cause}`);
  return count;
}

/** The --mem of a shard and of the merge, unless the user or the cluster has another way. */
function memoryRequests(run: Run, jobs: number | undefined, user: SbatchOptions): { shard: string[]; merge: string[] } {
  if (user.setsMemory || !countsMemory()) return { shard: [], merge: [] };
  const request = (workers: number, extra: number): string[] => {
    const needs = workingRuns(run).map(
      ({ plan }) =>
        poolMemory(plan.serial ? 1 : workers, plan.bytes) + countTasks(plan.units) * (plan.resultBytes ?? 1000),
    );
    return [`--mem=${Math.ceil((BASE_BYTES + extra + Math.max(...needs)) / 2 ** 20)}M`];
  };
  const workers = jobs ?? user.cpus;
  // A whole node has as many workers as it turns out to have cores, and 0 asks for all its memory.
  return {
    shard: user.exclusive && !workers ? ["--mem=0"] : request(workers ?? 1, 0),
    merge: request(1, DRAWING_BYTES),
  };
}

/** The shards read a copy of the resolved config, which later edits cannot change. Its name keeps the run's. */
const configName = ({ command, name }: Run): string => `${name.replace(`${command}-`, "")}.json`;

function writeScripts({ run, path }: Placement, shards: number, { jobs, plots, figures, style }: RunOptions): void {
  const folder = resolve(path);
  const home = slurmFolder(path);
  const setting = pinPlugins(run.registry.plugins, home);
  const script = (name: string, words: string[], expanded = ""): void => {
    const command = `exec ${shellCommand([process.execPath, PROGRAM, ...words])} "$@"${expanded}`;
    writeAtomically(join(home, name), `${["#!/bin/sh", SIGNATURE, ...setting, command].join("\n")}\n`);
  };
  mkdirSync(home, { recursive: true });
  const place = `--shard "$SLURM_ARRAY_TASK_ID/${shards}" --out ${shellCommand([join(folder, "shards")])}/"$SLURM_ARRAY_TASK_ID-of-${shards}"`;
  // With --exclusive alone, only the second of these is set.
  const cores = jobs ?? `"\${SLURM_CPUS_PER_TASK:-\${SLURM_CPUS_ON_NODE:-1}}"`;
  script(
    "shard.sh",
    [run.command, "--config", join(home, configName(run)), "--reuse", folder],
    ` ${place} --jobs ${cores}`,
  );
  script("merge.sh", [
    "merge",
    join(folder, "shards"),
    "--out",
    folder,
    ...(plots === false ? ["--no-plots"] : []),
    ...(figures ? ["--figures", figures.join()] : []),
    ...(style ? ["--style", existsSync(style) ? resolve(style) : style] : []),
  ]);
  writeAtomically(join(home, configName(run)), `${JSON.stringify(run.config, null, 2)}\n`);
}

function requireFree({ run, path, inputs, overwrite }: Placement): void {
  const home = slurmFolder(path);
  const queued = queuedJobs(SCRIPTS.map((name) => join(home, name)));
  if (queued.length > 0)
    throw new InputError(
      `${path} is still being worked on by Slurm; wait for that, or end it with scancel ${queued.join(" ")}`,
    );
  const files = [...SCRIPTS, configName(run)];
  const ours = startOf(join(home, SCRIPTS[0]), 1e4)?.includes("amp-fd.js");
  refuseToReplaceInputs(home, files, inputs);
  if (!overwrite)
    refuseToOverwrite(
      home,
      [...files, "plugins"],
      ours ? [...files, "plugins"] : [],
      "give another --out, or --overwrite to replace it",
    );
}

export function submit(placement: Placement, slurm: NonNullable<RunOptions["slurm"]>, options: RunOptions): Submission {
  const { run, path } = placement;
  requireFree(placement);
  const user = readSbatchOptions(slurm.sbatch ?? []);
  const shards = shardCount(run, slurm.shards, options.onNote);
  if (user.range && user.range !== `1-${shards}`)
    options.onNote?.(`the array is 1-${shards}, a task for each shard, and not ${user.range}`);
  const memory = memoryRequests(run, options.jobs, user);
  prepareFolder(placement, earlierShards(placement), options.onNote);
  writeScripts(placement, shards, options);

  // The user's options come after our defaults, to override them, and before what the two jobs depend on.
  const home = slurmFolder(path);
  const start = (script: string, defaults: string[], fixed: string[]): string =>
    sbatch([`--chdir=${home}`, "--open-mode=append", ...defaults, ...user.shared, ...fixed, join(home, script)]);
  const array = start(
    "shard.sh",
    ["--job-name=amp-fd", "--output=shard-%a.log", ...memory.shard],
    [`--array=1-${shards}${user.throttle ? `%${user.throttle}` : ""}`],
  );
  try {
    const after = [`--dependency=afterok:${array}`, "--kill-on-invalid-dep=yes", ...(user.wait ? ["--wait"] : [])];
    const merge = start("merge.sh", ["--job-name=amp-fd-merge", "--output=merge.log", ...memory.merge], after);
    return { ok: true, command: run.command, out: path, slurm: { array, merge, shards } };
  } catch (error) {
    cancel(array);
    throw error;
  }
}
