import { existsSync } from "node:fs";
import { join } from "node:path";
import { forEachSavedRow, type Row, readSavedTable } from "../../io/tables.ts";
import { readStyle, type Style } from "../../report/style.ts";
import { usualLabel } from "../../simulation/labels.ts";
import { type SolverSpec, solvers } from "../../solvers/registry.ts";
import { FORMER_LABELS } from "../migrate.ts";
import { type Manifest, readFinished } from "./manifest.ts";

/** A finished run, as its folder records it. */
export class SavedRun {
  readonly manifest: Manifest;

  /** How its figures are set for print, if they are. */
  readonly style?: Style;

  constructor(
    readonly folder: string,
    style?: string,
  ) {
    this.style = style === undefined ? undefined : readStyle(style);
    this.manifest = readFinished(folder);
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

  /** Whether the solver with this label is not from the paper: one of our own, or a plug-in's. The paper has no ssAMP-BGFD for images. */
  isNew(label: string): boolean {
    const entry = this.entry(label);
    const extended = entry?.name === "ssamp-em" && this.manifest.config.shape !== undefined;
    return entry !== undefined && (extended || !solvers[entry.name]?.fromPaper);
  }

  /** Whether the solver with this label is TVAMP with the Onsager term of the authors' scripts. */
  hasPaperOnsager(label: string): boolean {
    const entry = this.entry(label);
    return entry?.tuneOnTrueSignal === true || entry?.paperOnsager === true;
  }

  /** What a solver is called elsewhere. A label that the user chose stands for itself. */
  usualLabel(label: string): string {
    const entry = this.entry(label);
    return entry && (label === entry.name || FORMER_LABELS[label] === entry.name) ? usualLabel(entry) : label;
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
