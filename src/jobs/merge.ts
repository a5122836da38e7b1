// A merge is the whole job again, with every result found in the journals of its shards.

import { join } from "node:path";
import { InputError } from "../errors.ts";
import type { JobOptions, Part, Suites } from "./job.ts";
import { suiteOf } from "./resolve.ts";
import { resolveStored } from "./resolve-part.ts";
import type { JobResult } from "./run.ts";
import { runJob } from "./run.ts";
import { gatherShards } from "./shards.ts";

function resolveShards(paths: string[], options: JobOptions): Part {
  const { folders, manifest } = gatherShards(paths);
  const part = resolveStored(folders[0], manifest, options.onNote);
  if (part.plan.input !== manifest.input)
    throw new InputError(`${part.config.data} has changed since the shards were run`);
  return part;
}

export function mergeShards(paths: string[], suites: Suites, options: JobOptions): Promise<JobResult> {
  const { folders, manifest } = gatherShards(paths);
  const { command, name, config } = manifest;
  const suite = suiteOf(suites, command);
  const parts = suite
    ? suite.partNames(config).map((part) =>
        resolveShards(
          folders.map((folder) => join(folder, part)),
          options,
        ),
      )
    : [resolveShards(folders, options)];
  return runJob(
    { command, name, config, stored: manifest, parts, suite },
    { ...options, reuse: folders, merging: true },
  );
}
