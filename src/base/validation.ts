// Turns a failed schema check into a sentence that names the key, the cause and the valid choices.

import { closest, distance } from "fastest-levenshtein";
import { z } from "zod";
import { InputError } from "./errors.ts";

type Issue = z.core.$ZodIssue;
export type Path = readonly PropertyKey[];

/** Names the place that a key came from. */
export type Locate = (path: Path) => string;

export interface Fault {
  path: Path;
  cause: string;
}

/** A name, which YAML may have read as a number. */
export const label = z.union([z.string(), z.number().transform(String)]);

/** Lists the choices, after the nearest one when it is near enough to be a slip. */
export function suggest(given: string, choices: readonly string[]): string {
  if (choices.length === 0) return "there are none to choose from";
  const lower = choices.map((choice) => choice.toLowerCase());
  const wanted = given.slice(0, 100).toLowerCase();
  const begun = lower.filter((choice) => choice.startsWith(wanted));
  const nearest = closest(wanted, begun.length > 0 ? begun : lower);
  const hint =
    begun.length > 0 || distance(wanted, nearest) <= Math.max(2, wanted.length / 3)
      ? `did you mean "${choices[lower.indexOf(nearest)]}"? `
      : "";
  return `${hint}valid choices: ${choices.slice(0, 40).join(", ")}${choices.length > 40 ? ", ..." : ""}`;
}

export function lookUp<T>(registry: Readonly<Record<string, T>>, name: string, kind: string): T {
  if (Object.hasOwn(registry, name)) return registry[name];
  throw new InputError(`unknown ${kind} "${name}"; ${suggest(name, Object.keys(registry))}`);
}

function show(value: unknown): string {
  return (["number", "bigint"].includes(typeof value) ? String(value) : (JSON.stringify(value) ?? "nothing")).slice(
    0,
    60,
  );
}

/** Messages made while the failing schema is at hand, since only it knows its keys and choices. */
function explain(issue: z.core.$ZodRawIssue): string | undefined {
  const given = show(issue.input);
  switch (issue.code) {
    case "unrecognized_keys": {
      const keys = issue.inst instanceof z.ZodObject ? Object.keys(issue.inst.shape) : [];
      return `unknown key; ${suggest(
        issue.keys[0],
        keys.filter((key) => key !== "$schema"),
      )}`;
    }
    case "invalid_value":
      return `${given} is not valid; ${suggest(String(issue.input), issue.values.map(String))}`;
    case "invalid_type":
      return issue.input === undefined
        ? "is required"
        : `expected ${issue.expected === "int" ? "a whole number" : issue.expected}, got ${given}`;
    case "too_big":
    case "too_small": {
      const big = issue.code === "too_big";
      const relation = issue.inclusive ? `at ${big ? "most" : "least"}` : big ? "below" : "above";
      const bound = `${relation} ${big ? issue.maximum : issue.minimum}`;
      if (issue.origin === "array" || issue.origin === "string") return `its length must be ${bound}`;
      return `must be ${bound}, got ${given}`;
    }
    default:
      return undefined;
  }
}

/**
 * Returns the faults behind an issue. In a union, they are those of the branch that the input was meant for: it has the right
 * type, and the right name if any.
 */
function faultsOf(issue: Issue, prefix: Path): Fault[] {
  const path = [...prefix, ...issue.path];
  if (issue.code === "unrecognized_keys") return [{ path: [...path, issue.keys[0]], cause: issue.message }];
  if (issue.code !== "invalid_union" || issue.errors.length === 0) return [{ path, cause: issue.message }];
  const wrongType = (branch: Issue[]): boolean =>
    branch.some(
      (inner) =>
        inner.path.length === 0 &&
        (inner.code === "invalid_type" ||
          (inner.code === "invalid_value" && typeof inner.input === "object") ||
          (inner.code === "invalid_union" && inner.errors.length > 0 && inner.errors.every(wrongType))),
    );
  const meant = issue.errors.find((branch) => !wrongType(branch)) ?? issue.errors[0];
  return meant.flatMap((inner) => faultsOf(inner, path));
}

function formatPath(path: Path): string {
  return path.map((key, i) => (typeof key === "number" ? `[${key}]` : `${i > 0 ? "." : ""}${String(key)}`)).join("");
}

/** Parses `input`, or throws with a line for each fault. */
export function validate<Schema extends z.ZodType>(schema: Schema, input: unknown, locate: Locate): z.output<Schema> {
  const result = schema.safeParse(input, { error: explain, reportInput: true });
  if (result.success) return result.data;
  const faults = result.error.issues.flatMap((issue) => faultsOf(issue, [])).slice(0, 5);
  throw new InputError(
    faults.map(({ path, cause }) => [locate(path), formatPath(path), cause].filter(Boolean).join(": ")).join("\n"),
  );
}

export function parseOptions<Schema extends z.ZodType>(
  schema: Schema,
  input: unknown,
  owner: string,
): z.output<Schema> {
  return validate(schema, input, () => owner);
}

/** Throws unless the values are an array of finite numbers. With `missing`, NaN is allowed. */
export function requireFinite(values: ArrayLike<number>, name: string, { missing = false } = {}): void {
  if (typeof values?.length !== "number" || typeof values !== "object")
    throw new InputError(`${name} must be an array of numbers`);
  for (let i = 0; i < values.length; i++) {
    const value: unknown = values[i];
    if (Number.isFinite(value) || (missing && Number.isNaN(value))) continue;
    if (typeof value === "object" && value !== null && "length" in value)
      throw new InputError(`${name}[${i}] is an array, where a number should be; flatten ${name}`);
    throw new InputError(`${name}[${i}] is ${show(value)}, not a finite number`);
  }
}
