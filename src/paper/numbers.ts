// The paper's numbers beside ours.

import { significant } from "../base/rounding.ts";
import type { Estimate } from "../base/statistics.ts";
import { CROSSINGS, ITERATIONS } from "../commands/nmse/tables.ts";
import { RUNTIME } from "../commands/runtime/tables.ts";
import type { Row } from "../io/tables.ts";
import type { SavedRun } from "../runs/folder/saved-run.ts";
import {
  CASE_NAMES,
  type CaseName,
  isFitted,
  PAPER_CAP,
  TABLE_III,
  TABLE_IV,
  TABLE_V,
} from "../simulation/published.ts";
import { EM } from "./claims/claim.ts";
import { interval, ratio, share } from "./evidence.ts";
import { inCase, iterationCost, labelIn, rowsOf } from "./readings.ts";
import { atLeast, atMost, between, type ClaimCheck, judge, under } from "./verdict.ts";

/** A count is reproduced when ours is within this share of it, or within two. */
const TOLERANCE = 0.15;

const meanOfArrivals = (row: Row | undefined): Estimate =>
  interval({ value: Number(row?.mean_iterations), error: Number(row?.std_error), freedom: Number(row?.reached) - 1 });

const near = (what: string, found: Estimate, paper: number): ClaimCheck => {
  const slack = Math.max(TOLERANCE * paper, 2);
  return between(what, found, paper - slack, paper + slack);
};

/** The paper does not say how many trials must fail for it to write infinity. We take it to be most. */
function byTrials(row: Row | undefined, paper: number): ClaimCheck {
  const reached = Number(row?.reached);
  const trials = Number(row?.trials);
  return paper === Infinity || reached === 0
    ? (paper === Infinity ? atMost : atLeast)("the share of trials that reach the target", share(reached, trials), 0.5)
    : near(
        row ? `the mean of the ${reached} of ${trials} trials that reach the target` : "the mean count",
        meanOfArrivals(row),
        paper,
      );
}

function byMeanTrace(row: Row | undefined, paper: number): ClaimCheck {
  const what = "the iteration at which the mean trace reaches -40 dB";
  const found = { value: Number(row?.iteration), low: Number(row?.ci_low), high: Number(row?.ci_high) };
  return paper === Infinity ? atLeast(what, found, PAPER_CAP) : near(what, found, paper);
}

/** The paper says only "average". The authors' script averages traces in dB, so a count may be where that mean crosses. */
function iterationRow(run: SavedRun, solver: string, name: CaseName, paper: number): Row {
  const [row] = inCase(run, solver, name, rowsOf(run, ITERATIONS));
  const [crossing] = inCase(run, solver, name, rowsOf(run, CROSSINGS));
  const finding = judge([
    ...under("Averaging the counts", [byTrials(row, paper)]),
    ...under("Averaging the traces in dB", [byMeanTrace(crossing, paper)]),
  ]);
  const fitted = `Its weight was chosen to match; ${row?.reached} of ${row?.trials} trials reach the target.`;
  return {
    subject: "iterations to -40 dB",
    paper,
    ours: significant(Number(row?.mean_iterations), 4),
    std_error: significant(Number(row?.std_error), 2),
    ...(row && isFitted(solver, name) ? { verdict: "fitted", evidence: fitted } : finding),
  };
}

/** Seconds on another machine say little, so each time is shown over that of ssamp-em. */
function timeRow(run: SavedRun, solver: string, name: CaseName, seconds: number): Row {
  const cost = iterationCost(run, solver, EM, name);
  const { value } = ratio(cost);
  const here = inCase(run, solver, name, rowsOf(run, RUNTIME)).at(-1)?.seconds_per_iteration;
  return {
    subject: "time per iteration over ssamp-em's",
    paper: significant(seconds / TABLE_V[EM][CASE_NAMES.indexOf(name)], 4),
    ours: significant(value, 4),
    std_error: significant(value * cost.error, 2),
    verdict: "not comparable",
    evidence: `It takes ${seconds} s in the paper's MATLAB, and ${here ?? "an unmeasured"} s in our code.`,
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
