// The lines of a figure that are no solver's measurements, and their entries in its legend.

import type { Row } from "../../io/tables.ts";
import { layer, type Spec } from "../../report/chart.ts";
import type { Guide, Legend } from "../../report/legend.ts";

export const THEORY: Guide = { label: "state evolution", colour: "#c4c4c4", width: 5, dash: [1, 0] };
export const MEDIAN: Guide = { label: "median", colour: "#555555", width: 0.7, dash: [1, 0] };
export const FLOOR_LINE: Guide = { label: "least squares", colour: "#555555", width: 1.2, dash: [5, 4] };

/** A mean and a median that are this many dB apart tell different stories, so both are drawn. */
const FAR_APART = 5;

export const areFarApart = (mean: number, median: number | undefined): boolean =>
  median !== undefined && Math.abs(mean - median) > FAR_APART;

export const medians = (rows: Row[], x: Spec, y: Spec, { color }: Legend): Spec =>
  layer(rows, { type: "line", strokeWidth: MEDIAN.width, xOffset: undefined, clip: true }, { x, y, color });

export const floorLine = (rows: Row[], x: Spec, y: Spec): Spec =>
  layer(
    rows,
    { type: "line", color: FLOOR_LINE.colour, strokeWidth: FLOOR_LINE.width, strokeDash: FLOOR_LINE.dash, clip: true },
    { x, y },
  );
