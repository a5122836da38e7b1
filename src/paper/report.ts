// The comparison with the paper, and the page that gathers all parts of a reproduction.

import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../base/errors.ts";
import { groupBy } from "../base/lists.ts";
import { type Row, readSavedTable } from "../io/tables.ts";
import { figure, type Html, html, noteList, page, table } from "../report/html.ts";
import type { Children, SavedChildren } from "../runs/command.ts";
import type { Manifest } from "../runs/folder/manifest.ts";
import type { SavedRun } from "../runs/folder/saved-run.ts";
import { causeOf } from "./causes.ts";
import { CLAIMS } from "./claims/index.ts";
import { checksOf, compareWithPaper, PAPER_COMPARISON } from "./compare.ts";
import { partConfig, TRACK_PART } from "./parts.ts";
import { describeBounds, describeFound, type PaperVerdict, VERDICTS, verdictOf } from "./verdict.ts";

const NOT_PUBLIC =
  "The paper's SNP samples are not public, so this shows other tracks, and its claims are judged on those.";

const OUR_CAUSES =
  "A cause is the likely one in the run that comes with amp-fd. It may not fit another scale, other tracks or another machine.";

const KEPT = "This part is shown as it was, since its folder lacks what it takes to redraw it.";

/** Returns the figures in the folder of a part whose run.json cannot be read. */
const figureFilesIn = (folder: string): string[] => (existsSync(folder) ? readdirSync(folder).sort() : []);

/** A page of many tracks is lighter as a bitmap. The paper's tables have no figure. */
function imagesOf(root: string, name: string, run: SavedRun | undefined): string[] {
  if (!name.startsWith("figure")) return [];
  const files = run?.manifest.files ?? figureFilesIn(join(root, name));
  const present = files.filter((file) => existsSync(join(root, name, file)));
  const kinds = (name === TRACK_PART ? [".png", ".svg"] : [".svg", ".png"]).map((kind) =>
    present.filter((file) => file.endsWith(kind)),
  );
  return kinds.find(({ length }) => length > 0) ?? [];
}

/** The comparison that the folder holds, which must cover every part that cannot be read. */
function earlierComparison(root: string, parts: SavedChildren): Row[] {
  const kept = [...parts.keys()].filter((name) => !parts.get(name));
  const rows =
    kept.length > 0 && existsSync(join(root, PAPER_COMPARISON.file)) ? readSavedTable(root, PAPER_COMPARISON) : [];
  const lost = kept.filter(
    (name) =>
      !rows.some(({ source }) => source === name) ||
      (name.startsWith("figure") && imagesOf(root, name, undefined).length === 0),
  );
  if (lost.length === 0) return rows;
  throw new InputError(
    `${root}: ${lost.join(", ")} can be neither redrawn nor kept, so the comparison and the page were left as they are; run amp-fd reproduce there again`,
  );
}

const ofKind = (rows: Row[], kind: string): Row[] => rows.filter((row) => row.kind === kind);

/** A claim with its verdict and its sentence of evidence, and all its checks if it has several. */
function claimItem({ source, subject, verdict, evidence }: Row, parts: SavedChildren): Html {
  const claim = CLAIMS.find(({ parts: [first], statement }) => first === source && statement === subject);
  const found = claim ? checksOf(claim, parts) : [];
  const checks = (typeof found === "string" ? [] : found).map((check) => ({
    ...(check.setting ? { setting: check.setting } : {}),
    check: check.what,
    "ours (95 % interval)": describeFound(check),
    needed: describeBounds(check),
    verdict: verdictOf(check),
  }));
  return html`<li><span class="${String(verdict).replaceAll(" ", "-")}">${verdict}:</span> ${subject}.
<div class="small">${evidence}${checks.length > 1 ? html`<details><summary>Every check</summary>${table(checks)}</details>` : ""}</div></li>\n`;
}

const numberTable = (rows: Row[]): Html =>
  table(rows.map(({ kind: _kind, source: _source, subject: _subject, ...shown }) => shown));

function section(root: string, name: string, parts: SavedChildren, comparison: Row[]): Html {
  const run = parts.get(name);
  const own = comparison.filter(({ source }) => source === name);
  const numbers = ofKind(own, "number");
  const listed = (title: string, rows: Row[]): Html =>
    rows.length > 0 ? html`<h3>${title}</h3><ul>${rows.map((row) => claimItem(row, parts))}</ul>` : html``;
  const notes = run?.manifest.notes ?? [KEPT];
  return html`<h2 id="${name}">${(run?.manifest.config ?? partConfig(name, "paper").settings).description}</h2>
${noteList([...(name === TRACK_PART ? [NOT_PUBLIC] : []), ...notes])}
${imagesOf(root, name, run).map((file) => figure(readFileSync(join(root, name, file)), file.endsWith(".png") ? "png" : "svg+xml", `${name}/${file}`))}
${numbers.length > 0 ? html`<h3>${numbers[0].subject}</h3>${numberTable(numbers)}` : ""}
${listed("In words", ofKind(own, "claim"))}
${listed("Our own claims, which the paper does not make", ofKind(own, "ours"))}`;
}

/** The paper's claims with this verdict, and then its numbers, gathered by their likely cause. */
function gathered(comparison: Row[], wanted: PaperVerdict, title: string): Html {
  const failed = comparison.filter(({ kind, verdict }) => kind !== "ours" && verdict === wanted);
  if (failed.length === 0) return html``;
  const link = ({ source }: Row): Html => html`<a href="#${source}">${source}</a>`;
  const claims = ofKind(failed, "claim").map(
    (row) => html`<li>${link(row)}: <b>${row.subject}.</b> ${row.evidence} ${causeOf(row)}</li>\n`,
  );
  const numbers = groupBy(ofKind(failed, "number"), (row) => [row.source, causeOf(row)]).map((rows) => {
    const shown = rows.map(({ solver, case: which, paper, ours, evidence }) => ({
      solver,
      case: which,
      paper,
      ours,
      evidence,
    }));
    return html`<li>${link(rows[0])}: <b>${rows[0].subject}.</b> ${causeOf(rows[0])}${table(shown)}</li>\n`;
  });
  return html`<h2>${title}</h2><ul>${claims}${numbers}</ul><p class="small">${OUR_CAUSES}</p>`;
}

function overview(comparison: Row[]): Row[] {
  return ["claim", "number"].map((kind) => ({
    "the paper's": `${kind}s`,
    ...Object.fromEntries(
      VERDICTS.map((verdict) => [verdict, ofKind(comparison, kind).filter((row) => row.verdict === verdict).length]),
    ),
  }));
}

function reproductionPage(folder: string, manifest: Manifest, parts: SavedChildren, comparison: Row[]): string {
  const body = html`<p>Jaewook Kang, Hyoyoung Jung, Heung-No Lee and Kiseon Kim (2015), <i>Bernoulli-Gaussian Approximate Message-Passing Algorithm for Compressed Sensing with
1D-Finite-Difference Sparsity</i>, with its scripts in the GitHub repository jwkanggist/ssamp, run again at scale <b>${manifest.config.scale}</b>${manifest.config.scale === "quick" ? ", with smaller sizes than the paper's" : ""}.
A statement holds, or does not, when our 95 % interval settles it; otherwise it is undecided. Where the paper leaves a setting open, each plausible
one is judged, and if they disagree the verdict depends on a setting. A count holds within 15 % or two iterations; one whose weight we chose to match
it is marked as fitted. Times per iteration are of different programs, and so not comparable. Gaps between curves are in K/M. Iterations and times are compared as geometric means of
ratios, over the instances on which both solvers reach -40 dB.</p>
${table(overview(comparison))}
<p>${[...parts.keys()].map((name) => html`<a href="#${name}">${name}</a> `)}</p>
${gathered(comparison, "does not hold", "What does not hold")}
${gathered(comparison, "depends on a setting", "What depends on a setting")}
${[...parts.keys()].map((name) => section(folder, name, parts, comparison))}`;
  return page("The paper, redrawn", manifest, body);
}

export function reportReproduction(folder: string, parts: SavedChildren): ReturnType<Children["summarise"]> {
  const comparison = compareWithPaper(parts, earlierComparison(folder, parts));
  const claims = [...ofKind(comparison, "claim"), ...ofKind(comparison, "ours")];
  return {
    tables: { "comparison.csv": comparison },
    summary: claims.map(({ kind, source, verdict, subject }) => ({
      source,
      verdict,
      claim: kind === "ours" ? `Ours, not the paper's: ${subject}` : subject,
    })),
    page: (manifest) => reproductionPage(folder, manifest, parts, comparison),
  };
}
