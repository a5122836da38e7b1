// The look of each series in a figure, and the legend that names them.

import type { SeriesStyle } from "../base/series-style.ts";
import type { Row } from "../io/tables.ts";
import { tidyLabel } from "./labels.ts";
import { MARKERS, spareStyle } from "./palette.ts";
import { nameIn, type Style } from "./style.ts";
import { type LineStyle, SAMPLE_LENGTH, sampleOf, shapeOf } from "./symbols.ts";

type Channel = Record<string, unknown>;

/** In print, where colour may be lost, each series has a dash and a marker of its own. */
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

/** The pixels between series that are set apart, and the most that all of them may take up. */
const SHIFT = { step: 3, total: 14 };

export interface Legend {
  /** Returns the rows, each with its legend entry in `series`. */
  tag<One extends Row>(rows: One[]): (One & { series: string })[];
  /** The same, with each series shifted sideways a little, so that their error bars do not overprint. */
  tagApart<One extends Row>(rows: One[]): (One & { series: string })[];
  color: Channel;
  shape: Channel;
  /** Only in print. */
  strokeDash?: Channel;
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

/** An entry that explains a kind of line, and is no series. */
export interface Guide extends LineStyle {
  label: string;
  colour: string;
}

export interface LegendOptions {
  guides?: Guide[];
  /** Whether the figure uses dashes for something other than its series. */
  hasOwnDashes?: boolean;
}

function stylesOf(entries: LegendEntry[], print: Style | undefined): SeriesStyle[] {
  const chosen = entries.map(({ label, style }) =>
    print && Object.hasOwn(print.colours, label) ? { marker: "circle" as const, colour: print.colours[label] } : style,
  );
  const used = chosen.filter((style) => style !== undefined);
  return chosen.map((declared, k) => {
    const style = declared ?? spareStyle(used);
    if (!declared) used.push(style);
    return print ? { ...style, marker: MARKERS[k % MARKERS.length] } : style;
  });
}

/** `column` holds each row's label. `print` is the style for print, if there is one. */
export function legendOf(
  entries: LegendEntry[],
  column: string,
  print: Style | undefined,
  { guides = [], hasOwnDashes = false }: LegendOptions = {},
): Legend {
  const starred = entries.filter(({ isStarred }) => isStarred).map(({ label }) => label);
  const nameOf = (label: string): string =>
    tidyLabel(nameIn(print, label)) + (!print && starred.includes(label) ? " *" : "");
  const names = entries.map(({ label }) => nameOf(label));
  const series = stylesOf(entries, print).map((style, k) => ({
    ...style,
    dash: DASHES[print && !hasOwnDashes ? k % DASHES.length : 0],
    width: 1.5,
  }));
  const channel = (domain: string[], range: unknown[], legend: Channel | null): Channel => ({
    // Vega-Lite joins the channels of one field in one legend, so those that stay out of it read a copy.
    field: legend ? "series" : "line",
    type: "nominal",
    title: null,
    legend,
    scale: { domain, range },
  });
  // Where lines differ in more than colour, the legend shows a sample of each.
  const samples = (print || guides.length > 0) && {
    symbolType: { expr: `${JSON.stringify([...series, ...guides].map(sampleOf))}[datum.index]` },
    symbolSize: SAMPLE_LENGTH ** 2,
    symbolStrokeWidth: 0,
    clipHeight: 11,
  };
  const markersOnly = { symbolSize: 70 };
  const tag: Legend["tag"] = (rows) =>
    rows.map((row) => {
      const name = nameOf(String(row[column]));
      return { ...row, series: name, ...(samples && { line: name }) };
    });
  return {
    tag,
    tagApart(rows) {
      const tagged = tag(rows);
      const present = names.filter((name) => tagged.some((row) => row.series === name));
      const step = Math.min(SHIFT.step, SHIFT.total / present.length);
      return tagged.map((row) => ({ ...row, shift: step * (present.indexOf(row.series) - (present.length - 1) / 2) }));
    },
    color: channel(
      // A trailing space, which is not drawn, keeps a guide apart from a series of the same name.
      [...names, ...guides.map(({ label }) => `${tidyLabel(nameIn(print, label))} `)],
      [...series, ...guides].map(({ colour }) => colour),
      samples || markersOnly,
    ),
    shape: channel(
      names,
      series.map(({ marker }) => shapeOf(marker)),
      samples ? null : markersOnly,
    ),
    strokeDash:
      print &&
      channel(
        names,
        series.map(({ dash }) => dash),
        null,
      ),
    footnote: starred.length > 0 ? STAR_NOTE : undefined,
  };
}
