// The figures of each command. One with no entry gets a page of its tables alone.

import { readdirSync, statSync } from "node:fs";
import type { TableSpec } from "../../io/tables.ts";
import type { SavedRun } from "../../runs/folder/saved-run.ts";
import { fileOf, USUAL_FORMATS } from "../formats.ts";
import { TYPESET_FILES } from "../typeset.ts";
import { densityFigures, nmseFigures, runtimeFigures } from "./cases.ts";
import type { Figure } from "./chart.ts";
import { compareFigures } from "./compare.ts";
import { recoverFigures } from "./recovery.ts";
import { segmentFigures } from "./segments.ts";
import { snpFigures } from "./tracks.ts";
import { evolutionFigures, transitionFigures } from "./transition.ts";

interface Figures {
  /** The stems of all the figures that it may draw. Further pages of tracks are tracks-2, tracks-3 and so on. */
  names: string[];
  draw(run: SavedRun): Iterable<Figure>;
}

export const figures = new Map<string, Figures>([
  ["pt", { names: ["curve", "grid", "least"], draw: transitionFigures }],
  ["nmse", { names: ["trace", "noise", "images"], draw: nmseFigures }],
  ["runtime", { names: ["runtime", "iteration-time"], draw: runtimeFigures }],
  ["hist", { names: ["density"], draw: densityFigures }],
  ["snp", { names: ["tracks"], draw: snpFigures }],
  ["se", { names: ["curve", "trace"], draw: evolutionFigures }],
  ["recover", { names: ["estimate"], draw: recoverFigures }],
  ["compare", { names: ["overlay", "differences"], draw: compareFigures }],
  ["segment", { names: ["tracks"], draw: segmentFigures }],
]);

export const PAGE = "index.html";

/** Every file that drawing a run of this command may write. How many pages there will be is not known, so those in `folder` are listed. */
export function drawnFiles(
  command: string,
  tables: Record<string, TableSpec>,
  formats = USUAL_FORMATS,
  folder?: string,
): string[] {
  const images = (figures.get(command)?.names ?? []).flatMap((name) => formats.map((format) => fileOf(name, format)));
  const present = folder && statSync(folder, { throwIfNoEntry: false })?.isDirectory() ? readdirSync(folder) : [];
  const pages = present.filter((file) => /^tracks-\d+\./.test(file) && images.includes(file.replace(/-\d+/, "")));
  return [...images, ...pages, ...("table.csv" in tables ? TYPESET_FILES : []), PAGE];
}
