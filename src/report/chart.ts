// What all figures share: axes, marks, and the layout of panels. Specs are Vega-Lite.

import type { Row } from "../io/tables.ts";
import { tidyLabel } from "./labels.ts";
import type { Legend } from "./legend.ts";

export type Spec = Record<string, unknown>;

export interface Figure {
  /** The stem of its files. */
  name: string;
  caption: string;
  spec: Spec;
}

export const INK = "#0072b2";

export function axis(field: string, title: string | null, scale: Spec = {}, ticks: Spec = {}): Spec {
  return { field, type: "quantitative", title, scale: { zero: false, ...scale }, axis: ticks };
}

/** A logarithmic axis over `values`, with ticks at 1, 2 and 5, or only at decades when it spans many. */
export function logAxis(field: string, title: string, values: number[], margin = 1): Spec {
  const low = values.reduce((a, b) => Math.min(a, b)) / margin;
  const high = Math.max(values.reduce((a, b) => Math.max(a, b)) * margin, 2 * low);
  const decades = Array.from({ length: 25 }, (_, k) => k - 12);
  const ticks = decades.flatMap((decade) =>
    (high / low > 300 ? [1] : [1, 2, 5]).map((digit) => Number(`${digit}e${decade}`)),
  );
  return axis(
    field,
    title,
    { type: "log", domain: [low, high], nice: false },
    { values: ticks.filter((tick) => tick >= low && tick <= high), format: "~g" },
  );
}

/** Rows that have a `shift` are drawn so many pixels to the right. */
export function layer(rows: Row[], mark: Spec, encoding: Spec): Spec {
  const shifted = rows[0]?.shift !== undefined && { xOffset: { expr: "datum.shift" } };
  return { data: { values: rows }, mark: { ...shifted, ...mark }, encoding };
}

/** A line is never shifted, since on a slope that would change which of two lies above the other. */
const UNSHIFTED = { xOffset: undefined };

export const lines = (rows: Row[], x: Spec, y: Spec, { color, strokeDash }: Legend, mark: Spec = {}): Spec =>
  layer(
    rows,
    { type: "line", strokeWidth: 1.5, clip: true, ...UNSHIFTED, ...mark },
    { x, y, color, ...(strokeDash && { strokeDash }) },
  );

/** A prediction lies under its solver's measurements, as a broad pale line. */
export const predicted = (rows: Row[], x: Spec, y: Spec, { color }: Legend): Spec =>
  layer(rows, { type: "line", strokeWidth: 5, opacity: 0.3, strokeCap: "round", clip: true }, { x, y, color });

export const REFERENCE = "reference";

/** A target or a limit, which a style for print may leave out. */
export const reference = (rows: Row[], mark: Spec, encoding: Spec): Spec => ({
  ...layer(rows, { color: "#555", ...mark }, encoding),
  description: REFERENCE,
});

export const markers = (rows: Row[], x: Spec, y: Spec, { color, shape }: Legend, mark: Spec = {}): Spec =>
  layer(rows, { type: "point", filled: true, size: 55, opacity: 1, ...mark }, { x, y, color, shape });

export const bars = (rows: Row[], x: Spec, y: Spec, [low, high]: [string, string], { color }: Legend): Spec =>
  layer(
    rows.filter((row) => Number.isFinite(row[low]) && Number.isFinite(row[high])),
    { type: "rule", clip: true },
    { x, y: { ...y, field: low }, y2: { field: high }, color },
  );

export const band = (rows: Row[], x: Spec, y: Spec, [low, high]: [string, string], { color }: Legend): Spec =>
  layer(rows, { type: "area", opacity: 0.1, clip: true }, { x, y: { ...y, field: low }, y2: { field: high }, color });

export function panel(title: string | string[] | undefined, layers: Spec[], width: number, height: number): Spec {
  return {
    ...(title?.length
      ? { title: { text: [title].flat().map(tidyLabel), fontSize: 12, fontWeight: "normal", anchor: "middle" } }
      : {}),
    width,
    height,
    layer: layers,
  };
}

export function layout(title: string, notes: (string | undefined)[], panels: Spec[], columns: number): Spec {
  return {
    title: { text: title, subtitle: notes.filter(Boolean), anchor: "start", offset: 12 },
    concat: panels,
    columns,
  };
}

export const trace = (rows: Row[], x: Spec, y: Spec, color: string): Spec =>
  layer(rows, { type: "line", color, strokeWidth: 1.4 }, { x, y });
export const doubt = (rows: Row[], x: Spec, y: Spec): Spec =>
  layer(rows, { type: "area", color: INK, opacity: 0.3 }, { x, y: { ...y, field: "low" }, y2: { field: "high" } });
