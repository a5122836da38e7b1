// The rows of comparison.csv: the paper's numbers beside ours, and its claims judged.

import { PEAKS } from "../commands/hist/tables.ts";
import { TIMED_TRIALS } from "../commands/runtime/tables.ts";
import { DRAWS } from "../commands/snp/tables.ts";
import { defineTable, type ResultTable, type Row } from "../io/tables.ts";
import type { SavedChildren } from "../runs/command.ts";
import type { SavedRun } from "../runs/folder/saved-run.ts";
import { CURVE } from "../simulation/curve.ts";
import { TRIALS } from "../simulation/tables.ts";
import type { Claim } from "./claims/claim.ts";
import { CLAIMS } from "./claims/index.ts";
import { numberRows } from "./numbers.ts";
import { partConfig } from "./parts.ts";
import { type ClaimCheck, judge } from "./verdict.ts";

export const PAPER_COMPARISON = defineTable("comparison.csv", {
  kind: "text",
  source: "text",
  subject: "text",
  solver: "text",
  case: "text",
  paper: "number or blank",
  ours: "number or blank",
  std_error: "number or blank",
  verdict: "text",
  evidence: "text",
});

/** The table that the claims on each command read. */
const CLAIMS_READ: Record<string, ResultTable> = {
  pt: CURVE,
  nmse: TRIALS,
  runtime: TIMED_TRIALS,
  hist: PEAKS,
  snp: DRAWS,
};

/** Says so when a part was not run at the paper's size. */
function otherSize({ manifest: { name, config } }: SavedRun): string | undefined {
  const [ours, theirs] = [config.n, partConfig(name, "paper").settings.n].map((n) => [n].flat().at(-1));
  return ours === theirs ? undefined : `It was run at N = ${ours}, not ${theirs}.`;
}

/** The checks of a claim, or a sentence on why it has none. */
export function checksOf({ parts, checks }: Claim, runs: SavedChildren): ClaimCheck[] | string {
  const needed = parts.flatMap((name) => runs.get(name) ?? []);
  if (needed.length < parts.length) return `It needs ${parts.join(" and ")}.`;
  const lacking = needed.find((run) => !run.has(CLAIMS_READ[run.manifest.command]));
  if (!lacking) return checks(...needed);
  const { name, command } = lacking.manifest;
  return `It needs ${name}/${CLAIMS_READ[command].file}, which amp-fd reproduce writes if it is run here again.`;
}

/** What rests on a part that cannot be read is taken from the `earlier` comparison. */
export function compareWithPaper(runs: SavedChildren, earlier: Row[]): Row[] {
  const isKept = (part: string): boolean => runs.has(part) && !runs.get(part);
  return [...runs].flatMap(([part, run]) => {
    const stored = earlier.filter(({ source }) => source === part);
    if (!run) return stored;
    const caveat = otherSize(run);
    const numbers = numberRows(part, run).map((row) =>
      caveat && row.verdict !== "not comparable" ? { ...row, verdict: "undecided", evidence: caveat } : row,
    );
    const claims = CLAIMS.filter(({ parts }) => parts[0] === part).map((claim) => {
      const kept = claim.parts.some(isKept) && stored.find(({ subject }) => subject === claim.statement);
      if (kept) return kept;
      const checks = checksOf(claim, runs);
      const { verdict, evidence } =
        typeof checks === "string" ? { verdict: "undecided", evidence: checks } : judge(checks);
      return {
        kind: claim.ours ? "ours" : "claim",
        source: part,
        subject: claim.statement,
        verdict: claim.incomparable ? "not comparable" : verdict,
        evidence: [claim.incomparable, evidence, caveat].filter(Boolean).join(" "),
      };
    });
    return [...numbers, ...claims];
  });
}
