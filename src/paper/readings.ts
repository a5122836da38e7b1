// Measured quantities, read from the saved tables of the paper's parts.

import type { Row } from "../io/tables.ts";
import type { SavedRun } from "../report/saved-run.ts";
import { FIRST_RELEASE } from "../runner/build.ts";
import { NAMED_FORMS } from "../trials/named-forms.ts";
import { average, type Measured, minus } from "./evidence.ts";
import { CASES, type CaseName } from "./published.ts";

/** A solver's label in this run. The first release called the paper's forms of TVAMP by their registry names. */
export function labelIn(run: SavedRun, solver: string): string {
  const former = run.manifest.begunBy === FIRST_RELEASE ? NAMED_FORMS.find(({ label }) => label === solver) : undefined;
  return run.labelOf(solver) ?? former?.name ?? solver;
}

function inCase(run: SavedRun, table: string, usual: string, name: CaseName): Row[] {
  const solver = labelIn(run, usual);
  return run
    .rows(table)
    .filter((row) => row.solver === solver && row.k_over_m === CASES[name][0] && row.m_over_n === CASES[name][1]);
}

/** A crossing that is only bounded is taken to lie anywhere on its side of the bound. */
function crossing(row: Row): Measured {
  const [low, high] = [
    row.fit === "below-range" ? 0 : Number(row.ci_low),
    row.fit === "above-range" ? 1 : Number(row.ci_high),
  ];
  return { name: "", value: row.fit === "ok" ? Number(row.k_over_m) : (low + high) / 2, error: (high - low) / 3.92 };
}

/** How far curve `a` lies above curve `b`, averaged over the values of M/N up to `most`. Curves go by solver or by matrix. */
export function curveGap(run: SavedRun, a: string, b: string, most = 1): Measured {
  const rows = run.rows("curve.csv").filter((row) => Number(row.m_over_n) <= most && row.fit !== "no-fit");
  const curve = (name: string): Row[] => rows.filter((row) => row.solver === labelIn(run, name) || row.matrix === name);
  const gaps = curve(a).flatMap((row) =>
    curve(b)
      .filter((other) => other.m_over_n === row.m_over_n)
      .map((other) => minus(crossing(row), crossing(other))),
  );
  return average(`${labelIn(run, a)} - ${labelIn(run, b)}`, gaps);
}

export function iterations(
  run: SavedRun,
  solver: string,
  name: CaseName,
): Measured & { reached: number; trials: number } {
  const [row] = inCase(run, "iterations.csv", solver, name);
  return {
    name: `${labelIn(run, solver)} (${name})`,
    value: Number(row?.mean_iterations),
    error: Number(row?.std_error),
    freedom: Number(row?.reached) - 1,
    reached: Number(row?.reached),
    trials: Number(row?.trials),
  };
}

/** The mean error in dB at the end of the trace. Its error is judged from the spread of the trials. */
export function finalError(run: SavedRun, solver: string, name: CaseName): Measured {
  const row = inCase(run, "trace.csv", solver, name).at(-1);
  const trials = Number(run.manifest.config.trials);
  const deviation = (Number(row?.p90_db) - Number(row?.p10_db)) / 2.56;
  return {
    name: `${labelIn(run, solver)} (${name})`,
    value: Number(row?.nmse_db),
    error: deviation / Math.sqrt(trials),
    freedom: trials - 1,
  };
}

/** At the largest N, or at the one `smaller` places before it. */
export function timing(
  run: SavedRun,
  column: "seconds" | "seconds_per_iteration",
  solver: string,
  name: CaseName,
  smaller = 0,
): Measured & { n: number } {
  const row = inCase(run, "runtime.csv", solver, name).sort((a, b) => Number(b.n) - Number(a.n))[smaller];
  const count = Number(column === "seconds" ? row?.counted : row?.trials);
  return {
    name: `${labelIn(run, solver)} (${name})`,
    value: Number(row?.[column]),
    error: Number(row?.[`${column}_std`]) / Math.sqrt(count),
    freedom: count - 1,
    n: Number(row?.n),
  };
}

/** The height of the density at zero, in dB. It pools so many differences that its own error is negligible. */
export function peak(run: SavedRun, solver: string, name: CaseName): Measured {
  const row = inCase(run, "density.csv", solver, name).find(({ difference }) => difference === 0);
  return { name: `${labelIn(run, solver)} (${name})`, value: Number(row?.density_db), error: 0 };
}

/** A column of the SNP summary for each track. */
export function perTrack(run: SavedRun, column: string, solver: string): Measured[] {
  return run
    .rows("summary.csv")
    .filter((row) => row.solver === solver)
    .map((row) => ({ name: `${solver} on ${row.sample}`, value: Number(row[column]), error: 0 }));
}
