import { createRequire } from "node:module";
import { Resvg } from "@resvg/resvg-js";
import * as vega from "vega";
import { compile, type TopLevelSpec } from "vega-lite";
import type { Spec } from "./figures/chart.ts";

const FONT = "DejaVu Sans";
const THEME = {
  font: `${FONT}, Verdana, sans-serif`,
  aria: false,
  padding: 14,
  title: { fontSize: 14, subtitleFontSize: 11, subtitleColor: "#444" },
  axis: { labelFontSize: 10, titleFontSize: 11, titleFontWeight: "normal", gridColor: "#eee" },
  legend: { labelFontSize: 11, labelLimit: 400, symbolOpacity: 1, symbolLimit: 0 },
  view: { stroke: "#ccc" },
};

export async function renderSvg(spec: Spec): Promise<string> {
  const quiet = vega.logger(vega.None);
  // Left alone, Vega prints an error and goes on to draw an empty figure.
  const faults: unknown[] = [];
  const logger = vega.logger(vega.Error, undefined, (_method, _level, [fault]) => faults.push(fault));
  // Restarting the count of element ids makes a figure's bytes independent of what was drawn before it.
  (vega as unknown as { resetSVGDefIds(): void }).resetSVGDefIds();
  const compiled = compile({ ...spec, config: THEME } as unknown as TopLevelSpec, { logger: quiet }).spec;
  const view = new vega.View(vega.parse(compiled), { renderer: "none", logger });
  const svg = await view.toSVG();
  view.finalize();
  if (faults.length > 0) throw faults[0];
  return svg.replace(/ (?:d|transform)="[^"]*"/g, (geometry) => geometry.replace(/(\.\d\d)\d+(?![\de])/g, "$1"));
}

/** At twice the size, for print. The font is our own, since a machine with none would drop all text silently. */
export function renderPng(svg: string): Buffer {
  const resolve = createRequire(import.meta.url).resolve;
  const fontFiles = ["DejaVuSans", "DejaVuSans-Bold"].map((name) => resolve(`dejavu-fonts-ttf/ttf/${name}.ttf`));
  const options = {
    fitTo: { mode: "zoom", value: 2 } as const,
    font: { loadSystemFonts: false, fontFiles, defaultFontFamily: FONT },
  };
  return new Resvg(svg, options).render().asPng();
}
