// run.json: what a folder holds, and what made it.

import { existsSync, readFileSync } from "node:fs";
import { cpus } from "node:os";
import { join } from "node:path";
import { z } from "zod";
import { InputError } from "../../base/errors.ts";
import { validate } from "../../base/validation.ts";
import { inFile, writeAtomically } from "../../io/bytes.ts";
import type { Settings } from "../../io/config/index.ts";
import { namesDefinedBy, type Registry } from "../../plugins/registry.ts";
import { machineLimits } from "../execute/machine.ts";
import { migrateManifest, type StoredManifest } from "../migrate.ts";
import { THIS_BUILD } from "./build.ts";

export const MANIFEST = "run.json";
/** The subfolder of a run that is under way beside a finished one. It has that run's run.json, and its tables until all are written. */
export const NEXT = ".next-run";
const FORMAT_VERSION = 1;

const fileNames = z.array(z.string().regex(/^[\p{L}\p{N}_+-][\p{L}\p{N}_.+-]*\.\w+$/u));

const manifestSchema = z.object({
  formatVersion: z.literal(FORMAT_VERSION),
  /** The build that last wrote here. */
  version: z.string(),
  numerics: z.string(),
  /** The builds that made the trials behind the tables. */
  madeBy: z.array(z.object({ version: z.string(), numerics: z.string(), trials: z.int() })).optional(),
  /** How many withdrawals the journal had when the tables were made. */
  withdrawals: z.int().optional(),
  command: z.string(),
  name: z.string().regex(/^[^/\\]+$/),
  config: z.record(z.string(), z.unknown()),
  /** A digest of the user's data, for commands that read some. */
  input: z.string().optional(),
  /** The digest of each file that holds a matrix or a signal. */
  digests: z.record(z.string(), z.string()).optional(),
  /** How each trial's jumps were drawn, which a search does otherwise than `signal` says. */
  drawnJumps: z.enum(["binomial", "exact"]).optional(),
  /** The plug-ins that were given. They are recorded to be asked for, and never loaded from here. */
  plugins: z
    .array(
      z.object({
        file: z.string(),
        digest: z.string(),
        names: z.array(z.string()),
        interpreter: z.object({ language: z.string(), path: z.string(), version: z.string() }).optional(),
      }),
    )
    .optional(),
  shard: z.object({ index: z.int(), count: z.int() }).optional(),
  hardware: z.record(z.string(), z.union([z.string(), z.number()])),
  complete: z.boolean(),
  /** What a reader of the results should know. */
  notes: z.array(z.string()),
  /** The tables and figures written, which the next run in this folder replaces. */
  files: fileNames,
  /** The digest of each as it was written, which shows whether it has been edited since. */
  written: z.record(z.string(), z.string()).optional(),
  /** The figures that `report` made in another format or style than a run does. */
  reported: fileNames.optional(),
  /** The figures that show earlier tables. */
  outdated: fileNames.optional(),
});

export type Manifest = z.output<typeof manifestSchema>;
export type RunIdentity = Pick<Manifest, "command" | "name" | "config" | "input" | "shard">;

export function newManifest({
  command,
  name,
  config,
  input,
  shard,
  registry,
}: RunIdentity & { registry: Registry }): Manifest {
  const plugins = registry.plugins.map((plugin) => ({
    file: plugin.file,
    digest: plugin.digest,
    names: namesDefinedBy(plugin),
    interpreter: plugin.interpreter,
  }));
  const { cores, memory } = machineLimits();
  const hardware = {
    cpu: cpus()[0]?.model ?? "unknown",
    cores,
    memoryGiB: Math.round(memory / 2 ** 30),
    platform: `${process.platform} ${process.arch}`,
    node: process.version,
  };
  return {
    formatVersion: FORMAT_VERSION,
    ...THIS_BUILD,
    command,
    name,
    config,
    input,
    plugins: plugins.length > 0 ? plugins : undefined,
    shard,
    hardware,
    complete: false,
    notes: [],
    files: [],
  };
}

export function hasManifest(folder: string): boolean {
  return existsSync(join(folder, MANIFEST));
}

/** Migrates the contents of a run.json. Throws if a newer release wrote it in a format that this one does not know. */
function migrated(contents: Settings): StoredManifest {
  if (Number(contents.formatVersion) > FORMAT_VERSION)
    throw new InputError(`it has format ${contents.formatVersion}, from a newer amp-fd; upgrade to open it`);
  return migrateManifest(contents);
}

/** Returns the config that the contents of a run.json record. */
export function configIn(contents: Settings): Settings {
  const { command, config } = migrated(contents);
  if (typeof config !== "object") throw new InputError("it has a formatVersion, as a run.json has, but no config");
  return { command, ...config };
}

export function readManifest(folder: string): Manifest {
  if (!hasManifest(folder)) throw new InputError(`${folder} is not a run folder: it has no ${MANIFEST}`);
  const path = join(folder, MANIFEST);
  return inFile(path, () => {
    const text = readFileSync(path, "utf8");
    let found: Settings | null;
    try {
      found = JSON.parse(text);
    } catch {
      throw new InputError("it is not valid JSON");
    }
    return validate(manifestSchema, migrated({ ...found }), () => "");
  });
}

export function readFinished(folder: string): Manifest {
  const manifest = readManifest(folder);
  if (manifest.shard)
    throw new InputError(`${folder} is one shard, with no tables yet; join the shards with amp-fd merge`);
  if (!manifest.complete) throw new InputError(`${folder} is unfinished; run its command again to resume`);
  return manifest;
}

/** Returns the manifest of a folder that may hold anything, or nothing if it has none that can be read. */
export function tryManifest(folder: string): Manifest | undefined {
  try {
    return readManifest(folder);
  } catch {
    return undefined;
  }
}

/** Returns the run that last began in a folder, whether or not it has finished. */
export const latestManifest = (folder: string): Manifest | undefined =>
  tryManifest(join(folder, NEXT)) ?? tryManifest(folder);

export function writeManifest(folder: string, { reported, outdated, ...rest }: Manifest): void {
  const manifest = { ...rest, ...(reported?.length && { reported }), ...(outdated?.length && { outdated }) };
  writeAtomically(join(folder, MANIFEST), `${JSON.stringify(manifestSchema.parse(manifest), null, 2)}\n`);
}
