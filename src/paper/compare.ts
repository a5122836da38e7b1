// The rows of comparison.csv: the paper's numbers beside ours, and its claims judged.

import { type Row, significant } from "../io/tables.ts";
import type { SavedParts } from "../jobs/job.ts";
import type { SavedRun } from "../report/saved-run.ts";
import { CLAIMS } from "./claims.ts";
import { between, type Finding, type Measured, over } from "./evidence.ts";
import { partConfig } from "./parts.ts";
import { CASE_NAMES, TABLE_III, TABLE_IV, TABLE_V } from "./published.ts";
import { iterations, labelIn, timing } from "./readings.ts";

export const COMPARISON_COLUMNS = [
  "kind",
  "source",
  "subject",
  "solver",
  "case",
  "paper",
  "ours",
  "std_error",
  "verdict",
  "evidence",
] as const;

/** A number is reproduced when ours is within this share of it; an iteration count, also within two. */
const TOLERANCE = 0.15;

/** Says so when a part was not run at the paper's size. */
function otherSize({ manifest: { name, config } }: SavedRun): string | undefined {
  const [ours, theirs] = [config.n, partConfig(name, "paper").settings.n].map((n) => [n].flat().at(-1));
  return ours === theirs ? undefined : `run at N = ${ours}, not ${theirs}`;
}

function numberRow(run: SavedRun, paper: number, ours: Measured, { verdict, evidence }: Finding): Row {
  const caveat = otherSize(run);
  const finding = caveat ? { verdict: "undecided", evidence: caveat } : { verdict, evidence };
  return {
    kind: "number",
    source: run.manifest.name,
    paper: significant(paper, 4),
    ours: significant(ours.value, 4),
    std_error: significant(ours.error, 2),
    ...finding,
  };
}

function iterationRows(run: SavedRun, published: Record<string, number[]>): Row[] {
  return Object.entries(published).flatMap(([solver, counts]) =>
    CASE_NAMES.map((name, k) => {
      const [paper, ours] = [counts[k], iterations(run, solver, name)];
      const slack = Math.max(TOLERANCE * paper, 2);
      // The paper does not say how many failed trials make an "infinity".
      const never = ours.reached === 0 ? "holds" : ours.reached === ours.trials ? "does not hold" : "undecided";
      const verdict = paper === Infinity ? never : between(ours, paper - slack, paper + slack).verdict;
      const evidence = Number.isNaN(ours.trials)
        ? "not measured"
        : `${ours.reached} of ${ours.trials} trials reached it`;
      return {
        ...numberRow(run, paper, ours, { verdict, evidence }),
        subject: "iterations to -40 dB",
        solver: labelIn(run, solver),
        case: name,
      };
    }),
  );
}

/** Seconds on another machine in another language say little, so each time is taken over that of ssamp-em. */
function timeRows(run: SavedRun): Row[] {
  return Object.entries(TABLE_V).flatMap(([solver, seconds]) =>
    CASE_NAMES.map((name, k) => {
      const [own, reference] = [solver, "ssamp-em"].map((one) => timing(run, "seconds_per_iteration", one, name));
      const [paper, ours] = [seconds[k] / TABLE_V["ssamp-em"][k], over(own, reference)];
      const { verdict } = between(ours, (1 - TOLERANCE) * paper, (1 + TOLERANCE) * paper);
      const row = numberRow(run, paper, ours, {
        verdict,
        evidence: `${seconds[k]} s in the paper, ${own.value} s here`,
      });
      return {
        ...row,
        subject: "time per iteration over ssamp-em's",
        solver: labelIn(run, solver),
        case: name,
        ...(solver === "ssamp-em" ? { std_error: 0, verdict: "reference" } : {}),
      };
    }),
  );
}

const NUMBERS: Record<string, (run: SavedRun) => Row[]> = {
  "table-3": (run) => iterationRows(run, TABLE_III),
  "table-4": (run) => iterationRows(run, TABLE_IV),
  "table-5": timeRows,
};

/** What rests on a part that cannot be read is taken from the `earlier` comparison. */
export function compareWithPaper(runs: SavedParts, earlier: Row[]): Row[] {
  const isKept = (part: string): boolean => runs.has(part) && !runs.get(part);
  return [...runs].flatMap(([part, run]) => {
    const stored = earlier.filter(({ source }) => source === part);
    if (!run) return stored;
    const claims = CLAIMS.filter(({ parts }) => parts[0] === part).map(({ parts, statement, test }) => {
      const kept = parts.some(isKept) && stored.find(({ subject }) => subject === statement);
      if (kept) return kept;
      const needed = parts.flatMap((name) => runs.get(name) ?? []);
      const finding =
        needed.length === parts.length
          ? test(...needed)
          : { verdict: "undecided", evidence: `needs ${parts.join(" and ")}` };
      return {
        kind: "claim",
        source: part,
        subject: statement,
        ...finding,
        evidence: [finding.evidence, otherSize(run)].filter(Boolean).join("; "),
      };
    });
    return [...(NUMBERS[part]?.(run) ?? []), ...claims];
  });
}
