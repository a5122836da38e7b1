// Writes and removes the tables and figures of a run folder. A file is the user's once they have edited it, or have had
// `report` make it for them, and then it is never lost without a copy and a note.

import { existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Note } from "../../base/errors.ts";
import { move, writeAtomically } from "../../io/bytes.ts";
import { digestOf } from "../../io/digest.ts";
import { keep } from "./earlier.ts";
import { whileWriting } from "./lock.ts";
import { type Manifest, readManifest, writeManifest } from "./manifest.ts";

/** The digest of each file, by its name. */
export type FileDigests = Record<string, string>;

export interface WriteOptions {
  /** Whether the user's files may be replaced with no copy. */
  overwrite?: boolean;
  onNote?: Note;
}

export const digestOfContents = (contents: string | Uint8Array): string =>
  digestOf([typeof contents === "string" ? Buffer.from(contents) : contents]);

export const digestOfFile = (path: string): string | undefined =>
  existsSync(path) ? digestOfContents(readFileSync(path)) : undefined;

/** Returns the subfolder in which `export` puts a trial, unless it is given another. */
export const exportFolder = (row: number): string => `trial-${row}`;

const including = (names: readonly string[] = [], more: readonly string[]): string[] => [
  ...new Set([...names, ...more]),
];
const excluding = (names: readonly string[] = [], fewer: readonly string[]): string[] =>
  names.filter((name) => !fewer.includes(name));

export class RunFiles {
  /** The copies of files that had no digest, so that an edit could not be told. */
  private readonly precautions: string[] = [];
  private readonly told = new Set<string>();

  private constructor(
    readonly folder: string,
    public manifest: Manifest,
    private readonly options: WriteOptions,
  ) {}

  /** Gives `work` the files of a folder, while no other process may write them. */
  static open<T>(folder: string, options: WriteOptions, work: (files: RunFiles) => Promise<T>): Promise<T> {
    // This throws for a folder that holds no run, before a lock is put there.
    readManifest(folder);
    return whileWriting(folder, options.onNote, async () => {
      const files = new RunFiles(folder, readManifest(folder), options);
      try {
        return await work(files);
      } finally {
        const { length, 0: first } = files.precautions;
        if (first)
          options.onNote?.(
            `no record says whether ${length} replaced files had been edited, so ${dirname(first)} has copies`,
          );
      }
    });
  }

  /** The figures that show other tables than the folder now holds. */
  get outdated(): string[] {
    return this.manifest.outdated ?? [];
  }

  /** Whether `report` made this file in a format or style of its own, from the present tables. */
  isReported(name: string): boolean {
    return (
      this.manifest.reported?.includes(name) === true &&
      !this.outdated.includes(name) &&
      existsSync(join(this.folder, name))
    );
  }

  /** Whether a file was last written with other contents than these, or never. */
  differs(name: string, digest: string | undefined): boolean {
    const isListed = this.manifest.files.includes(name);
    return digest !== (isListed ? (this.manifest.written?.[name] ?? digestOfFile(join(this.folder, name))) : undefined);
  }

  /** Writes a figure, a page or a typeset table. If its contents are as they were last time, the user's edit of it stays. */
  write(name: string, contents: string | Uint8Array, { isReported = false } = {}): void {
    const path = join(this.folder, name);
    const digest = digestOfContents(contents);
    const found = digestOfFile(path);
    if (found && found !== digest && this.manifest.written?.[name] === digest && !this.options.overwrite) {
      this.tell(`${path} stays as you edited it; --overwrite writes it afresh`);
    } else {
      // It is listed first, so that a run that stops in between still knows it for its own.
      this.record({ files: including(this.manifest.files, [name]) });
      this.keepIfUsers(name, digest);
      writeAtomically(path, contents);
    }
    this.record({
      written: { ...this.manifest.written, [name]: digest },
      reported: (isReported ? including : excluding)(this.manifest.reported, [name]),
      outdated: excluding(this.outdated, [name]),
    });
  }

  /** Lets `report` replace a figure that it made before. */
  forgetReported(name: string): void {
    this.manifest = { ...this.manifest, reported: excluding(this.manifest.reported, [name]) };
  }

  remove(names: readonly string[]): void {
    for (const name of names) {
      this.keepIfUsers(name);
      rmSync(join(this.folder, name), { force: true });
    }
    const { files, written = {}, reported } = this.manifest;
    this.record({
      files: excluding(files, names),
      written: Object.fromEntries(Object.entries(written).filter(([name]) => !names.includes(name))),
      reported: excluding(reported, names),
      outdated: excluding(this.outdated, names),
    });
  }

  /** Marks every figure as outdated, and puts exported trials away, since their rows will mean other trials. */
  outdate(): void {
    const isExport = (name: string): boolean =>
      name === exportFolder(Number(name.split("-")[1])) && existsSync(join(this.folder, name, "trial.npz"));
    for (const name of readdirSync(this.folder).filter(isExport))
      this.tell(`${join(this.folder, name)} came from the earlier tables, and is now ${keep(this.folder, name)}`);
    this.record({ outdated: this.manifest.files });
  }

  /** Makes the folder that of `run`, whose tables wait in `staged`. The `dropped` tables go. */
  replaceTables(run: Manifest, staged: string, digests: FileDigests, dropped: string[]): void {
    const names = Object.keys(digests);
    for (const name of names) this.keepIfUsers(name, digests[name]);
    // Until the last table is in place, the folder holds parts of two runs and must not pass for finished.
    this.manifest = { ...run, ...filesIn(this.manifest), complete: false };
    this.record({ files: including(this.manifest.files, names) });
    this.remove(dropped);
    for (const name of names) move(join(staged, name), join(this.folder, name));
    this.record({
      complete: true,
      written: { ...this.manifest.written, ...digests },
      outdated: excluding(this.outdated, names),
    });
  }

  /** Keeps a copy of a file that is about to go, if it is the user's. `replacement` is the digest of what takes its place. */
  private keepIfUsers(name: string, replacement?: string): void {
    const path = join(this.folder, name);
    const found = this.options.overwrite ? undefined : digestOfFile(path);
    if (found === undefined || found === replacement) return;
    const written = this.manifest.written?.[name];
    if (written === undefined) this.precautions.push(keep(this.folder, name));
    else if (found !== written)
      this.tell(`warning: you had edited ${path}; your version is now ${keep(this.folder, name)}`);
    else if (this.manifest.reported?.includes(name))
      this.tell(`warning: ${path}, which amp-fd report made, is now ${keep(this.folder, name)}; report draws it anew`);
  }

  private tell(message: string): void {
    if (!this.told.has(message)) this.options.onNote?.(message);
    this.told.add(message);
  }

  private record(change: Partial<Manifest>): void {
    this.manifest = { ...this.manifest, ...change };
    writeManifest(this.folder, this.manifest);
  }
}

/** Returns what a manifest says of the folder's files, which passes from one run in that folder to the next. */
export function filesIn({ files, written, reported, outdated }: Manifest): Partial<Manifest> {
  return { files, written, reported, outdated };
}
