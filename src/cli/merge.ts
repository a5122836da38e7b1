import { join } from "node:path";
import { InputError } from "../errors.ts";
import { type Job, resolveJob } from "../jobs/resolve.ts";
import { gatherShards } from "../jobs/shards.ts";
import { MANIFEST, type Manifest } from "../runner/manifest.ts";
import type { Flags } from "./flags.ts";
import { Notes } from "./output.ts";
import { conduct } from "./run.ts";

/** The job that a shard was part of, and the manifest of its whole run. */
export function wholeRun(folder: string, shard: Manifest, notes: Notes): { job: Job; manifest: Manifest } {
  const path = join(folder, MANIFEST);
  const job = resolveJob(
    { command: shard.command, config: { path, settings: structuredClone(shard.config), locate: () => path } },
    notes.add,
  );
  if (job.plan.input !== shard.input) throw new InputError(`${job.config.data} has changed since the shards were run`);
  return { job, manifest: { ...shard, shard: undefined, complete: false } };
}

export async function mergeCommand(paths: string[], flags: Flags): Promise<number> {
  const { folders, manifest: shard } = gatherShards(paths);
  if (shard.command === "reproduce") return (await import("./reproduce.ts")).mergeReproduction(folders, shard, flags);
  const notes = new Notes(flags);
  const { job, manifest } = wholeRun(folders[0], shard, notes);
  return conduct(job, manifest, flags, notes, folders);
}
