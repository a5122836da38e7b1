// Slurm's own commands.

import { execFileSync } from "node:child_process";
import { codeOf, InputError, messageOf } from "../../base/errors.ts";
import { isSameFile } from "../folder/ownership.ts";

function slurm(command: string, words: string[]): string {
  // These would turn the merge into an array, and hold it back until the shards are done.
  const { SBATCH_ARRAY_INX: _array, SBATCH_WAIT: _wait, ...env } = process.env;
  return execFileSync(command, words, { encoding: "utf8", stdio: ["ignore", "pipe", "pipe"], env, maxBuffer: 2 ** 28 });
}

/** The lines of an answer that a submission can do without. */
function ask(command: string, ...words: string[]): string[] {
  try {
    return slurm(command, words).split("\n").filter(Boolean);
  } catch {
    return [];
  }
}

/** Returns the job's number. */
export function sbatch(options: string[]): string {
  try {
    const answer = slurm("sbatch", ["--parsable", ...options]);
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

export function cancel(id: string): void {
  ask("scancel", id);
}

/** The numbers of the jobs, waiting or running, whose script is one of these. */
export function queuedJobs(scripts: string[]): string[] {
  const jobs = ask("squeue", "--noheader", "--all", "--format=%F %o").map((line) => /^(\d+) (.*)$/.exec(line) ?? []);
  return [
    ...new Set(jobs.filter(([, , script]) => scripts.some((own) => isSameFile(own, script))).map(([, id]) => id)),
  ];
}

/** The most tasks in an array that counts from 1. */
export function largestArray(): number {
  const config = ask("scontrol", "show", "config").join("\n");
  const setting = (pattern: RegExp): number => Number(pattern.exec(config)?.[1] ?? Infinity);
  return Math.min(setting(/^MaxArraySize *= *(\d+)/m) - 1, setting(/max_array_tasks=(\d+)/));
}

/** Nodes whose memory was never configured count as having 1 MB, and refuse any request for more. */
export function countsMemory(): boolean {
  const sizes = ask("sinfo", "--noheader", "--exact", "--format=%m");
  return sizes.length === 0 || sizes.some((size) => Number.parseInt(size, 10) > 1);
}
