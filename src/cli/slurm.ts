import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { writeAtomically } from "../io/tables.ts";
import { slurmFolder, submit } from "../jobs/slurm/sbatch.ts";
import { checkFolder, type Destination, difference, RunFolder } from "../runner/folder.ts";
import type { Manifest } from "../runner/manifest.ts";
import { EXIT, type Flags } from "./flags.ts";
import { print, printJson } from "./output.ts";

/** `argumentsFor` gives the run's arguments from the path of its resolved config, which later edits cannot change. */
export function submitToSlurm(
  manifest: Manifest,
  destination: Destination,
  flags: Flags,
  argumentsFor: (config: string) => string[],
): number {
  const previous = checkFolder(destination, manifest, []);
  const replacing =
    destination.overwrite || (previous !== undefined && difference(manifest, previous, true) !== undefined);
  new RunFolder(destination, manifest, []).release();
  const home = slurmFolder(destination.path);
  mkdirSync(home, { recursive: true });
  const config = join(home, `${manifest.name.replace(`${manifest.command}-`, "")}.json`);
  writeAtomically(config, [`${JSON.stringify(manifest.config, null, 2)}\n`]);
  const jobs = submit({
    folder: destination.path,
    shards: flags.slurm ?? 1,
    program: [process.execPath, fileURLToPath(new URL("../../bin/amp-fd.js", import.meta.url))],
    runArguments: [...argumentsFor(config), ...(replacing ? ["--overwrite"] : [])],
    mergeArguments: flags.plots === false ? ["--no-plots"] : [],
    jobs: flags.jobs,
    sbatchOptions: flags.sbatch ?? [],
  });
  if (flags.json) printJson({ ok: true, command: manifest.command, out: destination.path, slurm: jobs });
  else
    print(
      `submitted job array ${jobs.array} and merge job ${jobs.merge}; the tables will appear in ${destination.path}, and the logs in ${home}`,
    );
  return EXIT.done;
}
