import { join } from "node:path";
import { z } from "zod";
import { experiments } from "../experiments/registry.ts";
import type { Settings } from "../io/config/index.ts";
import { type Job, resolveJob } from "../jobs/resolve.ts";
import { gatherShards } from "../jobs/shards.ts";
import { sum } from "../numerics/vector.ts";
import { chooseParts, partConfig, TRACK_PART } from "../paper/parts.ts";
import { repeatArguments } from "../report/command.ts";
import { checkFolder, type Destination, RunFolder } from "../runner/folder.ts";
import { type Manifest, readManifest } from "../runner/manifest.ts";
import { commaList, configFlags, EXIT, type Flags } from "./flags.ts";
import { wholeRun } from "./merge.ts";
import { formatDuration, formatTable, Notes, print, printJson, printShardDone } from "./output.ts";
import { destinationOf, forecast, manifestOf, perform } from "./perform.ts";
import { checkClusterFlags } from "./run.ts";
import { submitToSlurm } from "./slurm.ts";

interface Part {
  job: Job;
  manifest: Manifest;
  notes: Notes;
  mergeFrom?: string[];
}

const OUTPUTS = ["comparison.csv"];
const scales = z.enum(["quick", "standard", "paper"]);

function resolvePart(name: string, flags: Flags): Part {
  const config = partConfig(name, scales.parse(flags.scale));
  const command = String(config.settings.command);
  // A flag or a key reaches the parts that have it. One that none has is reported by the first.
  const has = (key: string, other = command): boolean => key in experiments[other].schema.shape;
  const keyOf = (assignment: string): string => assignment.split(/[.=[]/)[0];
  const set = flags.set?.filter(
    (assignment) => has(keyOf(assignment)) || !Object.keys(experiments).some((other) => has(keyOf(assignment), other)),
  );
  const own = Object.fromEntries(Object.entries(configFlags(flags)).filter(([key]) => has(key)));
  const notes = new Notes(flags);
  const solvers = flags.solvers === undefined ? undefined : commaList(flags.solvers);
  const job = { ...resolveJob({ command, config, set, flags: own, solvers }, notes.add), name };
  return { job, manifest: manifestOf(job, job.plan.input, flags), notes };
}

const within = (root: Destination, { job }: Part): Destination => ({ ...root, path: join(root.path, job.name) });

function dryRun(parts: Part[], root: Destination, flags: Flags): number {
  const forecasts = parts.map(({ job, manifest }) => ({ part: job.name, ...forecast(job, manifest, flags) }));
  const seconds = sum(forecasts.map((one) => one.seconds));
  if (flags.json) printJson({ ok: true, command: "reproduce", out: root.path, parts: forecasts, seconds });
  else
    print(
      `${formatTable(forecasts.map(({ part, trials, seconds }) => ({ part, trials, time: formatDuration(seconds) })))}\n\nabout ${formatDuration(seconds)} in all, into ${root.path}`,
    );
  return EXIT.done;
}

async function conductParts(parts: Part[], manifest: Manifest, flags: Flags): Promise<number> {
  const root = destinationOf(manifest, flags);
  checkFolder(root, manifest, OUTPUTS);
  for (const part of parts) checkFolder(within(root, part), part.manifest, Object.keys(part.job.experiment.tables));
  if (flags.dryRun) return dryRun(parts, root, flags);
  if (flags.slurm) return submitToSlurm(manifest, root, flags, () => repeatArguments(manifest));

  const folder = new RunFolder(root, manifest, OUTPUTS);
  try {
    for (const part of parts) {
      part.notes.tell(`running ${part.job.name}`);
      await perform(part.job, part.manifest, within(root, part), flags, part.notes, part.mergeFrom);
    }
    folder.update({ complete: true, files: [] });
    if (manifest.shard) {
      if (flags.json) printJson({ ok: true, command: "reproduce", out: root.path, shard: manifest.shard });
      else printShardDone(manifest.shard, root.path);
      return EXIT.done;
    }
    const { reportReproduction } = await import("../paper/report.ts");
    const { files, comparison } = reportReproduction(root.path, flags.plots !== false);
    folder.update({ files });
    const claims = comparison
      .filter(({ kind }) => kind === "claim")
      .map(({ source, verdict, subject }) => ({ source, verdict, claim: subject }));
    if (flags.json) printJson({ ok: true, command: "reproduce", out: root.path, tables: { comparison } });
    else
      print(
        `${claims.length > 0 ? `${formatTable(claims)}\n\n` : ""}wrote ${files.map((file) => join(root.path, file)).join(" and ")}`,
      );
    return EXIT.done;
  } finally {
    folder.release();
  }
}

export async function reproduceCommand(flags: Flags): Promise<number> {
  checkClusterFlags(flags);
  const names = chooseParts(flags.only?.flatMap(commaList));
  const parts = names.map((name) => resolvePart(name, flags));
  const { data, positions } = parts.find(({ job }) => job.name === TRACK_PART)?.job.config ?? {};
  const config: Settings = {
    scale: flags.scale,
    only: flags.only && names,
    set: flags.set,
    solvers: flags.solvers,
    ...configFlags(flags),
    data,
    positions,
  };
  return conductParts(
    parts,
    manifestOf({ command: "reproduce", name: `reproduce-${flags.scale}`, config }, undefined, flags),
    flags,
  );
}

export function mergeReproduction(folders: string[], shard: Manifest, flags: Flags): Promise<number> {
  const parts = chooseParts(shard.config.only as string[] | undefined).map((name): Part => {
    const { folders: mergeFrom } = gatherShards(folders.map((folder) => join(folder, name)));
    const notes = new Notes(flags);
    const { job, manifest } = wholeRun(mergeFrom[0], readManifest(mergeFrom[0]), notes);
    return { job: { ...job, name }, manifest, notes, mergeFrom };
  });
  return conductParts(parts, { ...shard, shard: undefined, complete: false }, flags);
}
