// Submits a run as a Slurm job array, with a merge that waits for it.
import { execFileSync } from "node:child_process";
import { mkdirSync } from "node:fs";
import { join, resolve } from "node:path";
import { codeOf, InputError, messageOf } from "../../errors.ts";
import { shellCommand } from "../../io/shell.ts";
import { writeAtomically } from "../../io/tables.ts";

export interface Submission {
  folder: string;
  shards: number;
  /** The words that start this program. */
  program: string[];
  /** The arguments of the run, less --shard, --out and --jobs, and the extra ones of the merge. */
  runArguments: string[];
  mergeArguments: string[];
  jobs: number | undefined;
  sbatchOptions: string[];
}

export const slurmFolder = (folder: string): string => resolve(folder, "slurm");

function sbatch(options: string[]): string {
  try {
    const answer = execFileSync("sbatch", ["--parsable", ...options], {
      encoding: "utf8",
      stdio: ["ignore", "pipe", "pipe"],
    });
    const id = /^(?:Submitted batch job )?(\d+)/m.exec(answer)?.[1];
    if (id) return id;
    throw new Error(`no job number in "${answer.trim()}"`);
  } catch (error) {
    if (codeOf(error) === "ENOENT")
      throw new InputError("--slurm needs sbatch on the PATH; without Slurm, use --shard i/n and merge");
    throw new InputError(
      `sbatch failed: ${String((error as { stderr?: string }).stderr ?? "").trim() || messageOf(error)}`,
    );
  }
}

export function submitArray({
  folder,
  shards,
  program,
  runArguments,
  mergeArguments,
  jobs,
  sbatchOptions,
}: Submission): {
  array: string;
  merge: string;
} {
  const home = slurmFolder(folder);
  mkdirSync(home, { recursive: true });
  const shardFolder = resolve(folder, "shards");
  const script = (name: string, command: string): string => {
    writeAtomically(join(home, name), [`#!/bin/sh\nexec ${command}\n`]);
    return join(home, name);
  };
  const place = `--shard "$SLURM_ARRAY_TASK_ID/${shards}" --out ${shellCommand([shardFolder])}/"$SLURM_ARRAY_TASK_ID-of-${shards}"`;
  const cores = jobs ?? `"\${SLURM_CPUS_PER_TASK:-1}"`;
  const shardScript = script("shard.sh", `${shellCommand([...program, ...runArguments])} ${place} --jobs ${cores}`);
  const folders = Array.from({ length: shards }, (_, k) => join(shardFolder, `${k + 1}-of-${shards}`));
  const mergeScript = script(
    "merge.sh",
    shellCommand([...program, "merge", ...folders, "--out", resolve(folder), ...mergeArguments]),
  );

  // The user's options come after our defaults, to override them, and before what the two jobs depend on.
  const array = sbatch([
    "--job-name=amp-fd",
    `--chdir=${home}`,
    "--output=shard-%a.log",
    ...sbatchOptions,
    `--array=1-${shards}`,
    shardScript,
  ]);
  const merge = sbatch([
    "--job-name=amp-fd-merge",
    `--chdir=${home}`,
    "--output=merge.log",
    ...sbatchOptions,
    `--dependency=afterok:${array}`,
    "--kill-on-invalid-dep=yes",
    mergeScript,
  ]);
  return { array, merge };
}
