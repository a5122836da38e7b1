// Opens a run folder without ever mixing two runs, or overwriting one unasked.

import { existsSync, mkdirSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../errors.ts";
import { difference } from "./difference.ts";
import { JOURNAL } from "./journal.ts";
import { lockFolder } from "./lock.ts";
import { hasManifest, type Manifest, readManifest, writeManifest } from "./manifest.ts";

function shardName({ shard }: Pick<Manifest, "shard">): string {
  return shard ? `shard ${shard.index}/${shard.count}` : "a whole run";
}

/** A run, and the folder that it asks for. */
export interface FolderRequest {
  path: string;
  manifest: Manifest;
  /** The names of the files that the run may write. */
  outputs: string[];
  /** Whether the user named it. The default folder is scratch, and any run may replace what is there. */
  chosen: boolean;
  /** Discard what the folder holds. */
  overwrite: boolean;
}

/** Throws if the run may not go here. Returns the run that it would replace or continue. */
export function checkFolder({ path, manifest: run, outputs, chosen, overwrite }: FolderRequest): Manifest | undefined {
  const guarded = chosen && !overwrite;
  const advice = "give another --out, or --overwrite to replace it";
  if (!hasManifest(path)) {
    const clash =
      existsSync(path) &&
      readdirSync(path).find(
        (name) => outputs.includes(name.replace(/\.(svg|png|md|tex)$/, ".csv")) || name === "index.html",
      );
    if (clash && guarded) throw new InputError(`${path} is not a run folder, and already holds ${clash}; ${advice}`);
    return undefined;
  }
  let previous: Manifest;
  try {
    previous = readManifest(path);
  } catch (error) {
    if (guarded) throw error;
    return undefined;
  }
  const conflict =
    shardName(previous) === shardName(run) ? difference(run, previous, true) : `it is ${shardName(previous)}`;
  if (conflict && guarded) throw new InputError(`${path} holds another run: ${conflict}; ${advice}`);
  return previous;
}

export class RunFolder {
  readonly path: string;
  readonly release: () => void;

  private manifest: Manifest;

  constructor(request: FolderRequest) {
    const { manifest } = request;
    this.path = request.path;
    mkdirSync(this.path, { recursive: true });
    this.release = lockFolder(this.path);
    try {
      const previous = checkFolder(request);
      if (request.overwrite) rmSync(join(this.path, JOURNAL), { force: true });
      this.manifest = { ...manifest, files: previous?.files ?? [] };
      // The tables of this same run stay until better ones replace them.
      if (previous && difference(manifest, previous, true)) this.update({ files: [] });
      else this.update(previous && !request.overwrite ? { begunBy: previous.begunBy } : {});
    } catch (error) {
      this.release();
      throw error;
    }
  }

  /** Records a change. Files that are no longer listed are removed. */
  update(change: Partial<Manifest>): void {
    const stale = this.manifest.files.filter((name) => change.files && !change.files.includes(name));
    for (const name of stale) rmSync(join(this.path, name), { force: true });
    this.manifest = { ...this.manifest, ...change };
    writeManifest(this.path, this.manifest);
  }
}
