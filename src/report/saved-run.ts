import { existsSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../errors.ts";
import { forEachSavedRow, type Row, readSavedTable } from "../io/tables.ts";
import { type Manifest, readManifest } from "../runner/manifest.ts";
import type { SolverSpec } from "../solvers/registry.ts";
import { solvers } from "../solvers/registry.ts";
import { FORMER_FORM, usualLabel } from "../trials/named-forms.ts";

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
    return solvers[this.entry(label)?.name ?? ""]?.fromPaper === false;
  }

  /** What a solver is called elsewhere. A label that the user chose stands for itself. */
  usualLabel(label: string): string {
    const entry = this.entry(label);
    return entry && (label === entry.name || label === FORMER_FORM.label) ? usualLabel(entry) : label;
  }

  /** The label here of the solver that is usually called so. */
  labelOf(usual: string): string | undefined {
    return this.entries.map(({ name, label }) => label ?? name).find((label) => this.usualLabel(label) === usual);
  }

  private get entries(): (SolverSpec & { label?: string })[] {
    return (this.manifest.config.solvers ?? []) as SolverSpec[];
  }

  private entry(label: string): SolverSpec | undefined {
    return this.entries.find((entry) => (entry.label ?? entry.name) === label);
  }
}
