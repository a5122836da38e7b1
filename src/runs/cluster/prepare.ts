// Readies a run's folder for a new set of shards. Done once, at submission, so that a requeued shard loses nothing.

import { existsSync, readdirSync, rmdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { InputError, type Note } from "../../base/errors.ts";
import { canonical } from "../execute/task.ts";
import { difference } from "../folder/difference.ts";
import { RunFolder, SHARDS } from "../folder/folder.ts";
import { hasJournal, JOURNAL, Journal, readJournal } from "../folder/journal.ts";
import { lockFolder } from "../folder/lock.ts";
import { hasManifest, MANIFEST, readManifest, tryManifest } from "../folder/manifest.ts";
import type { Placement } from "../folder/placement.ts";

const subfolders = (folder: string): string[] =>
  existsSync(folder)
    ? readdirSync(folder, { withFileTypes: true })
        .filter((entry) => entry.isDirectory())
        .map(({ name }) => join(folder, name))
    : [];

/** The shards of earlier submissions. Throws if they may not make way. */
export function earlierShards(root: Placement): string[] {
  const folders = subfolders(join(root.path, SHARDS)).filter((folder) => tryManifest(folder)?.shard);
  for (const folder of folders) {
    const conflict = difference(root.run.definition, root.manifest, readManifest(folder), true);
    if (conflict && !root.defaultName && !root.overwrite && !hasManifest(root.path))
      throw new InputError(
        `${folder} holds a shard of another run: ${conflict}; give another --out, or --overwrite to replace it`,
      );
    lockFolder(folder)();
  }
  return folders;
}

/** Removes what a shard wrote, and its folder if that leaves it empty. */
function removeShard(folder: string): void {
  for (const part of subfolders(folder)) if (tryManifest(part)?.shard) removeShard(part);
  if (hasJournal(folder)) rmSync(join(folder, JOURNAL));
  rmSync(join(folder, MANIFEST));
  if (readdirSync(folder).length === 0) rmdirSync(folder);
}

/** Copies results into a folder's journal. A shard's result replaces the folder's own, which that shard has checked or run again. */
function gather(into: string, shards: string[], others: string[]): void {
  const journal = new Journal(into);
  try {
    for (const source of [...shards, ...others]) {
      for (const [key, entry] of readJournal(source).entries) {
        const own = journal.entries.get(key);
        if (!own || (shards.includes(source) && canonical(own) !== canonical(entry))) journal.record(key, entry);
      }
    }
  } finally {
    journal.close();
  }
}

/** Moves every finished trial into the journals of the run's own folder, where shards of any number find it. */
export function prepareFolder(root: Placement, shards: string[], tell?: Note): void {
  const whileOpen = (placement: Placement, work: () => void): void => {
    const folder = new RunFolder(placement, tell);
    try {
      work();
    } finally {
      folder.release();
    }
  };
  const kept = root.overwrite ? [] : shards;
  whileOpen(root, () => {
    if (root.children.length === 0) gather(root.path, kept, [...root.reuse, ...root.earlier()]);
    for (const child of root.children) {
      const sources = kept.map((shard) => join(shard, child.run.name));
      whileOpen(child, () => gather(child.path, sources, [...child.reuse, ...child.earlier()]));
    }
    shards.forEach(removeShard);
  });
}
