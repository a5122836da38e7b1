// Runs each command, prints what comes back, and returns the exit code.

import { join } from "node:path";
import * as commands from "../commands/registry.ts";
import { loadPlugins } from "../plugins/load.ts";
import { registryWith } from "../plugins/registry.ts";
import { mergeShards } from "../runs/cluster/merge.ts";
import { type ResolveContext, resolveRun } from "../runs/config/resolve.ts";
import type { CommandLine } from "../runs/flags.ts";
import type { RunOptions } from "../runs/run.ts";
import { type Printable, startRun } from "../runs/start.ts";
import { EXIT } from "./exit.ts";
import { configOf, type Flags, optionsOf, overridesOf } from "./flags.ts";
import { print, printJson } from "./print.ts";
import { ProgressDisplay } from "./progress.ts";
import { printResult } from "./results.ts";

async function runAndPrint(
  flags: Flags,
  start: (context: ResolveContext, options: RunOptions) => Promise<Printable>,
): Promise<number> {
  const display = new ProgressDisplay(flags.quiet === true);
  try {
    const options = { ...optionsOf(flags), onNote: display.note, onProgress: display.update };
    const registry = registryWith(await loadPlugins(options.plugins));
    const result = await start({ commands, registry, tell: display.note }, options);
    display.stop();
    printResult(result, flags, display.note);
    return result.document.ok ? EXIT.done : EXIT.failed;
  } finally {
    display.stop();
  }
}

export function runCommand(name: string, line: CommandLine, flags: Flags): Promise<number> {
  return runAndPrint(flags, async (context, options) => {
    const run = await resolveRun(name, configOf(name, line, flags), overridesOf(line, flags), context);
    return startRun(run, commands, options);
  });
}

export function mergeCommand(folders: string[], flags: Flags): Promise<number> {
  return runAndPrint(flags, (context, options) => mergeShards(folders, context, options));
}

export async function reportCommand(folder: string, flags: Flags): Promise<number> {
  const { redrawRun } = await import("../runs/folder/redraw.ts");
  const files = await redrawRun(folder, commands, {
    overwrite: flags.overwrite,
    figures: flags.figures,
    style: optionsOf(flags).style,
    onNote: new ProgressDisplay(flags.quiet === true).note,
  });
  if (flags.json) printJson({ ok: true, command: "report", out: folder, files });
  else print(files.map((file) => join(folder, file)).join("\n"));
  return EXIT.done;
}

export async function exportCommand(folder: string, flags: Flags): Promise<number> {
  const { exportTrial } = await import("../simulation/export.ts");
  const options = { ...optionsOf(flags), onNote: new ProgressDisplay(flags.quiet === true).note };
  const registry = registryWith(await loadPlugins(options.plugins));
  const { out, files } = await exportTrial(folder, Number(flags.row), registry, options);
  if (flags.json) printJson({ ok: true, command: "export", out, files });
  else print(files.map((file) => join(out, file)).join("\n"));
  return EXIT.done;
}
