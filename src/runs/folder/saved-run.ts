import { existsSync } from "node:fs";
import { join } from "node:path";
import { forEachSavedRow, type ResultTable, type RowOf, readSavedTable } from "../../io/tables.ts";
import { readStyle, type Style } from "../../report/style.ts";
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

  has({ file }: ResultTable): boolean {
    return existsSync(join(this.folder, file));
  }

  rows<Table extends ResultTable>(table: Table): RowOf<Table>[] {
    return readSavedTable(this.folder, table);
  }

  /** Returns the rows of a table that only some runs have. */
  rowsIfAny<Table extends ResultTable>(table: Table): RowOf<Table>[] {
    return this.has(table) ? this.rows(table) : [];
  }

  forEachRow<Table extends ResultTable>(table: Table, visit: (row: RowOf<Table>) => void): void {
    forEachSavedRow(this.folder, table, visit);
  }
}
