// Redraws a finished run from its saved tables.

import { join } from "node:path";
import { InputError } from "../../base/errors.ts";
import { lookUp } from "../../base/validation.ts";
import { tableBytes } from "../../io/tables.ts";
import { USUAL_FORMATS } from "../../report/formats.ts";
import { TYPESET_FILES } from "../../report/typeset.ts";
import type { Commands, SavedChildren } from "../command.ts";
import type { RunOptions } from "../run.ts";
import { drawRun } from "./draw.ts";
import { drawnFiles, PAGE } from "./drawn-files.ts";
import { refuseToOverwrite } from "./ownership.ts";
import { RunFiles } from "./run-files.ts";
import { SavedRun } from "./saved-run.ts";

/** Whether a run would not by itself make this file as `report` now does. */
function isCustom(name: string, { style }: SavedRun): boolean {
  if (TYPESET_FILES.includes(name)) return Object.keys(style?.names ?? {}).length > 0;
  if (name === PAGE || name.endsWith(".csv")) return false;
  return style !== undefined || !USUAL_FORMATS.some((format) => name.endsWith(`.${format}`));
}

/** A child run that cannot be redrawn is kept as it is, with a warning. */
async function redrawChildren(
  folder: string,
  names: string[],
  commands: Commands,
  options: RunOptions,
): Promise<SavedChildren> {
  const saved: SavedChildren = new Map();
  for (const name of names) {
    try {
      await redrawRun(join(folder, name), commands, options);
      saved.set(name, new SavedRun(join(folder, name)));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      options.onNote?.(`warning: ${name} cannot be redrawn, so it is kept as it is: ${error.message}`);
      saved.set(name, undefined);
    }
  }
  return saved;
}

/** Returns the names of the files written. */
export function redrawRun(folder: string, commands: Commands, options: RunOptions): Promise<string[]> {
  const { overwrite, onNote, figures, style } = options;
  return RunFiles.open(folder, options, async (files) => {
    const run = new SavedRun(folder, style);
    const definition = lookUp(commands, run.manifest.command, "command");
    const { children, tables } = definition;
    const rewritten = children ? Object.keys(tables) : definition.isTypeset ? TYPESET_FILES : [];
    const outputs = [...rewritten, ...drawnFiles(definition, figures, folder)];
    if (!overwrite)
      refuseToOverwrite(folder, outputs, run.manifest.files, "move it, or give --overwrite to replace it");

    const written: string[] = [];
    const write = (name: string, contents: string | Uint8Array): void => {
      files.forgetReported(name);
      files.write(name, contents, { isReported: isCustom(name, run) });
      written.push(name);
    };
    if (children) {
      const saved = await redrawChildren(folder, children.names(run.manifest.config), commands, options);
      const whole = children.summarise(folder, saved);
      for (const [file, rows] of Object.entries(whole.tables)) write(file, tableBytes(tables[file], rows));
      write(PAGE, whole.page(run.manifest));
    } else await drawRun(definition, run, write, figures, onNote);
    return written;
  });
}
