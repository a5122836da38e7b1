import { stringify } from "yaml";
import { InputError } from "../errors.ts";
import { BUNDLED } from "../io/config/index.ts";
import { type Job, resolveJob } from "../jobs/resolve.ts";
import { checkFolder } from "../runner/folder.ts";
import type { Manifest } from "../runner/manifest.ts";
import { commaList, configFlags, EXIT, type Flags } from "./flags.ts";
import { complain, formatDuration, formatTable, Notes, print, printJson, printShardDone } from "./output.ts";
import { destinationOf, forecast, manifestOf, type Performed, perform } from "./perform.ts";
import { submitToSlurm } from "./slurm.ts";
import { textPlot } from "./text-plot.ts";

/** The commands that have nothing to run without the user's files. */
const NEEDS: Record<string, [keys: string[], usage: string]> = {
  segment: [["data"], "segment needs a track: amp-fd segment FILE"],
  recover: [["matrix", "measurements"], "recover needs --matrix FILE and --measurements FILE"],
};

function present(
  job: Job,
  { shard }: Manifest,
  out: string,
  { outcome, checks }: Performed,
  flags: Flags,
  notes: Notes,
): number {
  const failures = [
    ...(outcome?.failure ? [outcome.failure] : []),
    ...checks.filter(({ met }) => !met).map(({ message }) => `expectation missed: ${message}`),
  ];
  if (flags.json) {
    const short = Object.entries(outcome?.tables ?? {}).filter(([file]) => !job.experiment.tables[file].bulky);
    const tables = Object.fromEntries(short.map(([file, rows]) => [file.replace(/\.\w+$/, ""), [...rows]]));
    printJson({
      ok: failures.length === 0,
      command: job.command,
      out,
      shard,
      tables,
      expectations: checks,
      notes: notes.all,
      failures,
    });
  } else if (outcome) {
    print(formatTable(outcome.summary));
    const plot = process.stdout.isTTY && flags.plots !== false ? textPlot(job.command, outcome.tables) : undefined;
    if (plot) print(`\n${plot}`);
    for (const { met, message } of checks) if (met) print(`expectation met: ${message}`);
    notes.tell(`wrote ${out}${flags.plots === false ? "" : "; open index.html there for the figures"}`);
  } else if (shard) {
    printShardDone(shard, out);
  }
  for (const failure of failures) complain(failure);
  return failures.length > 0 ? EXIT.failed : EXIT.done;
}

/** Does with a resolved job what the flags ask. */
export async function conduct(
  job: Job,
  manifest: Manifest,
  flags: Flags,
  notes: Notes,
  mergeFrom?: string[],
): Promise<number> {
  const destination = destinationOf(manifest, flags);
  checkFolder(destination, manifest, Object.keys(job.experiment.tables));
  if (flags.dryRun) {
    const { seconds, ...size } = forecast(job, manifest, flags);
    if (flags.json)
      printJson({ ok: true, command: job.command, out: destination.path, config: job.config, ...size, seconds });
    else
      print(
        `${stringify(job.config, { collectionStyle: "block", aliasDuplicateObjects: false })}\n# ${size.trials} trials on ${size.workers} workers of ${size.megabytesPerWorker} MB: about ${formatDuration(seconds)}, into ${destination.path}`,
      );
    return EXIT.done;
  }
  if (flags.slurm) return submitToSlurm(manifest, destination, flags, (config) => [job.command, "--config", config]);
  return present(
    job,
    manifest,
    destination.path,
    await perform(job, manifest, destination, flags, notes, mergeFrom),
    flags,
    notes,
  );
}

export function checkClusterFlags(flags: Flags): void {
  if (flags.sbatch?.length && !flags.slurm) throw new InputError("--sbatch goes with --slurm N");
  if ((flags.slurm || flags.shard) && flags.data === "-")
    throw new InputError("shards and their merge each read the data, so it must be a file, not standard input");
}

export async function runCommand(command: string, flags: Flags): Promise<number> {
  checkClusterFlags(flags);
  const [needed, usage] = NEEDS[command] ?? [];
  if (!flags.config && !flags.set && needed?.some((key) => flags[key] === undefined)) throw new InputError(usage);
  const notes = new Notes(flags);
  const config = flags.config ?? (needed ? undefined : `${BUNDLED}/${command}.yaml`);
  const job = resolveJob(
    {
      command,
      config,
      set: flags.set,
      flags: configFlags(flags),
      solvers: flags.solvers === undefined ? undefined : commaList(flags.solvers),
    },
    notes.add,
  );
  return conduct(job, manifestOf(job, job.plan.input, flags), flags, notes);
}
