// Readies a run's folder for a new set of shards. Done once, at submission, so that a requeued shard loses nothing.

import { existsSync, readdirSync, rmdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { InputError, type Note } from "../../base/errors.ts";
import { canonical } from "../execute/task.ts";
import { difference } from "../folder/difference.ts";
import { RunFolder, SHARDS } from "../folder/folder.ts";
import { hasJournal, JOURNAL, type JournalContents, readJournal, withJournal } from "../folder/journal.ts";
import { lockFolder } from "../folder/lock.ts";
import { hasManifest, latestManifest, MANIFEST, readManifest, tryManifest } from "../folder/manifest.ts";
import type { Placement } from "../folder/placement.ts";
import { whyTimesDiffer } from "../folder/times.ts";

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

/**
 * Copies results into a folder's journal. A shard's result replaces the folder's own, which that shard has checked or run again.
 * No task is at hand to show what a record is of, so only those that follow all withdrawals are taken.
 */
function gather(placement: Placement, shards: string[]): void {
  const { path, reuse, earlier } = placement;
  const read = (folders: string[]): JournalContents[] =>
    folders.filter((folder) => !whyTimesDiffer(placement, latestManifest(folder))).map(readJournal);
  const ofShards = read(shards);
  withJournal(path, (journal) => {
    const found = new Map(ofShards.flatMap(({ withdrawals }) => withdrawals.map((one) => [one.subject, one])));
    for (const withdrawal of found.values()) journal.withdraw(withdrawal);
    for (const source of [...ofShards, ...read(reuse), ...read(mayTakeEarlier(placement) ? earlier() : [])]) {
      for (const [key, { result, madeBy, withdrawalsBefore }] of source.entries) {
        if (withdrawalsBefore < source.withdrawals.length) continue;
        const own = journal.entries.get(key);
        const isCurrent =
          own?.withdrawalsBefore === journal.withdrawals.length && canonical(own.result) === canonical(result);
        if (!own || (ofShards.includes(source) && !isCurrent)) journal.record(key, { result, madeBy });
      }
    }
  });
}

/** Once gathered, the trials of many runs pass for those of one, and a check of two would not speak for the rest. */
const mayTakeEarlier = ({ run }: Placement): boolean => run.registry.plugins.length === 0;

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
    if (root.children.length === 0) gather(root, kept);
    for (const child of root.children) {
      const sources = kept.map((shard) => join(shard, child.run.name));
      whileOpen(child, () => gather(child, sources));
    }
    shards.forEach(removeShard);
  });
}
