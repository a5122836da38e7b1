// Opens a run folder without ever mixing two runs, or overwriting one unasked.

import { mkdirSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { InputError, messageOf, type Note } from "../../base/errors.ts";
import { shellCommand } from "../../io/shell.ts";
import type { ResultTables } from "../../io/tables.ts";
import { mayHaveUnlistedTables } from "../migrate.ts";
import type { Run } from "../run.ts";
import { difference } from "./difference.ts";
import { hasJournal, JOURNAL } from "./journal.ts";
import { lockFolder } from "./lock.ts";
import { hasManifest, MANIFEST, type Manifest, readManifest, tryManifest, writeManifest } from "./manifest.ts";
import { type Input, refuseToOverwrite, refuseToReplaceInputs } from "./ownership.ts";

/** Where a run goes, and what it will read and write there. */
export interface Placement {
  run: Run;
  path: string;
  manifest: Manifest;
  /** The tables that it may write. */
  tables: ResultTables;
  /** The names of all files that it may write, besides run.json. */
  outputs: string[];
  inputs: Input[];
  /** The folders whose finished trials it may take. */
  reuse: string[];
  /** Whether the user named the folder. Any run may replace the one in a default folder. */
  chosen: boolean;
  /** Discard what the folder holds. */
  overwrite: boolean;
  /** The placements of its child runs. */
  children: Placement[];
}

const shardName = ({ shard }: Manifest): string => (shard ? `shard ${shard.index}/${shard.count}` : "a whole run");

function conflictOf({ run, manifest }: Placement, previous: Manifest): string | undefined {
  return shardName(previous) === shardName(manifest)
    ? difference(run.definition, manifest, previous, true)
    : `it is ${shardName(previous)}`;
}

/** Gives the command line that goes on with the run in a folder, whatever the defaults are today. */
function howToContinue(folder: string, { command, plugins = [], shard }: Manifest): string {
  const words = [
    ...["amp-fd", command, "--config", join(folder, MANIFEST)],
    ...plugins.flatMap(({ file }) => ["--plugin", file]),
    ...(shard ? ["--shard", `${shard.index}/${shard.count}`] : []),
    ...["--out", folder],
  ];
  return `to go on with the run that it holds: ${shellCommand(words)}`;
}

/** Throws if the run may not go here. Returns the run that it would continue or, if they conflict, replace. */
export function checkFolder(placement: Placement): { previous?: Manifest; conflict?: string } {
  const { path, tables, outputs, inputs, chosen, overwrite } = placement;
  if (statSync(path, { throwIfNoEntry: false })?.isDirectory() === false)
    throw new InputError(`${path} is a file, not a folder; give another --out`);
  const previous = tryManifest(path);
  if (previous && mayHaveUnlistedTables(previous)) previous.files.push(...Object.keys(tables));
  const listed = previous?.files ?? [];

  // A run may be carried on from its own run.json, which is a record and not a config that someone wrote.
  refuseToReplaceInputs(path, [...outputs, ...listed, ...(previous ? [] : [MANIFEST])], inputs);
  const conflict = previous && conflictOf(placement, previous);
  if (overwrite) return { previous, conflict };

  const advice = "give another --out, or --overwrite to replace it";
  if (!previous && hasManifest(path)) {
    try {
      readManifest(path);
    } catch (error) {
      throw new InputError(`${messageOf(error)}\n${advice}`);
    }
  }
  if (previous && conflict && chosen) {
    const keeping = hasJournal(path) ? `. With another --out, --reuse ${path} keeps the trials that still apply` : "";
    throw new InputError(
      `${path} holds another run: ${conflict}; ${advice}${keeping}\n${howToContinue(path, previous)}`,
    );
  }
  refuseToOverwrite(path, outputs, hasJournal(path) ? [...listed, JOURNAL] : listed, advice);
  return { previous, conflict };
}

export class RunFolder {
  readonly path: string;
  readonly release: () => void;
  /** The run that the folder held, if this one carries it on. */
  readonly continued: Manifest | undefined;
  private manifest: Manifest;

  constructor(placement: Placement, tell?: Note) {
    const { path, manifest, outputs, overwrite } = placement;
    this.path = path;
    mkdirSync(path, { recursive: true });
    this.release = lockFolder(path);
    try {
      const { previous, conflict } = checkFolder(placement);
      this.continued = conflict ? undefined : previous;
      if (overwrite && (hasJournal(path) || outputs.includes(JOURNAL))) rmSync(join(path, JOURNAL), { force: true });
      if (conflict && !overwrite) tell?.(`replacing the run in ${path} (${conflict}); its trials stay in the journal`);
      this.manifest = { ...manifest, files: [...new Set(previous?.files)] };
      // The tables and figures of this same run stay until better ones replace them.
      this.update(conflict ? { files: [] } : {});
    } catch (error) {
      this.release();
      throw error;
    }
  }

  get files(): string[] {
    return this.manifest.files;
  }

  /** Lists files before they are written, so that a run that stops in between still knows them for its own. */
  claim(names: readonly string[]): void {
    this.update({ files: [...new Set([...this.files, ...names])] });
  }

  /** Records a change. Files that are no longer listed are removed. */
  update(change: Partial<Manifest>): void {
    const stale = this.files.filter((name) => change.files && !change.files.includes(name));
    for (const name of stale) rmSync(join(this.path, name), { force: true });
    this.manifest = { ...this.manifest, ...change };
    writeManifest(this.path, this.manifest);
  }
}
