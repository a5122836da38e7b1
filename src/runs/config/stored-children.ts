// A part of a reproduction goes on with the config in its own run.json, even if the bundled config has changed since.

import { fileKeysOf } from "../../io/config/index.ts";
import { difference } from "../folder/difference.ts";
import { tryManifest } from "../folder/manifest.ts";
import { partFolder } from "../folder/placement.ts";
import type { Job, JobOptions, Part } from "../run.ts";
import { resolveStored } from "./resolve-part.ts";

/** Returns the job with the parts that the first of these folders to hold it has stored. */
export function withStoredParts(job: Job, folders: string[], { onNote }: JobOptions): Job {
  const folder = folders.find((path) => {
    const stored = tryManifest(path);
    return stored && !difference(job, stored, true);
  });
  if (!job.suite || !folder) return job;
  const parts = job.parts.map((part): Part => {
    const path = partFolder(job, part, folder);
    const stored = tryManifest(path);
    if (!stored || !difference(part, { ...stored, input: undefined }, true)) return part;
    // The job's own keys still hold: it may have more trials, or its data may have moved.
    const keys = ["trials", ...fileKeysOf(part.command)].filter((key) => job.config[key] && key in part.config);
    const changes = Object.fromEntries(keys.map((key) => [key, part.config[key]]));
    onNote?.(`${part.name} keeps the settings that it was begun with; --overwrite takes today's`);
    return resolveStored(path, stored, job.registry, onNote, changes);
  });
  return { ...job, parts };
}
