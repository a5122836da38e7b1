// What all figures share: the look of each series, axes, and the layout of panels. Specs are Vega-Lite.

import type { Marker, SeriesStyle } from "../base/series-style.ts";
import type { Row } from "../io/tables.ts";
import type { Style } from "./style.ts";

export type Spec = Record<string, unknown>;

export interface Figure {
  /** The stem of its files. */
  name: string;
  caption: string;
  spec: Spec;
}

/** The markers that Vega lacks, as SVG paths. */
const PATHS: Partial<Record<Marker, string>> = {
  star: "M0,-1.2L0.3,-0.4L1.1,-0.4L0.5,0.2L0.7,1L0,0.5L-0.7,1L-0.5,0.2L-1.1,-0.4L-0.3,-0.4Z",
  saltire: "M-1,-0.6L-0.6,-1L0,-0.4L0.6,-1L1,-0.6L0.4,0L1,0.6L0.6,1L0,0.4L-0.6,1L-1,0.6L-0.4,0Z",
  hourglass: "M-0.9,-0.9H0.9L-0.9,0.9H0.9Z",
};

/** The styles of the series that declare none. */
const SPARES: SeriesStyle[] = [
  { colour: "#ee3377", marker: "triangle-down" },
  { colour: "#4477aa", marker: "square" },
  { colour: "#228833", marker: "diamond" },
  { colour: "#ccbb44", marker: "triangle-up" },
  { colour: "#66ccee", marker: "cross" },
  { colour: "#aa3377", marker: "star" },
  { colour: "#bbbbbb", marker: "saltire" },
  { colour: "#ee7733", marker: "hourglass" },
];

/** Returns the k-th spare style. Once they are used up, each colour comes round again with another marker. */
function spareStyle(k: number): SeriesStyle {
  const { length } = SPARES;
  return { colour: SPARES[k % length].colour, marker: SPARES[(k + Math.floor(k / length)) % length].marker };
}

/** The markers for print, where colour may be lost, and each series has a marker and a dash of its own. */
const MARKERS: Marker[] = [
  "circle",
  "square",
  "triangle-up",
  "diamond",
  "cross",
  "triangle-down",
  "star",
  "saltire",
  "hourglass",
  "triangle-left",
  "triangle-right",
];
const DASHES = [
  [1, 0],
  [6, 3],
  [1.5, 2],
  [7, 2, 1.5, 2],
  [3, 2],
  [11, 3],
  [7, 2, 1.5, 2, 1.5, 2],
  [3, 5],
  [11, 2, 3, 2],
  [1.5, 5],
];

export const INK = "#0072b2";
/** Replaces the control characters, which XML cannot hold. */
export const plainText = (text: unknown): string => String(text).replace(/[\p{Cc}\ufffe\uffff]/gu, " ");

/**
 * Makes a label fit for a figure, where a panel has no room for a very long name. Vega looks text up in plain
 * objects, where "constructor" finds a function; a trailing space, which it trims when drawing, keeps the two apart.
 */
export function tidyLabel(label: unknown): string {
  const text = plainText(label);
  if (text in Object.prototype) return `${text} `;
  return text.length > 60 ? `${text.slice(0, 28)}...${text.slice(-28)}` : text;
}

export interface Legend {
  /** Returns the rows, each with its legend entry in `series`. */
  tag<One extends Row>(rows: One[]): (One & { series: string })[];
  color: Spec;
  shape: Spec;
  /** Only in print. */
  strokeDash?: Spec;
  footnote: string | undefined;
}

/** One entry of a legend. */
export interface LegendEntry {
  label: string;
  /** How it is drawn. Without a style, it gets a spare one. */
  style?: SeriesStyle;
  /** Whether it is starred, as not from the paper. */
  isStarred: boolean;
}

export const STAR_NOTE = "* not from the paper";

/** `column` holds each row's label. `print` is the style for print, if there is one. */
export function legendOf(entries: LegendEntry[], column: string, print: Style | undefined): Legend {
  const labels = entries.map(({ label }) => label);
  const starred = entries.filter(({ isStarred }) => isStarred).map(({ label }) => label);
  let spares = 0;
  const styles = entries
    .map(({ style }) => style ?? spareStyle(spares++))
    .map((style, k) => (print ? { ...style, marker: MARKERS[k % MARKERS.length] } : style))
    .map(({ colour, marker }, k) => [colour, PATHS[marker] ?? marker, DASHES[k % DASHES.length]]);
  const entry = (label: string): string => {
    if (print) return tidyLabel(Object.hasOwn(print.names, label) ? print.names[label] : label);
    return tidyLabel(label) + (starred.includes(label) ? " *" : "");
  };
  const channel = (k: number): Spec => ({
    field: "series",
    type: "nominal",
    title: null,
    legend: { symbolSize: 70, ...(print && { symbolStrokeWidth: 0 }) },
    scale: { domain: labels.map(entry), range: styles.map((style) => style[k]) },
  });
  return {
    tag: (rows) => rows.map((row) => ({ ...row, series: entry(String(row[column])) })),
    color: channel(0),
    shape: channel(1),
    strokeDash: print && { ...channel(2), legend: null },
    footnote: starred.length > 0 ? STAR_NOTE : undefined,
  };
}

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

export const layer = (rows: Row[], mark: Spec, encoding: Spec): Spec => ({ data: { values: rows }, mark, encoding });

export const lines = (rows: Row[], x: Spec, y: Spec, { color, strokeDash }: Legend, mark: Spec = {}): Spec =>
  layer(
    rows,
    { type: "line", strokeWidth: 1.5, clip: true, ...mark },
    { x, y, color, ...(strokeDash && { strokeDash }) },
  );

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
