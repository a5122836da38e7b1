// The figures and the page of one run, from its saved tables.

import type { Note } from "../../base/errors.ts";
import type { ReadTable } from "../../io/tables.ts";
import type { Figure } from "../../report/chart.ts";
import { Font } from "../../report/fonts.ts";
import { type Format, fileOf, USUAL_FORMATS } from "../../report/formats.ts";
import { figure, type Html, html, noteList, page, table } from "../../report/html.ts";
import { setForPrint } from "../../report/print.ts";
import { convert, renderSvg, themed } from "../../report/render.ts";
import { nameIn } from "../../report/style.ts";
import { COMPANION, typesetFiles } from "../../report/typeset.ts";
import type { Command } from "../command.ts";
import { PAGE } from "./drawn-files.ts";
import type { SavedRun } from "./saved-run.ts";

/** More would make the page too heavy to open. */
const MOST_FIGURES = 12;

type Write = (name: string, contents: string | Buffer) => void;

/** Writes a figure in each format, and returns its SVG. */
export async function renderFigure(
  figure: Figure,
  { style }: SavedRun,
  formats: Format[],
  write: Write,
  note?: Note,
): Promise<string> {
  const { spec, svg } = style
    ? await setForPrint(figure.spec, style)
    : { ...figure, svg: await renderSvg(figure.spec) };
  const font = new Font(style?.font);
  const lacking = font.lacking(svg).slice(0, 20).join("");
  if (lacking)
    note?.(
      `warning: ${figure.name}: ${font.own ? "our font" : font.family} lacks ${lacking}. PNG uses a system font if one has them, and PDF shows boxes; names in --style FILE can replace them`,
    );
  const standalone = (): string =>
    `${JSON.stringify({ $schema: "https://vega.github.io/schema/vega-lite/v6.json", ...themed(spec) })}\n`;
  for (const format of formats)
    write(fileOf(figure.name, format), format === "vl" ? standalone() : await convert(svg, format, font));
  return svg;
}

/** Draws the figures, the typeset tables and the page, and hands each to `write`. */
export async function drawRun(
  { tables, sheets: sheetsOf, isTypeset, figures }: Command,
  run: SavedRun,
  write: Write,
  formats = USUAL_FORMATS,
  note?: Note,
): Promise<void> {
  const { manifest } = run;
  // Everything is read before anything is written, so a missing table changes nothing.
  const saved = Object.keys(tables).filter(
    (file) => run.has(tables[file]) || (!tables[file].bulky && manifest.files.includes(file)),
  );
  const read: ReadTable = (table) => (saved.includes(table.file) ? run.rows(table) : []);
  const sheets = sheetsOf?.(read, manifest.config, (label) => nameIn(run.style, label)) ?? [];
  const companion = (file: string): string =>
    file === "table.csv" && saved.includes(COMPANION)
      ? `, whose counts of trials that reached the target are in ${COMPANION}`
      : "";
  const sections = saved
    .filter((file) => !tables[file].bulky)
    .map(
      (file, k) =>
        html`<details${k === 0 && sheets.length === 0 ? " open" : ""}><summary>${file}${companion(file)}</summary>${table(run.rows(tables[file]))}</details>\n`,
    );
  const unshown = saved.filter((file) => tables[file].bulky);

  const drawn: Html[] = [];
  for (const one of figures?.draw(run) ?? []) {
    const svg = await renderFigure(one, run, formats, write, note);
    if (drawn.length < MOST_FIGURES) drawn.push(figure(Buffer.from(svg), "svg+xml", one.caption));
    else unshown.push(fileOf(one.name, formats[0]));
  }
  if (isTypeset) for (const [name, text] of typesetFiles(sheets[0])) write(name, text);

  const body = html`<p>${manifest.config.description}</p>${noteList(manifest.notes)}
${drawn}
<h2>Tables</h2>${sheets.map(({ caption, rows }) => html`<p class="small">${caption.join(" ")}</p>${table(rows)}\n`)}${sections}${unshown.length > 0 ? html`<p class="small">Not shown, but in this folder: ${unshown.join(", ")}.</p>` : ""}`;
  write(PAGE, page(`amp-fd ${manifest.command}`, manifest, body));
}
