import type { z } from "zod";
import type { Note } from "../base/errors.ts";
import type { Row, Sheet, TableSpec } from "../io/tables.ts";
import type { Registry } from "../plugins/registry.ts";
import type { UnusedKeys } from "../simulation/config/unused-keys.ts";
import type { Workload } from "./execute/task.ts";

export interface Outcome {
  /** By file name. Each can be iterated more than once. */
  tables: Record<string, Iterable<Row>>;
  /** Files that are not tables. The plan lists them in `moreTables`. */
  binaries?: Record<string, () => Promise<Uint8Array>>;
  /** The short table for standard output, from a command that has no `sheets`. */
  summary?: Row[];
  /** What the numbers of that table are. */
  caption?: string[];
  /** Why the result cannot be trusted, if so. */
  failure?: string;
}

export interface Plan<Result = unknown> extends Workload<Result> {
  /** A digest of the user's data. */
  input?: string;
  /** How each trial's jumps are drawn, where that is not as the config's signal says. */
  drawnJumps?: "binomial" | "exact";
  /** Files that it reads besides those that the config names, and which the run must not replace. */
  reads?: string[];
  /** Tables whose names depend on the data. They are for other tools, and are not drawn or shown. */
  moreTables?: Record<string, TableSpec>;
  /** Reduces the units' results to tables. */
  tabulate(results: Result[], note: Note): Outcome;
}

export interface Experiment<
  Schema extends z.ZodObject = z.ZodObject,
  Result = unknown,
  Tables = Record<string, TableSpec>,
> {
  schema(registry: Registry): Schema;
  tables: Tables;
  /** The keys that would have no effect on this config. A flag that sets one is refused. */
  unusedKeys?(config: z.output<Schema>, registry: Registry): UnusedKeys;
  /** Checks all that can be checked, and does no heavy work. */
  plan(config: z.output<Schema>, note: Note, registry: Registry): Plan<Result>;
  /** Its tables for people, from those that it saves. The first stands for table.csv in table.md and table.tex. */
  sheets?(read: (file: string) => Row[], config: z.output<Schema>): Sheet[];
}

export function defineExperiment<Schema extends z.ZodObject, Result, const Tables extends Record<string, TableSpec>>(
  experiment: Experiment<Schema, Result, Tables>,
): Experiment<Schema, unknown, Tables> {
  return experiment;
}
