// Redraws a finished job from its saved tables.

import { join } from "node:path";
import { InputError } from "../base/errors.ts";
import { lookUp } from "../base/validation.ts";
import { experiments } from "../experiments/registry.ts";
import { drawRun } from "../report/draw.ts";
import { drawnFiles, PAGE } from "../report/figures/registry.ts";
import { SavedRun } from "../report/saved-run.ts";
import { lockFolder } from "../runner/lock.ts";
import { writeManifest } from "../runner/manifest.ts";
import { protectStrangers } from "../runner/ownership.ts";
import type { JobOptions, SavedParts, Suites } from "./job.ts";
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

/** Returns the names of the files written. A part that cannot be redrawn is kept as it is, with a warning. */
export function reportJob(
  folder: string,
  suites: Suites,
  { overwrite, onNote, figures, style }: JobOptions,
): Promise<string[]> {
  const protect = (run: SavedRun, outputs: string[]): void => {
    if (!overwrite)
      protectStrangers(run.folder, outputs, run.manifest.files, "move it, or give --overwrite to replace it");
  };
  const redrawPart = (run: SavedRun): Promise<string[]> => {
    const { command } = run.manifest;
    protect(run, drawnFiles(command, lookUp(experiments, command, "command").tables, figures, run.folder));
    return redraw(run, (claim) => drawRun(run, claim, figures, onNote));
  };

  const whole = new SavedRun(folder, style);
  const suite = suiteOf(suites, whole.manifest.command);
  if (!suite) return redrawPart(whole);
  const outputs = [...Object.keys(suite.tables), PAGE];
  protect(whole, outputs);
  return redraw(whole, async (claim) => {
    const parts: SavedParts = new Map();
    for (const name of suite.partNames(whole.manifest.config)) {
      try {
        await redrawPart(new SavedRun(join(folder, name), style));
        parts.set(name, new SavedRun(join(folder, name)));
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        onNote?.(`warning: ${name} cannot be redrawn, so it is kept as it is: ${error.message}`);
        parts.set(name, undefined);
      }
    }
    outputs.forEach(claim);
    return suite.summarise(folder, parts, true).files;
  });
}
