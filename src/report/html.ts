// A self-contained page: no script, and nothing fetched.

import { stringify } from "yaml";
import { shellCommand } from "../io/shell.ts";
import { formatCell, type Row } from "../io/tables.ts";
import { MANIFEST, type Manifest } from "../runs/folder/manifest.ts";

/** Markup that is safe as it stands. Only `html` makes it, so anything else is escaped. */
export class Html {
  constructor(readonly text: string) {}
}

function markup(value: unknown): string {
  if (value instanceof Html) return value.text;
  if (Array.isArray(value)) return value.map(markup).join("");
  return String(value ?? "").replace(
    /[&<>"']/g,
    (sign) => ({ "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "'": "&#39;" })[sign] ?? sign,
  );
}

export function html(parts: TemplateStringsArray, ...values: unknown[]): Html {
  return new Html(parts.reduce((text, part, k) => text + markup(values[k - 1]) + part));
}

const STYLE = new Html(`
body { font: 16px/1.5 system-ui, sans-serif; color: #1a1a1a; background: #fff; max-width: 68rem; margin: 0 auto; padding: 1rem 1rem 4rem; overflow-wrap: anywhere }
h1, h2, h3 { line-height: 1.25 } h2 { margin-top: 2.5rem; border-bottom: 1px solid #ddd }
figure { margin: 1.5rem 0 } figcaption, .small { color: #555; font-size: 0.9rem }
.wide, pre { overflow-x: auto } img { display: block; max-width: 100%; height: auto }
pre { background: #f5f5f5; padding: 0.75rem; font-size: 0.85rem } summary { cursor: pointer; margin: 0.5rem 0 }
table { border-collapse: collapse; font-size: 0.85rem; font-variant-numeric: tabular-nums; overflow-wrap: normal }
th, td { padding: 0.25rem 0.6rem; border-bottom: 1px solid #e4e4e4; text-align: left; vertical-align: top; white-space: nowrap }
.number { text-align: right } .prose { white-space: normal; min-width: 15rem }
.holds { color: #00694d; font-weight: 600 } .depends-on-a-setting { color: #6b4fa1; font-weight: 600 } .does-not-hold { color: #b34700; font-weight: 600 }
`);

const MOST_ROWS = 300;

export function table(rows: Row[]): Html {
  const columns = Object.keys(rows[0] ?? {});
  const kinds = columns.map((column) => {
    if (rows.some((row) => typeof row[column] === "number")) return "number";
    return rows.some((row) => formatCell(row[column]).length > 45) ? "prose" : "";
  });
  const cell = (row: Row, column: string, i: number): Html =>
    html`<td class="${column === "verdict" ? String(row[column]).replaceAll(" ", "-") : kinds[i]}">${formatCell(row[column])}</td>`;
  const body = rows
    .slice(0, MOST_ROWS)
    .map((row) => html`<tr>${columns.map((column, i) => cell(row, column, i))}</tr>\n`);
  const rest = rows.length > MOST_ROWS ? html`<p class="small">The first ${MOST_ROWS} of ${rows.length} rows.</p>` : "";
  return html`<div class="wide"><table><tr>${columns.map((column, i) => html`<th class="${kinds[i]}">${column}</th>`)}</tr>\n${body}</table></div>${rest}`;
}

export function figure(image: Buffer, type: "svg+xml" | "png", caption: string): Html {
  return html`<figure><img alt="${caption}" src="data:image/${type};base64,${image.toString("base64")}"><figcaption>${caption}</figcaption></figure>\n`;
}

export function noteList(notes: string[]): Html {
  return notes.length > 0 ? html`<ul class="small">${notes.map((note) => html`<li>${note}</li>`)}</ul>` : html``;
}

export function page(title: string, manifest: Manifest, body: Html): string {
  const { version, hardware, config, plugins = [] } = manifest;
  return html`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,"><title>${title}</title><style>${STYLE}</style></head>
<body><h1>${title}</h1>
${body}
<h2>Repeat this run</h2><p>From this folder:</p>
<pre>${shellCommand(["amp-fd", manifest.command, "--config", MANIFEST, ...plugins.flatMap(({ file }) => ["--plugin", file]), "--out", "again"])}</pre>
<details><summary>Resolved config</summary><pre>${stringify(config)}</pre></details>
<p class="small">amp-fd ${version} on ${hardware.cpu}, ${hardware.cores} cores, Node ${hardware.node}.</p>
</body></html>
`.text;
}
