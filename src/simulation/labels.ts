// The forms of solvers that have labels of their own, and how each label is drawn.

import type { SeriesStyle } from "../base/series-style.ts";
import { matrices } from "../operators/registry.ts";
import type { SavedRun } from "../runs/folder/saved-run.ts";
import { FORMER_LABELS } from "../runs/migrate.ts";
import { type SolverSpec, solvers } from "../solvers/registry.ts";
import type { NamedForm } from "../solvers/solver.ts";
import { labelOf, type SolverEntry } from "./config/schema.ts";

/** The named forms, each as an entry of a config. */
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

const entriesOf = ({ manifest }: SavedRun): SolverEntry[] => (manifest.config.solvers ?? []) as SolverEntry[];

export const entryLabelled = (run: SavedRun, label: string): SolverEntry | undefined =>
  entriesOf(run).find((entry) => labelOf(entry) === label);

/** Whether the solver with this label is not from the paper: one of our own, or a plug-in's. The paper has no ssAMP-BGFD for images. */
export function isNotFromPaper(run: SavedRun, label: string): boolean {
  const entry = entryLabelled(run, label);
  const isExtended = entry?.name === "ssamp-em" && run.manifest.config.shape !== undefined;
  return entry !== undefined && (isExtended || !solvers[entry.name]?.fromPaper);
}

/** Returns what a run's solver is called elsewhere. A label that the user chose stands for itself. */
export function usualLabelIn(run: SavedRun, label: string): string {
  const entry = entryLabelled(run, label);
  return entry && (label === entry.name || FORMER_LABELS[label] === entry.name) ? usualLabel(entry) : label;
}

/** Returns the run's own label for the solver that is usually called so, if it has that solver. */
export const ownLabelIn = (run: SavedRun, usual: string): string | undefined =>
  entriesOf(run)
    .map(labelOf)
    .find((label) => usualLabelIn(run, label) === usual);
