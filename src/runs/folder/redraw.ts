// Redraws a finished job from its saved tables.

import { join } from "node:path";
import { InputError } from "../../base/errors.ts";
import { lookUp } from "../../base/validation.ts";
import { experiments } from "../../commands/registry.ts";
import { drawnFiles, PAGE } from "../../report/figures/registry.ts";
import { suiteOf } from "../config/resolve.ts";
import type { JobOptions, SavedParts, Suites } from "../run.ts";
import { drawRun } from "./draw.ts";
import { lockFolder } from "./lock.ts";
import { writeManifest } from "./manifest.ts";
import { protectStrangers } from "./ownership.ts";
import { SavedRun } from "./saved-run.ts";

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
