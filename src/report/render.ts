import { buffer } from "node:stream/consumers";
import { Resvg } from "@resvg/resvg-js";
import * as vega from "vega";
import { compile, type TopLevelSpec } from "vega-lite";
import type { Spec } from "./chart.ts";
import { Font } from "./fonts.ts";
import type { Format } from "./formats.ts";

const THEME = {
  font: new Font().families,
  aria: false,
  padding: 14,
  title: { fontSize: 14, subtitleFontSize: 11, subtitleColor: "#444" },
  axis: { labelFontSize: 10, titleFontSize: 11, titleFontWeight: "normal", gridColor: "#eee" },
  legend: { labelFontSize: 11, labelLimit: 400, symbolOpacity: 1, symbolLimit: 0 },
  view: { stroke: "#ccc" },
};

/** A spec that stands alone. Its own `config` is laid over ours. */
export const themed = (spec: Spec): Spec => ({ ...spec, config: { ...THEME, ...(spec.config as Spec) } });

export const sizeOf = (svg: string): number[] =>
  ["width", "height"].map((side) => Number(new RegExp(` ${side}="([\\d.]+)"`).exec(svg)?.[1]));

type Measure = (item: { fontSize?: number }, text: unknown) => number;
const metrics = (vega as unknown as { textMetrics: { width: Measure } }).textMetrics;
/** Vega's guess at a text's width when it has no canvas, which leaves half as much room again as the text needs. */
const guessedWidth = metrics.width;

/** Renders a spec as SVG. With a `font`, text is measured in that. */
export async function renderSvg(spec: Spec, font?: Font): Promise<string> {
  metrics.width = font ? ({ fontSize = 11 }, text) => fontSize * font.widthOf(String(text ?? "").trim()) : guessedWidth;
  const quiet = vega.logger(vega.None);
  // Left alone, Vega prints an error and goes on to draw an empty figure.
  const faults: unknown[] = [];
  const logger = vega.logger(vega.Error, undefined, (_method, _level, [fault]) => faults.push(fault));
  // Restarting the count of element ids makes a figure's bytes independent of what was drawn before it.
  (vega as unknown as { resetSVGDefIds(): void }).resetSVGDefIds();
  const compiled = compile(themed(spec) as unknown as TopLevelSpec, { logger: quiet }).spec;
  const view = new vega.View(vega.parse(compiled), { renderer: "none", logger });
  const svg = await view.toSVG();
  view.finalize();
  if (faults.length > 0) throw faults[0];
  return svg.replace(/ (?:d|transform)="[^"]*"/g, (geometry) => geometry.replace(/(\.\d\d)\d+(?![\de])/g, "$1"));
}

/** Renders SVG as a PNG of twice the size, for print. */
export function renderPng(svg: string, font = new Font()): Buffer {
  const options = {
    fitTo: { mode: "zoom", value: 2 } as const,
    font: {
      loadSystemFonts: font.lacking(svg).length > 0,
      fontFiles: [font.regularFile, font.boldFile],
      defaultFontFamily: font.family,
    },
  };
  return new Resvg(svg, options).render().asPng();
}

const POINTS_PER_PIXEL = 0.75;

/** One page the size of the figure, all vectors, with the glyphs that it uses embedded. */
async function renderPdf(svg: string, font: Font): Promise<Buffer> {
  const [{ default: Document }, { default: draw }] = await Promise.all([import("pdfkit"), import("svg-to-pdfkit")]);
  const size = sizeOf(svg).map((pixels) => POINTS_PER_PIXEL * pixels);
  // A fixed date makes the same figure the same bytes.
  const page = new Document({ size, margin: 0, font: font.regularFile, info: { CreationDate: new Date(0) } });
  page.registerFont("regular", font.regularFile).registerFont("bold", font.boldFile);
  // Vega writes a solid line as a dash with no gap, which PDF forbids.
  draw(page, svg.replaceAll(' stroke-dasharray="1,0"', ""), 0, 0, {
    fontCallback: (_family, bold) => (bold ? "bold" : "regular"),
  });
  page.end();
  return buffer(page);
}

export async function convert(svg: string, format: Exclude<Format, "vl">, font: Font): Promise<string | Buffer> {
  return format === "svg" ? svg : format === "png" ? renderPng(svg, font) : renderPdf(svg, font);
}
