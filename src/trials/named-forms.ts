// The forms of a solver that the bundled configs, the figures and the paper's tables all know by one label.
import type { SolverSpec } from "../solvers/registry.ts";

export const NAMED_FORMS: readonly (SolverSpec & { label: string })[] = [
  { label: "tvamp-paper", name: "tvamp-condat", tuneOnTrueSignal: true },
  { label: "tvamp-paper-flsa", name: "tvamp-flsa", tuneOnTrueSignal: true },
];

/** What release 0.1.0 called the registry's tvamp-condat in the paper's configs. */
export const FORMER_FORM = { label: "tvamp-textbook", name: "tvamp-condat" };

/** The usual label of an entry, whatever its own is. */
export function usualLabel({ name, tuneOnTrueSignal }: SolverSpec): string {
  return NAMED_FORMS.find((form) => form.name === name && tuneOnTrueSignal === true)?.label ?? name;
}
