// The folder of a run that is under way. The last finished results stay usable until all the new tables are written.

import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve, sep } from "node:path";
import type { Note } from "../../base/errors.ts";
import { checkFolder, conflictOf } from "./admission.ts";
import { difference, editedPlugin } from "./difference.ts";
import { keepRun, moveRunAside } from "./earlier.ts";
import { hasJournal, JOURNAL, withJournal } from "./journal.ts";
import { isLock, lockFolder } from "./lock.ts";
import { latestManifest, MANIFEST, type Manifest, NEXT, writeManifest } from "./manifest.ts";
import type { Placement } from "./placement.ts";
import { digestOfContents, type FileDigests, filesIn, RunFiles } from "./run-files.ts";
import { retiming, whyTimesDiffer } from "./times.ts";

/** The subfolder for a run's shards. Each is a run of its own, which may be under way. */
export const SHARDS = "shards";

export interface Results {
  /** Makes the contents of each table, by its name. */
  tables: Record<string, () => Uint8Array | Promise<Uint8Array>>;
  record?: Partial<Pick<Manifest, "madeBy" | "notes" | "withdrawals">>;
  /** Whether stored trials were found stale, and were run again. */
  isRenewed?: boolean;
}

export class RunFolder {
  readonly path: string;
  readonly release: () => void;
  /** The finished run whose results the folder holds meanwhile. */
  readonly finished: Manifest | undefined;
  /** Whether the run that last wrote to the journal had finished. */
  readonly wasIdle: boolean;

  constructor(
    private readonly placement: Placement,
    private readonly tell?: Note,
  ) {
    const { path, manifest, outputs, overwrite, defaultName } = placement;
    this.path = path;
    mkdirSync(path, { recursive: true });
    this.release = lockFolder(path);
    try {
      let { previous, conflict } = checkFolder(placement);
      if (previous && conflict && defaultName && (previous.complete || hasJournal(path))) {
        lockFolder(path, "writing")();
        this.moveAside(defaultName, previous, conflict, []);
        previous = undefined;
      }
      if (overwrite && (hasJournal(path) || outputs.includes(JOURNAL))) rmSync(join(path, JOURNAL), { force: true });
      const latest = latestManifest(path);
      this.wasIdle = latest?.complete === true;
      // This comes before the new run.json, which would hide how the stored times were taken.
      const reason = !placement.isMerge && hasJournal(path) && whyTimesDiffer(placement, latest);
      if (reason) withJournal(path, (journal) => journal.withdraw(retiming(reason)));
      this.finished = previous?.complete && !manifest.shard ? previous : undefined;
      mkdirSync(join(path, NEXT), { recursive: true });
      if (this.finished) writeManifest(join(path, NEXT), manifest);
      else {
        writeManifest(path, { ...manifest, ...(previous && filesIn(previous)) });
        rmSync(join(path, NEXT), { recursive: true });
      }
    } catch (error) {
      this.release();
      throw error;
    }
  }

  /** A shard has no tables, so those of a run that it has overwritten go. */
  async finishShard(record?: Results["record"]): Promise<void> {
    const { manifest, overwrite } = this.placement;
    await RunFiles.open(this.path, { overwrite, onNote: this.tell }, async (files) =>
      files.remove(files.manifest.files),
    );
    writeManifest(this.path, { ...manifest, ...record, complete: true });
  }

  /**
   * Puts the new tables in the place of the old ones, and then lets `draw` write the figures. It is told whether the run
   * only added to the finished one.
   */
  async finish(
    { tables, record, isRenewed }: Results,
    draw: (files: RunFiles, hasGrown: boolean) => Promise<void>,
  ): Promise<void> {
    const { path, placement, finished } = this;
    const { manifest, defaultName, overwrite } = placement;
    const staged = join(path, NEXT);
    const digests = await stage(staged, tables);
    await RunFiles.open(path, { overwrite, onNote: this.tell }, async (files) => {
      const dropped = files.manifest.files.filter((name) => name in placement.tables && !(name in digests));
      const isContinued = finished !== undefined && !conflictOf(placement, finished);
      const hasChanged =
        !isContinued || [...Object.keys(digests), ...dropped].some((name) => files.differs(name, digests[name]));
      const hasGrown = isContinued && !isRenewed && !overwrite && this.addsTo(finished);
      // A parent's tables only sum up its children, and each of those is kept by itself.
      const mustKeep = finished && hasChanged && !hasGrown && !overwrite && placement.children.length === 0;
      if (mustKeep && !defaultName)
        this.tell?.(`the earlier results in ${path} are now in ${keepRun(path, [MANIFEST, ...files.manifest.files])}`);
      if (mustKeep && defaultName) {
        this.moveAside(defaultName, files.manifest, "the results have changed", [NEXT, JOURNAL]);
        files.manifest = manifest;
      } else if (hasChanged) files.outdate();
      files.replaceTables({ ...manifest, ...record }, staged, digests, dropped);
      rmSync(staged, { recursive: true });
      await draw(files, hasGrown);
    });
  }

  /** Whether this run has more trials, solvers or parts than one that it goes on from, and the same plug-ins for the rest. */
  private addsTo(finished: Manifest): boolean {
    const { run, manifest } = this.placement;
    return !editedPlugin(manifest, finished) && difference(run.definition, manifest, finished, false) !== undefined;
  }

  /** Moves the folder's run aside, but for the entries that are `needed`, and any that this run reads. */
  private moveAside(name: string, previous: Manifest, reason: string, needed: string[]): void {
    const { path, inputs, reuse } = this.placement;
    const read = [...inputs.map((input) => input.path), ...reuse].map((one) => resolve(one) + sep);
    const isRead = (entry: string): boolean =>
      ![MANIFEST, ...previous.files].includes(entry) && read.some((one) => one.startsWith(resolve(path, entry) + sep));
    const stays = (entry: string): boolean => [SHARDS, ...needed].includes(entry) || isLock(entry) || isRead(entry);
    this.tell?.(`moved the earlier run in ${path} to ${moveRunAside(path, name, stays)} (${reason})`);
  }
}

/** Writes the tables where no reader looks, so that a full disk or a kill in the midst harms nothing. */
async function stage(folder: string, tables: Results["tables"]): Promise<FileDigests> {
  mkdirSync(folder, { recursive: true });
  const digests: FileDigests = {};
  try {
    for (const [name, make] of Object.entries(tables)) {
      const contents = await make();
      writeFileSync(join(folder, name), contents);
      digests[name] = digestOfContents(contents);
    }
  } catch (error) {
    for (const name of Object.keys(tables)) rmSync(join(folder, name), { force: true });
    throw error;
  }
  return digests;
}
