// Decides where a run and its children go, and what their run.json will say.

import { existsSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../../base/errors.ts";
import { splitSource } from "../../io/arrays/index.ts";
import { TYPESET_FILES } from "../../report/typeset.ts";
import { pathsIn } from "../command.ts";
import { dataDigests, dataFiles } from "../config/dependencies.ts";
import type { Plan } from "../plan.ts";
import type { Run, RunOptions } from "../run.ts";
import { drawnFiles } from "./drawn-files.ts";
import { checkFolder, type Placement } from "./folder.ts";
import { JOURNAL } from "./journal.ts";
import { MANIFEST, newManifest } from "./manifest.ts";
import type { Input } from "./ownership.ts";

export function folderOf({ name }: Run, { out, shard }: RunOptions): string {
  return out ?? `results/local/${name}${shard ? `/shards/${shard.index}-of-${shard.count}` : ""}`;
}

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

function place(run: Run, path: string, reuse: string[], inputs: Input[], options: RunOptions): Placement {
  const { out, shard, plots = true, overwrite = false, figures } = options;
  const { definition, plan, config } = run;
  const tables = { ...definition.tables, ...plan.moreTables };
  const results = [
    ...Object.keys(tables),
    ...("table.csv" in tables ? TYPESET_FILES : []),
    ...(plots ? drawnFiles(definition, figures, path) : []),
  ];
  const placeChild = (child: Run): Placement => {
    const inside = (folder: string): string => join(folder, child.name);
    return place(child, inside(path), reuse.map(inside), inputs, options);
  };
  return {
    run,
    path,
    manifest: {
      ...newManifest({ ...run, input: plan.input, shard }),
      digests: dataDigests(config),
      drawnJumps: plan.drawnJumps ?? (config.signal as { jumps?: Plan["drawnJumps"] } | undefined)?.jumps,
    },
    tables,
    outputs: [...(shard ? [] : results), ...(plan.taskName || definition.children ? [] : [JOURNAL])],
    inputs,
    reuse,
    chosen: out !== undefined,
    overwrite,
    children: run.children.map(placeChild),
  };
}

/** Throws if a folder may not take what is meant for it. Nothing is written. */
export function placeRun(run: Run, options: RunOptions): Placement {
  const { reuse = [] } = options;
  for (const folder of reuse) {
    if (!existsSync(folder)) throw new InputError(`${folder}: no such folder`);
    if (![MANIFEST, JOURNAL].some((file) => existsSync(join(folder, file))))
      throw new InputError(`--reuse ${folder} would have no effect: it holds no run`);
  }
  const placement = place(run, folderOf(run, options), reuse, inputsOf(run), options);
  for (const one of [placement, ...placement.children]) checkFolder(one);
  return placement;
}
