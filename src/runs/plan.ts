// The work that a command sets out for one config, and what it makes of the results.

import type { Note } from "../base/errors.ts";
import { sum } from "../base/vector.ts";
import type { ResultTables, Row } from "../io/tables.ts";
import type { Unit } from "./execute/task.ts";

export interface Plan<Result = unknown> {
  units: Unit<Result>[];
  /** The most memory that one task needs. */
  bytes: number;
  /** The memory that one result takes up, if more than a kilobyte. */
  resultBytes?: number;
  /** A rough cost, in seconds on one core. */
  seconds: number;
  /** Whether the tasks are timed, and so run one at a time. */
  serial?: boolean;
  /** What the tasks are, for progress, when they are not trials. Only trials are journaled. */
  taskName?: string;
  /** A digest of the user's data. */
  input?: string;
  /** How each trial's jumps are drawn, where that is not as the config's signal says. */
  drawnJumps?: "binomial" | "exact";
  /** Files that it reads besides those that the config names, and which the run must not replace. */
  reads?: string[];
  /** Tables that depend on the data, which are not shown on the page; or the command's own, with more columns. */
  moreTables?: ResultTables;
  /** Reduces the units' results to tables. */
  tabulate(results: Result[], note: Note): Output;
}

export interface Output {
  /** By file name. Each can be iterated more than once. */
  tables: Record<string, Iterable<Row>>;
  /** Files that are not tables. The plan lists them in `moreTables`. */
  binaries?: Record<string, () => Promise<Uint8Array>>;
  /** The table for standard output, from a command that has no `sheets`. */
  summary?: Row[];
  /** What the numbers of that table are. */
  caption?: string[];
  /** Why the result cannot be trusted, if it cannot. */
  failure?: string;
}

/** A plan's units and costs, before it is known what is made of their results. */
export type PartialPlan<Result = unknown> = Omit<Plan<Result>, "tabulate">;

/** Joins plans of one kind. */
export function joinPlans<Result>(plans: PartialPlan<Result>[]): PartialPlan<Result> {
  return {
    ...plans[0],
    units: plans.flatMap(({ units }) => units),
    bytes: Math.max(...plans.map(({ bytes }) => bytes)),
    seconds: sum(plans.map(({ seconds }) => seconds)),
  };
}

/** The plan of a run whose children do all the work. */
export const NO_WORK: Plan = { units: [], bytes: 0, seconds: 0, tabulate: () => ({ tables: {} }) };
