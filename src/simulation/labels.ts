// The forms of solvers that have labels of their own, and how each label is drawn.

import type { SeriesStyle } from "../base/series-style.ts";
import { matrices } from "../operators/registry.ts";
import { type SolverSpec, solvers } from "../solvers/registry.ts";
import type { NamedForm } from "../solvers/solver.ts";

/** Each form as an entry of a config. */
export const NAMED_FORMS: readonly (SolverSpec & { label: string })[] = Object.entries(solvers).flatMap(
  ([name, { forms = [] }]) => forms.map(({ label, options }) => ({ label, name, ...options })),
);

/** Returns the usual label of an entry, whatever its own is. */
export function usualLabel(entry: SolverSpec): string {
  const hasOptions = ({ options }: NamedForm): boolean =>
    Object.entries(options).every(([key, value]) => entry[key] === value);
  return solvers[entry.name]?.forms?.find(hasOptions)?.label ?? entry.name;
}

const STYLES = new Map<string, SeriesStyle | undefined>([
  ...Object.entries({ ...matrices, ...solvers }).map(([name, { style }]) => [name, style] as const),
  ...Object.values(solvers).flatMap(({ forms = [] }) => forms.map(({ label, style }) => [label, style] as const)),
]);

/** Returns the style that the solver, form or matrix with this label declares. */
export const styleOf = (label: string): SeriesStyle | undefined => STYLES.get(label);
