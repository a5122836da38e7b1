// The comparison with the paper, and the page that gathers all parts of a reproduction.

import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../errors.ts";
import type { Outcome } from "../experiments/common/experiment.ts";
import { type Row, readSavedTable, writeAtomically, writeTable } from "../io/tables.ts";
import type { SavedParts } from "../jobs/job.ts";
import { drawnFiles } from "../report/figures/registry.ts";
import { figure, type Html, html, noteList, page, table } from "../report/html.ts";
import type { SavedRun } from "../report/saved-run.ts";
import { readManifest } from "../runner/manifest.ts";
import { COMPARISON_COLUMNS, compareWithPaper } from "./compare.ts";
import { partConfig, TRACK_PART } from "./parts.ts";

const NOT_PUBLIC =
  "The paper's SNP samples are not public, so this shows other tracks, and its claims are judged on those.";

const KEPT = "This part is shown as it was, since its folder lacks what it takes to redraw it.";

/** A page of many tracks is lighter as a bitmap. The paper's tables have no figure. */
function imagesOf(root: string, name: string, run: SavedRun | undefined): string[] {
  if (!name.startsWith("figure")) return [];
  const files = run?.manifest.files ?? drawnFiles(String(partConfig(name, "paper").settings.command), {});
  const present = files.filter((file) => existsSync(join(root, name, file)));
  const kinds = (name === TRACK_PART ? [".png", ".svg"] : [".svg", ".png"]).map((kind) =>
    present.filter((file) => file.endsWith(kind)),
  );
  return kinds.find(({ length }) => length > 0) ?? [];
}

/** The comparison that the folder holds, which must cover every part that cannot be read. */
function earlierComparison(root: string, parts: SavedParts): Row[] {
  const kept = [...parts.keys()].filter((name) => !parts.get(name));
  const path = join(root, "comparison.csv");
  const rows = kept.length > 0 && existsSync(path) ? readSavedTable(path) : [];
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

function section(root: string, name: string, run: SavedRun | undefined, comparison: Row[]): Html {
  const own = (kind: string): Row[] => comparison.filter((row) => row.source === name && row.kind === kind);
  const numbers = own("number").map(({ solver, case: which, paper, ours, std_error, verdict, evidence }) => ({
    solver,
    case: which,
    paper,
    ours,
    std_error,
    verdict,
    evidence,
  }));
  const claims = own("claim").map(({ subject, verdict, evidence }) => ({
    "the paper's claim": subject,
    verdict,
    evidence,
  }));
  const notes = run?.manifest.notes ?? [KEPT];
  return html`<h2 id="${name}">${(run?.manifest.config ?? partConfig(name, "paper").settings).description}</h2>
${noteList([...(name === TRACK_PART ? [NOT_PUBLIC] : []), ...notes])}
${imagesOf(root, name, run).map((file) => figure(readFileSync(join(root, name, file)), file.endsWith(".png") ? "png" : "svg+xml", `${name}/${file}`))}
${numbers.length > 0 ? html`<h3>${own("number")[0].subject}</h3>${table(numbers)}` : ""}
${claims.length > 0 ? html`<h3>In words</h3>${table(claims)}` : ""}`;
}

function overview(comparison: Row[]): Row[] {
  return ["number", "claim"].map((kind) => ({
    "the paper's": `${kind}s`,
    ...Object.fromEntries(
      ["holds", "does not hold", "undecided"].map((verdict) => [
        verdict,
        comparison.filter((row) => row.kind === kind && row.verdict === verdict).length,
      ]),
    ),
  }));
}

/** Writes comparison.csv and, with `withPage`, index.html. The parts' figures must be drawn already. */
export function reportReproduction(
  folder: string,
  parts: SavedParts,
  withPage: boolean,
): Outcome & { files: string[] } {
  const manifest = readManifest(folder);
  const comparison = compareWithPaper(parts, earlierComparison(folder, parts));
  writeTable(join(folder, "comparison.csv"), COMPARISON_COLUMNS, comparison);
  const claims = comparison.filter(({ kind }) => kind === "claim");
  const outcome = {
    tables: { "comparison.csv": comparison },
    summary: claims.map(({ source, verdict, subject }) => ({ source, verdict, claim: subject })),
  };
  if (!withPage) return { ...outcome, files: ["comparison.csv"] };

  const body = html`<p>Kang, Jung, Lee and Kim (2015), <i>Bernoulli-Gaussian Approximate Message-Passing Algorithm for Compressed Sensing with
1D-Finite-Difference Sparsity</i>, run again at scale <b>${manifest.config.scale}</b>${manifest.config.scale === "quick" ? ", with smaller sizes than the paper's" : ""}.
A statement holds, or does not, when our 95 % interval settles it; otherwise it is undecided. A number holds within 15 % or two iterations.
Gaps between curves are in K/M, averaged over M/N. Times are compared as ratios between solvers.</p>
${table(overview(comparison))}
<p>${[...parts.keys()].map((name) => html`<a href="#${name}">${name}</a> `)}</p>
${[...parts].map(([name, run]) => section(folder, name, run, comparison))}`;
  writeAtomically(join(folder, "index.html"), [page("The paper, redrawn", manifest, body)]);
  return { ...outcome, files: ["comparison.csv", "index.html"] };
}
