// Trials, read from the saved tables of the paper's parts. Solvers meet the same instances, so they are compared in pairs.

import { RUNTIME } from "../commands/runtime/tables.ts";
import type { ResultTable, Row, RowOf } from "../io/tables.ts";
import type { SavedRun } from "../runs/folder/saved-run.ts";
import type { CaseRow } from "../simulation/case-tables.ts";
import { ownLabelIn } from "../simulation/labels.ts";
import { CASES, type CaseName } from "../simulation/published.ts";
import { TRIALS, type TrialRow } from "../simulation/tables.ts";
import { type Measured, sampleMean } from "./evidence.ts";

/** A solver's label in this run. */
export const labelIn = (run: SavedRun, solver: string): string => ownLabelIn(run, solver) ?? solver;

const tablesRead = new WeakMap<SavedRun, Map<string, unknown[]>>();

/** Returns a table's rows, reading it only once. A table that the run lacks has none. */
export function rowsOf<Table extends ResultTable>(run: SavedRun, table: Table): RowOf<Table>[] {
  const tables = tablesRead.get(run) ?? new Map<string, unknown[]>();
  const rows = tables.get(table.file) ?? run.rowsIfAny(table);
  tablesRead.set(run, tables.set(table.file, rows));
  return rows as RowOf<Table>[];
}

/** Returns the rows of one solver in one of the paper's cases. */
export function inCase<One extends CaseRow>(run: SavedRun, solver: string, name: CaseName, rows: One[]): One[] {
  const label = labelIn(run, solver);
  const [kOverM, mOverN] = CASES[name];
  return rows.filter((row) => row.solver === label && row.k_over_m === kOverM && row.m_over_n === mOverN);
}

export const caseTrials = (run: SavedRun, solver: string, name: CaseName): TrialRow[] =>
  inCase(run, solver, name, rowsOf(run, TRIALS));

/** A number from a trial's row. It is not finite for a trial that does not count. */
export type Reading = (row: Row) => number;

export const arrived = (row: Row): boolean => Number.isFinite(row.iterations_to_target);
export const logIterations: Reading = (row) => Math.log(Number(row.iterations_to_target));
export const logSeconds: Reading = (row) => (arrived(row) ? Math.log(Number(row.seconds)) : Number.NaN);

/** The rows of `a` and `b` that are of the same instance. */
export function pairs(a: Row[], b: Row[]): [Row, Row][] {
  const instance = ({ n, trial, draw }: Row): string => [n, trial, draw].join();
  const others = new Map(b.map((row) => [instance(row), row]));
  return a.flatMap((row) => {
    const other = others.get(instance(row));
    return other ? [[row, other]] : [];
  });
}

/** The mean of `a` less `b`, over the instances that count for both. */
export function pairedDifference(a: Row[], b: Row[], read: Reading): Measured {
  return sampleMean(
    pairs(a, b)
      .map(([own, other]) => read(own) - read(other))
      .filter(Number.isFinite),
  );
}

/** The mean of `a` less `b` in one case, at every size or at `n` alone. */
export function differenceIn(run: SavedRun, a: string, b: string, name: CaseName, read: Reading, n?: number): Measured {
  const [own, other] = [a, b].map((solver) => caseTrials(run, solver, name).filter((row) => !n || row.n === n));
  return pairedDifference(own, other, read);
}

/** The logarithm of the time of an iteration of `a` over that of `b`. */
export function iterationCost(run: SavedRun, a: string, b: string, name: CaseName): Measured {
  const read: Reading = (row) => Math.log(Number(row.seconds_per_iteration));
  if (caseTrials(run, a, name).some((row) => "seconds_per_iteration" in row))
    return differenceIn(run, a, b, name, read);
  // A run that has only the means timed one solver after another, so a drift leaves no interval.
  const [first, second] = [a, b].map((solver) => read(inCase(run, solver, name, rowsOf(run, RUNTIME)).at(-1) ?? {}));
  return { value: first - second, error: Number.NaN };
}
