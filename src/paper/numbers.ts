// The paper's numbers beside ours.

import { type Row, significant } from "../io/tables.ts";
import type { SavedRun } from "../report/saved-run.ts";
import { CP, EFLA, EM } from "./claims/claim.ts";
import { interval, ratio, share } from "./evidence.ts";
import { CASE_NAMES, type CaseName, TABLE_III, TABLE_IV, TABLE_V } from "../trials/published.ts";
import { inCase, iterationCost, labelIn } from "./readings.ts";
import { atLeast, atMost, between, judge } from "./verdict.ts";

/** A number is reproduced when ours is within this share of it; an iteration count, also within two. */
const TOLERANCE = 0.15;
/** The paper gives no weights for these. Ours were chosen to match its counts, so a match shows nothing. */
const FITTED = [EFLA, CP];

function iterationRow(run: SavedRun, solver: string, name: CaseName, paper: number): Row {
  const [row] = inCase(run, solver, name, "iterations.csv");
  const [value, error, reached, trials] = ["mean_iterations", "std_error", "reached", "trials"].map((column) =>
    Number(row?.[column]),
  );
  const slack = Math.max(TOLERANCE * paper, 2);
  const arrivals = share(reached, trials);
  // The paper does not say how many trials must fail for it to write infinity. We take it to be most.
  const { verdict, evidence } = judge([
    paper === Infinity || reached === 0
      ? (paper === Infinity ? atMost : atLeast)("the share of trials that arrive", arrivals, 0.5)
      : between(
          `the mean of the ${reached} of ${trials} trials that arrive`,
          interval({ value, error, freedom: reached - 1 }),
          paper - slack,
          paper + slack,
        ),
  ]);
  return {
    subject: "iterations to -40 dB",
    paper,
    ours: significant(value, 4),
    std_error: significant(error, 2),
    ...(row && FITTED.includes(solver)
      ? { verdict: "fitted", evidence: `Its weight was chosen to match; ${reached} of ${trials} trials arrive.` }
      : { verdict, evidence }),
  };
}

/** Seconds on another machine in another language say little, so each time is taken over that of ssamp-em. */
function timeRow(run: SavedRun, solver: string, name: CaseName, seconds: number): Row {
  const paper = seconds / TABLE_V[EM][CASE_NAMES.indexOf(name)];
  const cost = iterationCost(run, solver, EM, name);
  const found = ratio(cost);
  const here = inCase(run, solver, name, "runtime.csv").at(-1)?.seconds_per_iteration;
  return {
    subject: "time per iteration over ssamp-em's",
    paper: significant(paper, 4),
    ours: significant(found.value, 4),
    std_error: significant(found.value * cost.error, 2),
    ...(solver === EM
      ? { verdict: "reference", evidence: `It takes ${seconds} s in the paper, and ${here ?? "an unmeasured"} s here.` }
      : judge([between("the ratio on the same instances", found, (1 - TOLERANCE) * paper, (1 + TOLERANCE) * paper)])),
  };
}

const TABLES = new Map<string, [Record<string, number[]>, typeof timeRow]>([
  ["table-3", [TABLE_III, iterationRow]],
  ["table-4", [TABLE_IV, iterationRow]],
  ["table-5", [TABLE_V, timeRow]],
]);

export function numberRows(part: string, run: SavedRun): Row[] {
  const [published, rowOf] = TABLES.get(part) ?? [{}, timeRow];
  return Object.entries(published).flatMap(([solver, numbers]) =>
    CASE_NAMES.map((name, k) => ({
      kind: "number",
      source: part,
      solver: labelIn(run, solver),
      case: name,
      ...rowOf(run, solver, name, numbers[k]),
    })),
  );
}
