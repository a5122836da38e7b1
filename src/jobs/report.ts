// Redraws a finished job from its saved tables.

import { join } from "node:path";
import { drawRun } from "../report/draw.ts";
import { SavedRun } from "../report/saved-run.ts";
import { lockFolder } from "../runner/lock.ts";
import { hasManifest, writeManifest } from "../runner/manifest.ts";
import type { Suites } from "./job.ts";
import { suiteOf } from "./resolve.ts";

async function redraw(run: SavedRun, draw: () => Promise<string[]>): Promise<string[]> {
  const { folder, manifest } = run;
  const release = lockFolder(folder);
  try {
    const files = await draw();
    writeManifest(folder, { ...manifest, files: [...new Set([...manifest.files, ...files])] });
    return files;
  } finally {
    release();
  }
}

/** Returns the names of the files written. */
export function reportJob(folder: string, suites: Suites): Promise<string[]> {
  const run = new SavedRun(folder);
  const suite = suiteOf(suites, run.manifest.command);
  if (!suite) return redraw(run, () => drawRun(run));
  return redraw(run, async () => {
    const names = suite.partNames(run.manifest.config).filter((name) => hasManifest(join(folder, name)));
    const parts = new Map(names.map((name) => [name, new SavedRun(join(folder, name))]));
    for (const part of parts.values()) await redraw(part, () => drawRun(part));
    return suite.summarise(folder, parts, true).files;
  });
}
