// Redraws a finished job from its saved tables.

import { join } from "node:path";
import { experiments } from "../experiments/registry.ts";
import { drawRun } from "../report/draw.ts";
import { drawnFiles, PAGE } from "../report/figures/registry.ts";
import { SavedRun } from "../report/saved-run.ts";
import { lockFolder } from "../runner/lock.ts";
import { hasManifest, writeManifest } from "../runner/manifest.ts";
import { protectStrangers } from "../runner/ownership.ts";
import { lookUp } from "../validation.ts";
import type { JobOptions, Suites } from "./job.ts";
import { suiteOf } from "./resolve.ts";

type Draw = (claim: (name: string) => void) => Promise<string[]>;

async function redraw({ folder, manifest }: SavedRun, draw: Draw): Promise<string[]> {
  const release = lockFolder(folder);
  const files = new Set(manifest.files);
  try {
    return await draw((name) => writeManifest(folder, { ...manifest, files: [...files.add(name)] }));
  } finally {
    release();
  }
}

/** Returns the names of the files written. */
export function reportJob(folder: string, suites: Suites, { overwrite }: JobOptions): Promise<string[]> {
  const run = new SavedRun(folder);
  const { command, config } = run.manifest;
  const suite = suiteOf(suites, command);
  const names = suite?.partNames(config).filter((name) => hasManifest(join(folder, name))) ?? [];
  const parts = new Map(names.map((name) => [name, new SavedRun(join(folder, name))]));
  const outputsOf = ({ manifest }: SavedRun): string[] =>
    suiteOf(suites, manifest.command)
      ? [...Object.keys(suites[manifest.command].tables), PAGE]
      : drawnFiles(manifest.command, lookUp(experiments, manifest.command, "command").tables);
  for (const one of overwrite ? [] : [run, ...parts.values()])
    protectStrangers(one.folder, outputsOf(one), one.manifest.files, "move it, or give --overwrite to replace it");

  if (!suite) return redraw(run, (claim) => drawRun(run, claim));
  return redraw(run, async (claim) => {
    for (const part of parts.values()) await redraw(part, (claimInPart) => drawRun(part, claimInPart));
    outputsOf(run).forEach(claim);
    const redrawn = new Map([...parts].map(([name, part]) => [name, new SavedRun(part.folder)]));
    return suite.summarise(folder, redrawn, true).files;
  });
}
