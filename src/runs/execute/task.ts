import { createHash } from "node:crypto";
import { sum } from "../../base/vector.ts";
import { digestOf } from "../../io/digest.ts";
import type { Dependencies, Registry, Uses } from "../../plugins/registry.ts";

/** A call of an exported function in a worker. Its result is a function of its input alone, timings aside. */
export interface Task<Input = unknown, Result = unknown> {
  /** The URL of the module that exports `work`. */
  module: string;
  /** Computes the result. Without a registry, it has the built-in one. */
  work(input: Input, registry?: Registry): Result;
  input: Input;
  /** The journal keys a result by this name and the input, so neither may change between releases. */
  journalAs?: string;
  uses?: Uses;
  /** Which of those are plug-ins or files, as its run finds. Editing one makes this another task. */
  dependencies?: Dependencies;
  /** The revision of its method or of its solver, if that has one. A stored result of another revision is not reused. */
  revision?: number;
  /** A timed task runs with every other worker idle. */
  timed?: boolean;
}

export type Execute = <Input, Result>(task: Task<Input, Result>) => Promise<Result>;

/** Whatever computes tasks. */
export interface Workers {
  size: number;
  run(task: Task): Promise<unknown>;
}

/** Tasks that belong together, because later ones may depend on the results of earlier ones. Shards divide units. */
export interface Unit<Result = unknown> {
  /** How many it expects to ask for. */
  tasks: number;
  /** Units of one group go to one shard, as solvers that are timed against each other must. */
  group?: string;
  run(execute: Execute): Promise<Result>;
}

export const countTasks = (units: readonly Unit[]): number => sum(units.map(({ tasks }) => tasks));

/** JSON with sorted keys, so that equal values have equal text. */
export function canonical(value: unknown): string {
  return JSON.stringify(value, (_key, inner: unknown) => {
    if (inner instanceof Float64Array) return digestOf([inner]);
    if (typeof inner !== "object" || inner === null || Array.isArray(inner)) return inner;
    return Object.fromEntries(Object.entries(inner).sort(([a], [b]) => (a < b ? -1 : 1)));
  });
}

export function keyOf({ journalAs, input, dependencies, revision }: Task): string {
  return createHash("sha256")
    .update(canonical([journalAs, input, ...[dependencies, revision].filter(Boolean)]))
    .digest("base64url")
    .slice(0, 22);
}
