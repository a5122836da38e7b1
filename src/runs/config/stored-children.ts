// A child run goes on with the config in its own run.json, even if the bundled config has changed since.

import { join } from "node:path";
import { difference } from "../folder/difference.ts";
import { tryManifest } from "../folder/manifest.ts";
import type { Run } from "../run.ts";
import { type ResolveContext, resolveStoredRun } from "./resolve.ts";

/** Returns the run with its children as they are stored in the first of these folders that holds it. */
export async function withStoredChildren(run: Run, folders: string[], context: ResolveContext): Promise<Run> {
  const folder = folders.find((path) => {
    const stored = tryManifest(path);
    return stored && !difference(run.definition, run, stored, true);
  });
  if (!folder) return run;
  const asStored = (child: Run): Run | Promise<Run> => {
    const path = join(folder, child.name);
    const stored = tryManifest(path);
    if (!stored || !difference(child.definition, child, { ...stored, input: undefined }, true)) return child;
    // The parent's own keys still hold: it may have more trials, or its data may have moved.
    const keys = ["trials", ...(child.definition.fileKeys ?? [])].filter(
      (key) => run.config[key] && key in child.config,
    );
    context.tell?.(`${child.name} keeps the settings that it was begun with; --overwrite takes today's`);
    return resolveStoredRun(path, stored, context, Object.fromEntries(keys.map((key) => [key, child.config[key]])));
  };
  const children: Run[] = [];
  for (const child of run.children) children.push(await asStored(child));
  return { ...run, children };
}
