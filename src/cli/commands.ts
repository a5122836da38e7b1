// Each command hands its request to jobs/, and prints what comes back. It returns the exit code.

import { join } from "node:path";
import { awaitStandardInput, STANDARD_INPUT } from "../io/bytes.ts";
import { suites } from "../paper/reproduce.ts";
import { loadPlugins } from "../plugins/load.ts";
import { type Registry, registryWith } from "../plugins/registry.ts";
import { mergeShards } from "../runs/cluster/merge.ts";
import { resolveJob } from "../runs/config/resolve.ts";
import { pathsIn } from "../runs/config/resolve-part.ts";
import type { JobOptions } from "../runs/run.ts";
import { type JobResult, runJob } from "../runs/start.ts";
import { EXIT } from "./exit.ts";
import { type Flags, optionsOf, requestOf } from "./flags.ts";
import { print, printJson } from "./print.ts";
import { ProgressDisplay } from "./progress.ts";
import { printResult } from "./results.ts";

async function runAndPrint(
  flags: Flags,
  start: (registry: Registry, options: JobOptions) => Promise<JobResult>,
): Promise<number> {
  const display = new ProgressDisplay(flags.quiet === true);
  try {
    const options = { ...optionsOf(flags), onNote: display.note, onProgress: display.update };
    const result = await start(registryWith(await loadPlugins(options.plugins)), options);
    display.stop();
    printResult(result, flags, display.note);
    return result.document.ok ? EXIT.done : EXIT.failed;
  } finally {
    display.stop();
  }
}

export async function runCommand(command: string, flags: Flags): Promise<number> {
  const piped = [flags.config, ...pathsIn(command, flags)].includes(STANDARD_INPUT);
  if (piped && flags.json) await awaitStandardInput();
  return runAndPrint(flags, (registry, options) =>
    runJob(resolveJob({ ...requestOf(command, flags), registry }, suites, options.onNote), options),
  );
}

export function mergeCommand(folders: string[], flags: Flags): Promise<number> {
  return runAndPrint(flags, (registry, options) => mergeShards(folders, suites, registry, options));
}

export async function reportCommand(folder: string, flags: Flags): Promise<number> {
  const { reportJob } = await import("../runs/folder/redraw.ts");
  const files = await reportJob(folder, suites, {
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
