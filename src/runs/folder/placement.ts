// Decides where a run and its children go, and what their run.json will say.

import { existsSync } from "node:fs";
import { join, relative, sep } from "node:path";
import { InputError } from "../../base/errors.ts";
import { splitSource } from "../../io/arrays/index.ts";
import type { ResultTables } from "../../io/tables.ts";
import { TYPESET_FILES } from "../../report/typeset.ts";
import { pathsIn } from "../command.ts";
import { dataDigests, dataFiles } from "../config/dependencies.ts";
import type { Plan } from "../plan.ts";
import type { Run, RunOptions, StartOptions } from "../run.ts";
import { drawnFiles } from "./drawn-files.ts";
import { DEFAULT_ROOT, earlierRuns } from "./earlier.ts";
import { JOURNAL } from "./journal.ts";
import { MANIFEST, type Manifest, newManifest, tryManifest } from "./manifest.ts";
import type { Input } from "./ownership.ts";

/** Where a run goes, and what it will read and write there. */
export interface Placement {
  run: Run;
  path: string;
  manifest: Manifest;
  /** The tables that it may write. */
  tables: ResultTables;
  /** The names of all files that it may write, besides run.json. */
  outputs: string[];
  inputs: Input[];
  /** The folders whose finished trials it may take. */
  reuse: string[];
  /** For a folder that the user did not name: what a run is called when it moves aside from there. */
  defaultName?: string;
  /** Returns the folders of the runs that have moved aside from here, whose trials it may take too. */
  earlier(): string[];
  /** Whether the folders in `reuse` are the shards of this run. */
  isMerge: boolean;
  /** Discard what the folder holds. */
  overwrite: boolean;
  /** The placements of its child runs. */
  children: Placement[];
}

export function folderOf({ name }: Run, { out, shard }: RunOptions): string {
  return out ?? `${DEFAULT_ROOT}/${name}${shard ? `/shards/${shard.index}-of-${shard.count}` : ""}`;
}

const nameFromPath = (path: string): string => relative(DEFAULT_ROOT, path).replaceAll(sep, "-");

function inputsOf({ definition, config, configPath, plan, registry, children }: Run): Input[] {
  const sources = [...pathsIn(definition, config), ...dataFiles(config).map(({ path }) => path)];
  const files = [
    ...(plan.reads ?? []),
    ...sources.map((source) => splitSource(source).path),
    ...registry.plugins.map(({ file }) => file),
  ];
  return [
    ...files.map((path): Input => ({ path, role: "input" })),
    ...(configPath ? [{ path: configPath, role: "config" } as const] : []),
    ...children.flatMap(inputsOf),
  ];
}

type Folders = Pick<Placement, "path" | "reuse" | "earlier">;

function place(run: Run, { path, reuse, earlier }: Folders, inputs: Input[], options: StartOptions): Placement {
  const { out, shard, plots = true, overwrite = false, merging = false, figures } = options;
  const { definition, plan, config } = run;
  const tables = { ...definition.tables, ...plan.moreTables };
  const results = [
    ...Object.keys(tables),
    ...(definition.isTypeset ? TYPESET_FILES : []),
    ...(plots ? drawnFiles(definition, figures, path) : []),
  ];
  const placeChild = (child: Run): Placement => {
    const inside = (folder: string): string => join(folder, child.name);
    return place(
      child,
      { path: inside(path), reuse: reuse.map(inside), earlier: () => earlier().map(inside) },
      inputs,
      options,
    );
  };
  return {
    run,
    path,
    manifest: {
      ...newManifest({ ...run, input: plan.input, shard }),
      // A merge names the hardware that its shards ran on.
      ...(merging && run.stored && { hardware: run.stored.hardware }),
      digests: dataDigests(config),
      drawnJumps: plan.drawnJumps ?? (config.signal as { jumps?: Plan["drawnJumps"] } | undefined)?.jumps,
    },
    tables,
    outputs: [...(shard ? [] : results), ...(plan.taskName || definition.children ? [] : [JOURNAL])],
    inputs,
    reuse,
    defaultName: out === undefined ? nameFromPath(path) : undefined,
    earlier,
    isMerge: merging,
    overwrite,
    children: run.children.map(placeChild),
  };
}

/** Nothing is written yet. */
export function placeRun(run: Run, options: StartOptions): Placement {
  const { reuse = [], out, overwrite, merging } = options;
  for (const folder of reuse) {
    if (!existsSync(folder)) throw new InputError(`${folder}: no such folder`);
    if (![MANIFEST, JOURNAL].some((file) => existsSync(join(folder, file))))
      throw new InputError(`--reuse ${folder} would have no effect: it holds no run`);
  }
  const path = folderOf(run, options);
  // Runs from other seeds share no trial, so their journals need not be read.
  const mayShare = (folder: string): boolean => tryManifest(folder)?.config.seed === run.config.seed;
  const earlier = (): string[] => (out || overwrite || merging ? [] : earlierRuns(nameFromPath(path)).filter(mayShare));
  return place(run, { path, reuse, earlier }, inputsOf(run), options);
}
