// The figures of each command. One with no entry gets a page of its tables alone.

import type { TableSpec } from "../../io/tables.ts";
import { USUAL_FORMATS } from "../formats.ts";
import type { SavedRun } from "../saved-run.ts";
import { densityFigures, nmseFigures, runtimeFigures } from "./cases.ts";
import type { Figure } from "./chart.ts";
import { compareFigures } from "./compare.ts";
import { recoverFigures } from "./recovery.ts";
import { segmentFigures } from "./segments.ts";
import { snpFigures } from "./tracks.ts";
import { evolutionFigures, transitionFigures } from "./transition.ts";

interface Figures {
  /** The stems of all the figures that it may draw. */
  names: string[];
  draw(run: SavedRun): Figure[];
}

export const figures = new Map<string, Figures>([
  ["pt", { names: ["curve", "grid"], draw: transitionFigures }],
  ["nmse", { names: ["trace", "noise"], draw: nmseFigures }],
  ["runtime", { names: ["runtime", "iteration-time"], draw: runtimeFigures }],
  ["hist", { names: ["density"], draw: densityFigures }],
  ["snp", { names: ["tracks"], draw: snpFigures }],
  ["se", { names: ["curve", "trace"], draw: evolutionFigures }],
  ["recover", { names: ["estimate"], draw: recoverFigures }],
  ["compare", { names: ["overlay", "differences"], draw: compareFigures }],
  ["segment", { names: ["tracks"], draw: segmentFigures }],
]);

export const PAGE = "index.html";

/** Every file that drawing a run of this command may write. */
export function drawnFiles(command: string, tables: Record<string, TableSpec>, formats = USUAL_FORMATS): string[] {
  const images = (figures.get(command)?.names ?? []).flatMap((name) => formats.map((format) => `${name}.${format}`));
  return [...images, ...("table.csv" in tables ? ["table.md", "table.tex"] : []), PAGE];
}
