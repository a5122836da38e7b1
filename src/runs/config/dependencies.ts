// What a config needs from outside the package: plug-ins, and matrices and signals in files.
import { basename, dirname } from "node:path";
import { InputError } from "../../base/errors.ts";
import type { ConfigFile, Settings } from "../../io/config/index.ts";
import { shellCommand } from "../../io/shell.ts";
import { storedMatrix } from "../../plugins/file-matrix.ts";
import { storedSignal } from "../../plugins/file-signal.ts";
import { namesDefinedBy, type Registry } from "../../plugins/registry.ts";
import { MANIFEST, type Manifest, tryManifest } from "../folder/manifest.ts";

type FileEntry = { type: "file"; path: string };

/** The entries of a config's matrices and signal that name a file. */
export function dataFiles({ matrix, signal }: Settings): FileEntry[] {
  return ([matrix, signal].flat() as Partial<FileEntry>[]).filter(
    (entry): entry is FileEntry => entry?.type === "file" && typeof entry.path === "string",
  );
}

/** The digest of the numbers in each, by its path. */
export function dataDigests(settings: Settings): Record<string, string> | undefined {
  const digests = dataFiles(settings).map((entry) => [
    entry.path,
    (entry === settings.signal ? storedSignal({ ...entry, shape: settings.shape }) : storedMatrix(entry.path)).digest,
  ]);
  return digests.length > 0 ? Object.fromEntries(digests) : undefined;
}

/** The first of a stored run's matrix and signal files that is no longer as it was. */
export function changedFile({ config, digests = {} }: Manifest): string | undefined {
  const now = dataDigests(config) ?? {};
  return Object.keys(digests).find((path) => digests[path] !== now[path]);
}

/** The solvers, matrices, signals and channels that some settings name, in any of their forms. */
export function namesIn({ solvers, solver, matrix, signal, channel }: Settings): unknown[] {
  const entries = [
    typeof solvers === "string" ? solvers.split(",") : solvers,
    solver,
    matrix,
    signal,
    channel,
  ].flat() as ({ name?: string; type?: string } | undefined)[];
  return entries.map((entry) => entry?.name ?? entry?.type ?? entry);
}

/** A stored run knows which plug-ins it had, and asks for those that it needs. */
export function requirePlugins(file: ConfigFile | undefined, settings: Settings, registry: Registry): void {
  if (settings.plugin ?? settings.plugins)
    throw new InputError(
      `${file?.locate([settings.plugin ? "plugin" : "plugins"]) ?? "plugins"}: a config never loads code; give --plugin FILE`,
    );
  if (!file?.path || basename(file.path) !== MANIFEST) return;
  const known = namesDefinedBy(registry);
  const needed = namesIn(settings).filter((name) => typeof name === "string" && !known.includes(name));
  const missing =
    tryManifest(dirname(file.path))?.plugins?.filter(({ names }) => names.some((name) => needed.includes(name))) ?? [];
  if (missing.length > 0)
    throw new InputError(
      `${file.path} needs ${needed.join(" and ")} from a plug-in, and never loads code itself; give ${shellCommand(missing.flatMap((plugin) => ["--plugin", plugin.file]))}`,
    );
}

export function requireSamePlugins({ plugins = [], config }: Manifest, registry: Registry): void {
  const used = plugins.filter(({ names }) => names.some((name) => namesIn(config).includes(name)));
  const changed = used.find(({ digest }) => !registry.plugins.some((plugin) => plugin.digest === digest));
  if (changed)
    throw new InputError(
      `${changed.file} has changed since the shards were run; run them again, or give the plug-in as it was`,
    );
}
