// A merge is the whole run again, which finds its results in the journals of its shards.

import { join } from "node:path";
import { InputError } from "../../base/errors.ts";
import { pathsIn } from "../command.ts";
import { changedFile, requireSamePlugins } from "../config/dependencies.ts";
import { type ResolveContext, resolveStoredRun } from "../config/resolve.ts";
import { Notes } from "../notes.ts";
import { NO_WORK } from "../plan.ts";
import type { Run, RunOptions } from "../run.ts";
import { type Printable, startRun } from "../start.ts";
import { gatherShards, type ShardSet } from "./shards.ts";

async function resolveShards({ folders, manifest, cpus, builds }: ShardSet, context: ResolveContext): Promise<Run> {
  const run = await resolveStoredRun(folders[0], manifest, context);
  requireSamePlugins(manifest, context.registry);
  const changed = run.plan.input === manifest.input ? changedFile(manifest) : pathsIn(run.definition, run.config)[0];
  if (changed) throw new InputError(`${changed} has changed since the shards were run`);
  for (const [kind, kinds] of Object.entries({ processors: cpus, "builds of amp-fd": builds }))
    if (run.plan.serial && kinds.length > 1)
      run.notes.add(
        `warning: the shards ran on different ${kind} (${kinds.join("; ")}), so times compare only within one case and N`,
      );
  return run;
}

async function resolveShardsOfParent(
  names: string[],
  { folders, manifest }: ShardSet,
  context: ResolveContext,
): Promise<Run> {
  const { commands, registry } = context;
  const { command, name, config } = manifest;
  const sets = names.map((child) =>
    gatherShards(
      folders.map((folder) => join(folder, child)),
      commands,
    ),
  );
  const children: Run[] = [];
  for (const set of sets) children.push(await resolveShards(set, context));
  const notes = new Notes(context.tell);
  return {
    command,
    definition: commands[command],
    name,
    config,
    registry,
    stored: manifest,
    plan: NO_WORK,
    notes,
    ignored: new Map(),
    children,
  };
}

export async function mergeShards(paths: string[], context: ResolveContext, options: RunOptions): Promise<Printable> {
  const { commands } = context;
  const shards = gatherShards(paths, commands);
  const names = commands[shards.manifest.command].children?.names(shards.manifest.config);
  const run = await (names ? resolveShardsOfParent(names, shards, context) : resolveShards(shards, context));
  return startRun(run, commands, { ...options, reuse: shards.folders, merging: true });
}
