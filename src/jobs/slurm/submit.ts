// Submits a job as an array of shards, with a merge that waits for them.

import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { writeAtomically } from "../../io/tables.ts";
import { checkFolder, RunFolder } from "../../runner/folder.ts";
import type { JobOptions } from "../job.ts";
import type { PlacedJob } from "../placement.ts";
import { slurmFolder, submitArray } from "./sbatch.ts";

export interface Submitted {
  ok: true;
  command: string;
  out: string;
  slurm: { array: string; merge: string };
}

export function submit(
  { job, root }: PlacedJob,
  slurm: NonNullable<JobOptions["slurm"]>,
  options: JobOptions,
): Submitted {
  const replacing = root.overwrite || checkFolder(root).conflict !== undefined;
  new RunFolder(root).release();
  const home = slurmFolder(root.path);
  mkdirSync(home, { recursive: true });
  // The shards read the resolved config, which later edits cannot change.
  const config = join(home, `${job.name.replace(`${job.command}-`, "")}.json`);
  writeAtomically(config, [`${JSON.stringify(job.config, null, 2)}\n`]);
  const ids = submitArray({
    folder: root.path,
    shards: slurm.shards,
    program: [process.execPath, fileURLToPath(new URL("../../../bin/amp-fd.js", import.meta.url))],
    runArguments: [job.command, "--config", config, ...(replacing ? ["--overwrite"] : [])],
    mergeArguments: options.plots === false ? ["--no-plots"] : [],
    jobs: options.jobs,
    sbatchOptions: slurm.sbatch ?? [],
  });
  return { ok: true, command: job.command, out: root.path, slurm: ids };
}
