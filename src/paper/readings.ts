// Trials, read from the saved tables of the paper's parts. Solvers meet the same instances, so they are compared in pairs.

import type { Row } from "../io/tables.ts";
import type { SavedRun } from "../runs/folder/saved-run.ts";
import { CASES, type CaseName } from "../simulation/published.ts";
import { type Measured, sampleMean } from "./evidence.ts";

/** A solver's label in this run. */
export const labelIn = (run: SavedRun, solver: string): string => run.labelOf(solver) ?? solver;

const tablesRead = new WeakMap<SavedRun, Map<string, Row[]>>();

/** A solver's rows. A table that the run lacks has none. */
export function rowsOf(run: SavedRun, table: string, solver?: string): Row[] {
  const tables = tablesRead.get(run) ?? new Map<string, Row[]>();
  const rows = tables.get(table) ?? (run.has(table) ? run.rows(table) : []);
  tablesRead.set(run, tables.set(table, rows));
  const label = solver && labelIn(run, solver);
  return label ? rows.filter((row) => row.solver === label) : rows;
}

export function inCase(run: SavedRun, solver: string, name: CaseName, table = "trials.csv"): Row[] {
  return rowsOf(run, table, solver).filter((row) => row.k_over_m === CASES[name][0] && row.m_over_n === CASES[name][1]);
}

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
  const [own, other] = [a, b].map((solver) => inCase(run, solver, name).filter((row) => !n || row.n === n));
  return pairedDifference(own, other, read);
}

/** The logarithm of the time of an iteration of `a` over that of `b`. */
export function iterationCost(run: SavedRun, a: string, b: string, name: CaseName): Measured {
  const read: Reading = (row) => Math.log(Number(row.seconds_per_iteration));
  if (inCase(run, a, name).some((row) => "seconds_per_iteration" in row)) return differenceIn(run, a, b, name, read);
  // A run that has only the means timed one solver after another, so a drift leaves no interval.
  const [first, second] = [a, b].map((solver) => read(inCase(run, solver, name, "runtime.csv").at(-1) ?? {}));
  return { value: first - second, error: Number.NaN };
}
