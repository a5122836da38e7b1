// What a config needs from outside the package: plug-ins, and matrices in files.
import { basename, dirname } from "node:path";
import { InputError, type Note } from "../errors.ts";
import { BUNDLED, type ConfigFile, type Settings } from "../io/config/index.ts";
import { shellCommand } from "../io/shell.ts";
import { matrixRegistry } from "../operators/registry.ts";
import { activePlugins } from "../plugins/active.ts";
import { storedMatrix } from "../plugins/file-matrix.ts";
import { MANIFEST, type Manifest, tryManifest } from "../runner/manifest.ts";
import { solverRegistry } from "../solvers/registry.ts";

type FileEntry = { type: "file"; path: string };

export function matrixFiles({ matrix }: Settings): FileEntry[] {
  return ([matrix].flat() as Partial<FileEntry>[]).filter(
    (entry): entry is FileEntry => entry?.type === "file" && typeof entry.path === "string",
  );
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
export function requirePlugins(file: ConfigFile | undefined, settings: Settings): void {
  if (settings.plugin ?? settings.plugins)
    throw new InputError(
      `${file?.locate([settings.plugin ? "plugin" : "plugins"]) ?? "plugins"}: a config never loads code; give --plugin FILE`,
    );
  if (!file?.path || basename(file.path) !== MANIFEST) return;
  const known = { ...solverRegistry.entries, ...matrixRegistry.entries };
  const needed = namesIn(settings).filter((name) => typeof name === "string" && !Object.hasOwn(known, name));
  const missing =
    tryManifest(dirname(file.path))?.plugins?.filter(({ names }) => names.some((name) => needed.includes(name))) ?? [];
  if (missing.length > 0)
    throw new InputError(
      `${file.path} needs ${needed.join(" and ")} from a plug-in, and never loads code itself; give ${shellCommand(missing.flatMap((plugin) => ["--plugin", plugin.file]))}`,
    );
}

export function requireSamePlugins({ plugins = [], config }: Manifest): void {
  const used = plugins.filter(({ names }) => names.some((name) => namesIn(config).includes(name)));
  const changed = used.find(({ digest }) => !activePlugins().some((plugin) => plugin.digest === digest));
  if (changed)
    throw new InputError(
      `${changed.file} has changed since the shards were run; run them again, or give the plug-in as it was`,
    );
}

/** A matrix in a file brings its own N and M/N. They take the place of defaults, but not of what the user chose. */
export function sizeByMatrixFile(
  settings: Settings,
  takes: (key: string) => boolean,
  file: ConfigFile | undefined,
  chosen: (key: string) => boolean,
  note: Note,
): void {
  const [first] = matrixFiles(settings);
  if (!first) return;
  const { rows, cols } = storedMatrix(first.path).source;
  const mOverN = Number((rows / cols).toPrecision(8));
  const own = { n: cols, mOverN, cases: [0.1, 0.3].map((kOverM) => ({ kOverM, mOverN })) };
  const bundled = file?.path?.startsWith(BUNDLED);
  const open = Object.entries(own).filter(
    ([key]) => takes(key) && !chosen(key) && (bundled || settings[key] === undefined),
  );
  Object.assign(settings, Object.fromEntries(open));
  if (open.length > 0)
    note(`${basename(first.path)} is ${rows} x ${cols}, which sets ${open.map(([key]) => key).join(" and ")}`);
}
