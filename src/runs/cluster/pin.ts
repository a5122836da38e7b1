// Shards may start days after they were submitted, so each plug-in's code is copied then. A shard runs the originals while they
// are as they were, since only there is everything found that they look for. After an edit it runs the copies.

import { copyFileSync, existsSync, mkdirSync, readdirSync, rmSync, symlinkSync } from "node:fs";
import { dirname, extname, join, relative, sep } from "node:path";
import { shellCommand } from "../../io/shell.ts";
import { LANGUAGES } from "../../plugins/foreign/languages.ts";
import type { Plugin } from "../../plugins/load.ts";

const CODE = /\.(py|m|[cm]?[jt]s)$/;
const isWithin = (folder: string, path: string): boolean => relative(folder, path).split(sep)[0] !== "..";

type Copied = [original: string, copy: string];

/** Code is copied. Data and packages are linked, so that they are found where the code looks for them. */
function mirror(from: string, to: string, sources: string[], home: string): Copied[] {
  mkdirSync(to, { recursive: true });
  const copied: Copied[] = [];
  for (const entry of readdirSync(from, { withFileTypes: true })) {
    const source = join(from, entry.name);
    const copy = join(to, entry.name);
    if (entry.isFile() && (CODE.test(entry.name) || sources.includes(source))) {
      copyFileSync(source, copy);
      copied.push([source, copy]);
    } else if (entry.isDirectory() && sources.some((file) => isWithin(source, file)))
      copied.push(...mirror(source, copy, sources, home));
    else if (!isWithin(source, home)) symlinkSync(source, copy);
  }
  return copied;
}

/** Node looks for these in every folder above a module. */
function linkFromAbove(root: string, to: string): void {
  for (const name of ["node_modules", "package.json"]) {
    let folder = root;
    while (!existsSync(join(folder, name)) && folder !== dirname(folder)) folder = dirname(folder);
    if (folder !== root && existsSync(join(folder, name))) symlinkSync(join(folder, name), join(to, name));
  }
}

/** Returns the folder that holds a plug-in and its helpers. */
function rootOf({ file, sources, interpreter }: Plugin): string {
  // Python and Octave find a helper that is neither beside them nor in the current folder by a path of their own.
  const isNear = (source: string): boolean =>
    !interpreter || [dirname(dirname(file)), process.cwd()].some((folder) => isWithin(folder, source));
  let root = dirname(file);
  while (!sources.filter(isNear).every((source) => isWithin(root, source))) root = dirname(root);
  return root;
}

/** Copies the plug-ins under `home`. Returns the lines of a script that go where they run, and put their flags in "$@". */
export function pinPlugins(plugins: Plugin[], home: string): string[] {
  const pinned = join(home, "plugins");
  const cwd = process.cwd();
  const use = (folder: string, files: string[]): string =>
    `cd ${shellCommand([folder])} && set -- ${shellCommand(files.flatMap((file) => ["--plugin", file]))} || exit 2`;
  // A plug-in may read its data by a relative path, and needs the interpreter that has its packages.
  const originals = use(
    cwd,
    plugins.map(({ file }) => file),
  );
  const interpreters = plugins.flatMap(({ file, description }) =>
    description ? [`export ${LANGUAGES[extname(file)]?.variable}=${shellCommand([description.program])}`] : [],
  );
  // A job may be submitted again from its own copies.
  if (plugins.some(({ file }) => isWithin(pinned, file))) return [...interpreters, originals];
  rmSync(pinned, { recursive: true, force: true });
  if (plugins.length === 0) return ["set --"];

  const found = [...new Set(plugins.map(rootOf))];
  const roots = found.filter((root) => !found.some((other) => other !== root && isWithin(other, root)));
  const copyOf = (path: string): string => {
    const k = roots.findIndex((root) => isWithin(root, path));
    return join(pinned, String(k + 1), relative(roots[k], path));
  };
  const sources = plugins.flatMap((plugin) => plugin.sources);
  const copied = roots.flatMap((root) => mirror(root, copyOf(root), sources, home));
  for (const root of roots) linkFromAbove(root, copyOf(root));
  // Octave looks in the current folder first, so it would find the edited files there.
  const hidesCopy = sources.some((file) => extname(file) === ".m" && dirname(file) === cwd);
  const copies = use(
    hidesCopy ? copyOf(cwd) : cwd,
    plugins.map(({ file }) => copyOf(file)),
  );
  const unchanged = copied.map((pair) => shellCommand(["cmp", "-s", ...pair])).join(" &&\n  ");
  return [...interpreters, `if ${unchanged}`, `then ${originals}`, `else ${copies}`, "fi"];
}
