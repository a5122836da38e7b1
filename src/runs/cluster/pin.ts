// Shards may start days after they were submitted. They run a copy of each plug-in as it was then.

import { copyFileSync, existsSync, mkdirSync, readdirSync, rmSync, symlinkSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import type { Plugin } from "../../plugins/load.ts";

const CODE = /\.(py|m|[cm]?[jt]s)$/;
const isWithin = (folder: string, path: string): boolean => relative(folder, path).split(sep)[0] !== "..";

/** Code is copied. Data and packages are linked, so that they are found where the code looks for them. */
function mirror(from: string, to: string, sources: string[], home: string): void {
  mkdirSync(to, { recursive: true });
  for (const entry of readdirSync(from, { withFileTypes: true })) {
    const source = join(from, entry.name);
    const copy = join(to, entry.name);
    if (entry.isFile() && (CODE.test(entry.name) || sources.includes(source))) copyFileSync(source, copy);
    else if (entry.isDirectory() && sources.some((file) => isWithin(source, file))) mirror(source, copy, sources, home);
    else if (!isWithin(source, home)) symlinkSync(source, copy);
  }
}

/** Node looks for these in every folder above a module. */
function linkFromAbove(root: string, to: string): void {
  for (const name of ["node_modules", "package.json"]) {
    let folder = root;
    while (!existsSync(join(folder, name)) && folder !== dirname(folder)) folder = dirname(folder);
    if (folder !== root && existsSync(join(folder, name))) symlinkSync(join(folder, name), join(to, name));
  }
}

/** Returns the path of each copy, under `home`. */
export function pinPlugins(plugins: Plugin[], home: string): string[] {
  const pinned = join(home, "plugins");
  // A job may be submitted again from its own copies.
  if (plugins.some(({ file }) => isWithin(pinned, file))) return plugins.map(({ file }) => file);
  rmSync(pinned, { recursive: true, force: true });
  return plugins.map(({ file, sources, interpreter }, k) => {
    let root = dirname(file);
    // Python and Octave find a helper elsewhere by a path of their own, which a copy would not be on.
    while (!interpreter && !sources.every((source) => isWithin(root, source))) root = dirname(root);
    const copy = join(pinned, String(k + 1));
    mirror(root, copy, sources, home);
    linkFromAbove(root, copy);
    return join(copy, relative(root, file));
  });
}
