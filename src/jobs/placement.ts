// Where a job and its parts go, and what their run.json will say.
import { join } from "node:path";
import type { FolderRequest } from "../runner/folder.ts";
import { checkFolder } from "../runner/folder.ts";
import { newManifest } from "../runner/manifest.ts";
import type { Job, JobOptions, Part } from "./job.ts";

export interface Placed extends FolderRequest {
  /** The folders whose finished trials it may take. */
  reuse: string[];
}

export interface PlacedPart extends Placed {
  part: Part;
}

export interface PlacedJob {
  job: Job;
  root: Placed;
  parts: PlacedPart[];
}

/** The folder of a part, within a folder that holds its job. */
export const partFolder = ({ suite }: Job, { name }: Part, folder: string): string =>
  suite ? join(folder, name) : folder;

export function jobFolder({ name }: Job, { out, shard }: JobOptions): string {
  return out ?? `results/local/${name}${shard ? `/shards/${shard.index}-of-${shard.count}` : ""}`;
}

/** Throws if a folder may not take what is meant for it. Nothing is written. */
export function placeJob(job: Job, options: JobOptions): PlacedJob {
  const { out, shard, overwrite = false, reuse = [] } = options;
  const path = jobFolder(job, options);
  const rules = { chosen: out !== undefined, overwrite };
  const parts = job.parts.map((part) => ({
    part,
    ...rules,
    path: partFolder(job, part, path),
    manifest: newManifest({ ...part, input: part.plan.input, shard }),
    outputs: Object.keys(part.experiment.tables),
    reuse: reuse.map((folder) => partFolder(job, part, folder)),
  }));
  const root = job.suite
    ? { ...rules, path, manifest: newManifest({ ...job, shard }), outputs: Object.keys(job.suite.tables), reuse }
    : parts[0];
  for (const placed of new Set([root, ...parts])) checkFolder(placed);
  return { job, root, parts };
}
