// Redraws a finished run from its saved tables.

import { join } from "node:path";
import { InputError } from "../../base/errors.ts";
import { lookUp } from "../../base/validation.ts";
import { TYPESET_FILES } from "../../report/typeset.ts";
import type { Commands, SavedChildren } from "../command.ts";
import type { RunOptions } from "../run.ts";
import { drawRun } from "./draw.ts";
import { drawnFiles } from "./drawn-files.ts";
import { lockFolder } from "./lock.ts";
import { writeManifest } from "./manifest.ts";
import { refuseToOverwrite } from "./ownership.ts";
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

/** Returns the names of the files written. A child run that cannot be redrawn is kept as it is, with a warning. */
export function redrawRun(folder: string, commands: Commands, options: RunOptions): Promise<string[]> {
  const { overwrite, onNote, figures, style } = options;
  const run = new SavedRun(folder, style);
  const definition = lookUp(commands, run.manifest.command, "command");
  const { children, tables } = definition;
  const rewritten = children ? Object.keys(tables) : "table.csv" in tables ? TYPESET_FILES : [];
  const outputs = [...rewritten, ...drawnFiles(definition, figures, folder)];
  if (!overwrite) refuseToOverwrite(folder, outputs, run.manifest.files, "move it, or give --overwrite to replace it");
  if (!children) return redraw(run, (claim) => drawRun(definition, run, claim, figures, onNote));

  return redraw(run, async (claim) => {
    const saved: SavedChildren = new Map();
    for (const name of children.names(run.manifest.config)) {
      try {
        await redrawRun(join(folder, name), commands, options);
        saved.set(name, new SavedRun(join(folder, name)));
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        onNote?.(`warning: ${name} cannot be redrawn, so it is kept as it is: ${error.message}`);
        saved.set(name, undefined);
      }
    }
    outputs.forEach(claim);
    return children.summarise(folder, saved, true).files;
  });
}
