// Sets a figure to a width on paper. Its text keeps its size, and the panels take the room that is left.

import { REFERENCE, type Spec } from "./chart.ts";
import { Font } from "./fonts.ts";
import { tidyLabel } from "./labels.ts";
import { renderSvg, sizeOf } from "./render.ts";
import type { Style } from "./style.ts";

const PIXELS_PER_MM = 96 / 25.4;
const PIXELS_PER_POINT = 96 / 72;
/** The width of a panel with its axis: as it should be, and as it may be to keep a figure on one page. */
const PANEL_MM = { usual: 56, narrowest: 29 };
/** The height that leaves room for a caption, on a page of A4 or Letter. */
const PAGE_MM = 210;
const MOST_SQUEEZE = 1.5;
const LEAST_SCALE = 0.1;
/** The least height of a panel, in pixels. */
const LEAST_HEIGHT = 40;
/** The usual width of a character, in units of the font's size. */
const CHARACTER = 0.55;

function themeOf({ fontSize: points }: Style, legendColumns: number): Spec {
  const fontSize = points * PIXELS_PER_POINT;
  const sizes = { labelFontSize: fontSize, titleFontSize: fontSize, titleFontWeight: "normal" };
  return {
    padding: 3,
    title: { fontSize, fontWeight: "normal" },
    axis: { ...sizes, gridColor: "#eee", labelOverlap: true, labelSeparation: 4 },
    legend: {
      ...sizes,
      orient: "bottom",
      direction: "horizontal",
      columns: legendColumns,
      offset: 6,
      symbolOpacity: 1,
      symbolLimit: 0,
      labelLimit: 0,
      layout: { bottom: { direction: "vertical" } },
    },
    concat: { spacing: 12 },
  };
}

/** Rules in the units of a panel's own axes. */
function ownLines(layers: Spec[], lines: Exclude<Style["referenceLines"], boolean>, fontSize: number): Spec[] {
  return lines.flatMap(({ label, ...at }) => {
    const channel = at.x === undefined ? "y" : "x";
    const axis = layers
      .map(({ encoding }) => (encoding as Record<string, Spec | undefined> | undefined)?.[channel])
      .find((found) => found?.type === "quantitative");
    if (!axis) return [];
    const data = { values: [{ [String(axis.field)]: at[channel], label: tidyLabel(label ?? "") }] };
    const place = channel === "y" ? { x: 4, dy: -3, baseline: "bottom" } : { y: 4, dx: 3, baseline: "top" };
    return [
      { data, mark: { type: "rule", color: "#555", strokeDash: [3, 3], clip: true }, encoding: { [channel]: axis } },
      {
        data,
        mark: { type: "text", align: "left", fontSize, clip: true, ...place },
        encoding: { [channel]: axis, text: { field: "label" } },
      },
    ];
  });
}

/** How the panels of a figure are sized. */
interface Fit {
  columns: number;
  legendColumns: number;
  /** The factor on each panel's width. */
  scale: number;
  /** A further factor on the height of each panel that has plain axes. */
  stretch: number;
}

/** Returns an axis's title if it fits in so many characters, and else its last part, as "M/N" of "measurements, M/N". */
const shortened = (title: unknown, room: number): unknown =>
  typeof title === "string" && title.length > room ? title.replace(/.*, /, "") : title;

/** Breaks a title at its commas into lines of at most so many characters, where that can be done. */
function wrapped(title: string, room: number): string[] {
  const lines: string[] = [];
  for (const part of title.split(", ")) {
    const joined = `${lines.at(-1)}, ${part}`;
    if (lines.length > 0 && joined.length <= room) lines[lines.length - 1] = joined;
    else lines.push(part);
  }
  return lines;
}

/** Returns a layer with the style's ranges, and with titles that fit in so many characters across and up. */
function withAxes(layer: Spec, { xRange, yRange }: Style, room: Record<string, number>): Spec {
  const encoding = { ...(layer.encoding as Record<string, Spec>) };
  for (const [channel, domain] of Object.entries({ x: xRange, y: yRange })) {
    const axis = encoding[channel];
    if (axis?.type !== "quantitative") continue;
    const scale = axis.scale as Spec | undefined;
    const ranged = domain &&
      (scale?.type !== "log" || domain[0] > 0) && { scale: { ...scale, domain, nice: false, padding: 0 } };
    encoding[channel] = { ...axis, title: shortened(axis.title, room[channel]), ...ranged };
  }
  return { ...layer, encoding, ...((xRange || yRange) && { mark: { ...(layer.mark as Spec), clip: true } }) };
}

/** Returns the spec set for print. */
function restyled(spec: Spec, style: Style, fit: Fit): Spec {
  for (const key of ["concat", "vconcat"])
    if (key in spec) return { ...spec, [key]: (spec[key] as Spec[]).map((part) => restyled(part, style, fit)) };
  const { referenceLines: lines, fontSize: points } = style;
  const { scale, stretch } = fit;
  const fontSize = points * PIXELS_PER_POINT;
  const kept = (spec.layer as Spec[]).filter(({ description }) => lines === true || description !== REFERENCE);
  const width = scale * Number(spec.width);
  const given = Number(spec.height);
  // Text that is placed by hand, and rows of text, need the height that they were given.
  const hasText = JSON.stringify(kept.map(({ mark, encoding }) => [mark, (encoding as Spec).y])).match(
    /"text"|"nominal"/,
  );
  const isPicture = kept.some(({ mark }) => (mark as Spec).type === "image");
  const plain = Math.max(
    stretch * Math.max(given * Math.min(scale, 1), Math.min(given, 60)),
    Math.min(given, LEAST_HEIGHT),
  );
  const height = isPicture ? given * scale : hasText ? given : plain;
  const room = { x: (width + 20) / (CHARACTER * fontSize), y: (height + 20) / (CHARACTER * fontSize) };
  const title = spec.title as { text: string[] } | undefined;
  const layers = [...kept, ...(Array.isArray(lines) ? ownLines(kept, lines, fontSize) : [])];
  return {
    ...spec,
    ...(title && { title: { ...title, text: [title.text].flat().flatMap((line) => wrapped(line, room.x)), fontSize } }),
    width,
    height,
    layer: isPicture ? layers : layers.map((layer) => withAxes(layer, style, room)),
  };
}

interface Drawing {
  fit: Fit;
  spec: Spec;
  svg: string;
  width: number;
  height: number;
}
type Draw = (fit: Fit) => Promise<Drawing>;

/** Returns the drawing in so many columns that is `target` pixels wide. */
async function fitWidth(draw: Draw, columns: number, target: number): Promise<Drawing> {
  const fit = { columns, legendColumns: Math.ceil(target / PIXELS_PER_MM / 30), scale: LEAST_SCALE, stretch: 1 };
  while (fit.legendColumns > 1 && (await draw(fit)).width > target) fit.legendColumns--;
  // The width is linear in the scale once the panels are wider than the legend, so a line through two wide drawings finds it.
  const wide = await draw({ ...fit, scale: 4 });
  const slope = (await draw({ ...fit, scale: 5 })).width - wide.width;
  const corrected = ({ fit: { scale }, width }: Drawing): Promise<Drawing> =>
    draw({ ...fit, scale: Math.max(scale - (width - target) / slope, LEAST_SCALE) });
  return corrected(await corrected(wide));
}

/** Returns the drawing with its panels stretched or squeezed until it is `target` pixels tall, or as near as they allow. */
async function fitHeight(draw: Draw, start: Drawing, target: number): Promise<Drawing> {
  const slope = (await draw({ ...start.fit, stretch: 2 })).height - start.height;
  if (slope <= 0) return start;
  let found = start;
  // A title that is longer than its axis makes the height less than linear.
  for (let round = 0; round < 4 && Math.abs(found.height - target) > 1; round++)
    found = await draw({ ...found.fit, stretch: Math.max(found.fit.stretch - (found.height - target) / slope, 0) });
  return found;
}

/** The spec and theme whose drawing is as wide as the style says, and that drawing. Without a height, it fits a page. */
export async function setForPrint(
  { title: _title, ...figure }: Spec,
  style: Style,
): Promise<{ spec: Spec; svg: string }> {
  const font = new Font(style.font);
  const wide = style.width * PIXELS_PER_MM;
  const tall = (style.height ?? PAGE_MM) * PIXELS_PER_MM;
  const title = style.title && {
    title: {
      text: style.title.split("\n").map((line) => line.replace(/\p{Cc}/gu, " ")),
      anchor: "middle",
      limit: wide - 8,
    },
  };
  const draw: Draw = async (fit) => {
    const config = { ...themeOf(style, fit.legendColumns), font: font.families };
    const spec = { ...restyled({ ...figure, columns: fit.columns }, style, fit), ...title, config };
    const svg = await renderSvg(spec, font);
    const [width, height] = sizeOf(svg);
    return { fit: { ...fit }, spec, svg, width, height };
  };
  const panels = (figure.concat as Spec[]).length;
  const columnsOf = (millimetres: number): number =>
    Math.min(panels, Math.max(Math.floor(style.width / millimetres), 1));
  const mostColumns = Number(figure.columns) > 1 ? columnsOf(PANEL_MM.narrowest) : 1;
  let found = await fitWidth(draw, Math.min(Number(figure.columns), columnsOf(PANEL_MM.usual)), wide);
  // A figure that is a little too tall is squeezed, and one that is far too tall first gets more columns.
  while (found.height > MOST_SQUEEZE * tall && found.fit.columns < mostColumns)
    found = await fitWidth(draw, found.fit.columns + 1, wide);
  if (style.height || found.height > tall) found = await fitHeight(draw, found, (tall * found.width) / wide);
  // What is left over is a pixel or so of rounding, unless the labels alone are too wide.
  const size = ` width="${wide.toFixed(2)}" height="${((found.height * wide) / found.width).toFixed(2)}"`;
  return { spec: found.spec, svg: found.svg.replace(/ width="[\d.]+" height="[\d.]+"/, size) };
}
