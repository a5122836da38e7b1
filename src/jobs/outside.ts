// What a config needs from outside the package: plug-ins, and matrices and signals in files.
import { basename, dirname } from "node:path";
import { InputError, type Note } from "../errors.ts";
import { BUNDLED, type ConfigFile, type Settings } from "../io/config/index.ts";
import { shellCommand } from "../io/shell.ts";
import { storedMatrix } from "../plugins/file-matrix.ts";
import { isFileSignal, storedSignal } from "../plugins/file-signal.ts";
import type { Registry } from "../plugins/registry.ts";
import { MANIFEST, type Manifest, tryManifest } from "../runner/manifest.ts";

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
    (entry === settings.signal ? storedSignal : storedMatrix)(entry.path).digest,
  ]);
  return digests.length > 0 ? Object.fromEntries(digests) : undefined;
}

/** The first of a stored run's matrix and signal files that is no longer as it was. */
export function changedFile({ config, digests = {} }: Manifest): string | undefined {
  const now = dataDigests(config) ?? {};
  return Object.keys(digests).find((path) => digests[path] !== now[path]);
}

/** The solvers and matrices that some settings name, in any of their forms. */
function namesIn({ solvers, solver, matrix }: Settings): unknown[] {
  const entries = [typeof solvers === "string" ? solvers.split(",") : solvers, solver, matrix].flat() as (
    | { name?: string; type?: string }
    | undefined
  )[];
  return entries.map((entry) => entry?.name ?? entry?.type ?? entry);
}

/** A stored run knows which plug-ins it had, and asks for those that it needs. */
export function requirePlugins(
  file: ConfigFile | undefined,
  settings: Settings,
  { solvers, matrices }: Registry,
): void {
  if (settings.plugin ?? settings.plugins)
    throw new InputError(
      `${file?.locate([settings.plugin ? "plugin" : "plugins"]) ?? "plugins"}: a config never loads code; give --plugin FILE`,
    );
  if (!file?.path || basename(file.path) !== MANIFEST) return;
  const known = { ...solvers, ...matrices };
  const needed = namesIn(settings).filter((name) => typeof name === "string" && !Object.hasOwn(known, name));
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

/** What the files that a config names say of its size. */
function sizesOfFiles(settings: Settings): { said: string; own: Settings } | undefined {
  const { signal } = settings;
  const [matrix] = dataFiles({ matrix: settings.matrix });
  const fixed = isFileSignal(signal) ? signal : undefined;
  if (matrix) {
    const { rows, cols } = storedMatrix(matrix.path).source;
    const mOverN = Number((rows / cols).toPrecision(8));
    const cases = fixed ? [{ mOverN }] : [0.1, 0.3].map((kOverM) => ({ kOverM, mOverN }));
    return { said: `${basename(matrix.path)} is ${rows} x ${cols}`, own: { n: cols, mOverN, cases } };
  }
  if (!fixed) return undefined;
  const { x, jumps } = storedSignal(fixed.path);
  const cases = [0.1, 0.3, 0.5].map((mOverN) => ({ mOverN }));
  return { said: `${basename(fixed.path)} has ${x.length} entries and ${jumps} jumps`, own: { n: x.length, cases } };
}

/** A matrix or signal in a file brings its own size. That takes the place of defaults, but not of what the user chose. */
export function sizeByFiles(
  settings: Settings,
  takes: (key: string) => boolean,
  file: ConfigFile | undefined,
  chosen: (key: string) => boolean,
  note: Note,
): void {
  const sizes = sizesOfFiles(settings);
  if (!sizes) return;
  const bundled = file?.path?.startsWith(BUNDLED);
  const open = Object.entries(sizes.own).filter(
    ([key]) => takes(key) && !chosen(key) && (bundled || settings[key] === undefined),
  );
  Object.assign(settings, Object.fromEntries(open));
  if (open.length > 0) note(`${sizes.said}, which sets ${open.map(([key]) => key).join(" and ")}`);
}
