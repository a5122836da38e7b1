import { existsSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../errors.ts";
import { forEachSavedRow, type Row, readSavedTable } from "../io/tables.ts";
import { type Manifest, readManifest } from "../runner/manifest.ts";
import { solvers } from "../solvers/registry.ts";

/** A finished run, as its folder records it. */
export class SavedRun {
  readonly manifest: Manifest;

  constructor(readonly folder: string) {
    this.manifest = readManifest(folder);
    if (this.manifest.shard)
      throw new InputError(`${folder} is one shard, with no tables yet; join the shards with amp-fd merge`);
    if (!this.manifest.complete) throw new InputError(`${folder} is unfinished; run its command again to resume`);
  }

  has(table: string): boolean {
    return existsSync(join(this.folder, table));
  }

  rows(table: string): Row[] {
    return readSavedTable(join(this.folder, table));
  }

  forEachRow(table: string, visit: (row: Row) => void): void {
    forEachSavedRow(join(this.folder, table), visit);
  }

  /** Whether the solver with this label is one of our own. */
  isNew(label: string): boolean {
    const entries = (this.manifest.config.solvers ?? []) as { name: string; label?: string }[];
    return solvers[entries.find((entry) => (entry.label ?? entry.name) === label)?.name ?? ""]?.fromPaper === false;
  }
}
