// Where a job and its parts go, and what their run.json will say.

import { existsSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../../base/errors.ts";
import { splitSource } from "../../io/arrays/index.ts";
import type { TableSpec } from "../../io/tables.ts";
import { drawnFiles } from "../../report/figures/registry.ts";
import { TYPESET_FILES } from "../../report/typeset.ts";
import type { Plan } from "../command.ts";
import { dataDigests, dataFiles } from "../config/dependencies.ts";
import { pathsIn } from "../config/resolve-part.ts";
import type { Job, JobOptions, Part } from "../run.ts";
import { checkFolder, type FolderRequest } from "./folder.ts";
import { JOURNAL } from "./journal.ts";
import { MANIFEST, newManifest } from "./manifest.ts";
import type { Input } from "./ownership.ts";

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

function inputsOf(job: Job): Input[] {
  const planned = job.parts.flatMap(({ plan }) => plan.reads ?? []).map((path): Input => ({ path, role: "input" }));
  return planned.concat(
    [job, ...job.parts].flatMap(({ command, config, configPath }): Input[] => [
      ...pathsIn(command, config).map((path): Input => ({ path: splitSource(path).path, role: "input" })),
      ...[...dataFiles(config), ...job.registry.plugins.map(({ file }) => ({ path: file }))].map(
        ({ path }): Input => ({ path: splitSource(path).path, role: "input" }),
      ),
      ...(configPath ? [{ path: configPath, role: "config" } as const] : []),
    ]),
  );
}

/** Throws if a folder may not take what is meant for it. Nothing is written. */
export function placeJob(job: Job, options: JobOptions): PlacedJob {
  const { out, shard, plots = true, overwrite = false, figures, reuse = [] } = options;
  for (const folder of reuse) {
    if (!existsSync(folder)) throw new InputError(`${folder}: no such folder`);
    if (![MANIFEST, JOURNAL].some((file) => existsSync(join(folder, file))))
      throw new InputError(`--reuse ${folder} would have no effect: it holds no run`);
  }
  const path = jobFolder(job, options);
  const rules = { inputs: inputsOf(job), chosen: out !== undefined, overwrite };
  const filesOf = (command: string, tables: Record<string, TableSpec>, folder?: string): string[] =>
    shard
      ? []
      : [
          ...Object.keys(tables),
          ...(plots ? drawnFiles(command, tables, figures, folder) : "table.csv" in tables ? TYPESET_FILES : []),
        ];

  const parts = job.parts.map((part): PlacedPart => {
    const { command, experiment, plan } = part;
    const tables = { ...experiment.tables, ...plan.moreTables };
    return {
      ...rules,
      part,
      path: partFolder(job, part, path),
      manifest: {
        ...newManifest({ ...part, input: plan.input, shard }),
        digests: dataDigests(part.config),
        drawnJumps: plan.drawnJumps ?? (part.config.signal as { jumps?: Plan["drawnJumps"] } | undefined)?.jumps,
      },
      tables,
      outputs: [...filesOf(command, tables, partFolder(job, part, path)), ...(plan.taskName ? [] : [JOURNAL])],
      reuse: reuse.map((folder) => partFolder(job, part, folder)),
    };
  });
  const { tables } = job.suite ?? {};
  const root = tables
    ? { ...rules, path, manifest: newManifest({ ...job, shard }), tables, outputs: filesOf(job.command, tables), reuse }
    : parts[0];
  for (const placed of new Set([root, ...parts])) checkFolder(placed);
  return { job, root, parts };
}
