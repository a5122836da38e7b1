// Sets a figure to a width on paper. Its text keeps its size, and the panels take the room that is left.

import { REFERENCE, type Spec, tidyLabel } from "./chart.ts";
import { renderSvg, sizeOf } from "./render.ts";
import type { Style } from "./style.ts";

const PIXELS_PER_MM = 96 / 25.4;
const PIXELS_PER_POINT = 96 / 72;
/** The narrowest panel that is worth reading, with its axis. */
const PANEL_MM = 56;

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

/** Returns the spec set for print, with every panel `scale` times its size. */
function restyled(spec: Spec, style: Style, scale: number): Spec {
  for (const key of ["concat", "vconcat"])
    if (key in spec) return { ...spec, [key]: (spec[key] as Spec[]).map((part) => restyled(part, style, scale)) };
  const { referenceLines: lines, fontSize: points } = style;
  const fontSize = points * PIXELS_PER_POINT;
  const kept = (spec.layer as Spec[]).filter(({ description }) => lines === true || description !== REFERENCE);
  const width = Number(spec.width);
  const height = Number(spec.height);
  // Text that is placed by hand, and rows of text, need the height that they were given.
  const hasText = JSON.stringify(kept.map(({ mark, encoding }) => [mark, (encoding as Spec).y])).match(
    /"text"|"nominal"/,
  );
  const isPicture = kept.some(({ mark }) => (mark as Spec).type === "image");
  return {
    ...spec,
    ...(spec.title ? { title: { ...(spec.title as Spec), fontSize } } : {}),
    width: width * scale,
    height: isPicture ? height * scale : hasText ? height : Math.max(height * Math.min(scale, 1), Math.min(height, 60)),
    layer: [...kept, ...(Array.isArray(lines) ? ownLines(kept, lines, fontSize) : [])],
  };
}

/** The spec and theme whose drawing is as wide as the style says, and that drawing. */
export async function setForPrint(
  { title: _title, ...figure }: Spec,
  style: Style,
): Promise<{ spec: Spec; svg: string }> {
  const target = style.width * PIXELS_PER_MM;
  const panels = (figure.concat as Spec[]).length;
  const columns = Math.min(Number(figure.columns), panels, Math.max(Math.floor(style.width / PANEL_MM), 1));
  const title = style.title && {
    title: {
      text: style.title.split("\n").map((line) => line.replace(/\p{Cc}/gu, " ")),
      anchor: "middle",
      limit: target - 8,
    },
  };
  const draw = async (scale: number, legendColumns: number): Promise<{ spec: Spec; svg: string; width: number }> => {
    const spec = { ...restyled({ ...figure, columns }, style, scale), ...title, config: themeOf(style, legendColumns) };
    const svg = await renderSvg(spec, true);
    return { spec, svg, width: sizeOf(svg)[0] };
  };
  const LEAST_SCALE = 0.1;
  let legendColumns = Math.ceil(style.width / 30);
  while (legendColumns > 1 && (await draw(LEAST_SCALE, legendColumns)).width > target) legendColumns--;
  // The width is linear in the scale once the panels are wider than the legend, so a line through two wide drawings finds it.
  const wide = await draw(4, legendColumns);
  const wider = await draw(5, legendColumns);
  const scale = Math.max(4 - (wide.width - target) / (wider.width - wide.width), LEAST_SCALE);
  let found = await draw(scale, legendColumns);
  found = await draw(Math.max(scale - (found.width - target) / (wider.width - wide.width), LEAST_SCALE), legendColumns);
  // What is left over is a pixel or so of rounding, unless the labels alone are too wide.
  const [width, height] = sizeOf(found.svg);
  const size = ` width="${target.toFixed(2)}" height="${((height * target) / width).toFixed(2)}"`;
  return { spec: found.spec, svg: found.svg.replace(/ width="[\d.]+" height="[\d.]+"/, size) };
}
