// A merge is the whole job again, with every result found in the journals of its shards.

import { join } from "node:path";
import { InputError } from "../errors.ts";
import type { JobOptions, Part, Suites } from "./job.ts";
import { requireSamePlugins } from "./outside.ts";
import { suiteOf } from "./resolve.ts";
import { resolveStored } from "./resolve-part.ts";
import type { JobResult } from "./run.ts";
import { runJob } from "./run.ts";
import type { ShardSet } from "./shards.ts";
import { gatherShards } from "./shards.ts";

function resolveShards({ folders, manifest, mixedSearches }: ShardSet, options: JobOptions): Part {
  const part = resolveStored(folders[0], manifest, options.onNote);
  requireSamePlugins(manifest);
  if (part.plan.input !== manifest.input)
    throw new InputError(`${part.config.data} has changed since the shards were run`);
  if (mixedSearches)
    options.onNote?.(
      `warning: the shards of ${part.name} searched in different ways; trials that the oldest way lacks are run here`,
    );
  return part;
}

export function mergeShards(paths: string[], suites: Suites, options: JobOptions): Promise<JobResult> {
  const whole = gatherShards(paths);
  const { command, name, config } = whole.manifest;
  const suite = suiteOf(suites, command);
  const sets = suite
    ?.partNames(config)
    .map((part) => gatherShards(whole.folders.map((folder) => join(folder, part)))) ?? [whole];
  const job = {
    command,
    name,
    config,
    stored: whole.manifest,
    parts: sets.map((set) => resolveShards(set, options)),
    suite,
  };
  return runJob(job, {
    ...options,
    reuse: whole.folders,
    merging: true,
    mixedSearches: sets.some((set) => set.mixedSearches),
  });
}
