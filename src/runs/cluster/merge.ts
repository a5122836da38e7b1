// A merge is the whole job again, which finds its results in the journals of its shards.

import { join } from "node:path";
import { InputError } from "../../base/errors.ts";
import type { Registry } from "../../plugins/registry.ts";
import { changedFile, requireSamePlugins } from "../config/dependencies.ts";
import { suiteOf } from "../config/resolve.ts";
import { resolveStored } from "../config/resolve-part.ts";
import type { JobOptions, Part, Suites } from "../run.ts";
import { type JobResult, runJob } from "../start.ts";
import { gatherShards, type ShardSet } from "./shards.ts";

function resolveShards({ folders, manifest, cpus }: ShardSet, registry: Registry, options: JobOptions): Part {
  const part = resolveStored(folders[0], manifest, registry, options.onNote);
  requireSamePlugins(manifest, registry);
  if (part.plan.input !== manifest.input)
    throw new InputError(`${part.config.data} has changed since the shards were run`);
  const changed = changedFile(manifest);
  if (changed) throw new InputError(`${changed} has changed since the shards were run`);
  if (part.plan.serial && cpus.length > 1)
    part.notes.add(
      `warning: the shards ran on different processors (${cpus.join("; ")}), so times compare only within one case and N`,
    );
  return part;
}

export function mergeShards(
  paths: string[],
  suites: Suites,
  registry: Registry,
  options: JobOptions,
): Promise<JobResult> {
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
    registry,
    stored: whole.manifest,
    parts: sets.map((set) => resolveShards(set, registry, options)),
    suite,
  };
  return runJob(job, { ...options, reuse: whole.folders, merging: true });
}
