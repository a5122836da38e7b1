// The forms of a solver that the bundled configs, the figures and the paper's tables all know by one label.
import type { SolverSpec } from "../solvers/registry.ts";

export const PAPER_CONDAT = { label: "tvamp-paper", name: "tvamp-condat", tuneOnTrueSignal: true };
export const PAPER_FLSA = { label: "tvamp-paper-flsa", name: "tvamp-flsa", tuneOnTrueSignal: true };
export const NAMED_FORMS: readonly (SolverSpec & { label: string })[] = [PAPER_CONDAT, PAPER_FLSA];

/** The usual label of an entry, whatever its own is. */
export function usualLabel({ name, tuneOnTrueSignal }: SolverSpec): string {
  return NAMED_FORMS.find((form) => form.name === name && tuneOnTrueSignal === true)?.label ?? name;
}
