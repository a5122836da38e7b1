// Edits a config's list of solvers as --solvers and --set ask, before the config is checked.

import { InputError, type Note } from "../../base/errors.ts";
import { suggest } from "../../base/validation.ts";
import { applySetting, type Settings } from "../../io/config/index.ts";
import { PLUGIN_HINT, type Registry } from "../../plugins/registry.ts";
import { NAMED_FORMS } from "../labels.ts";

type ListedSolver = string | { name?: string; label?: string } | null;
type OptionsByLabel = Record<string, Settings | undefined>;

export const listedSolvers = ({ solvers = [] }: Settings): ListedSolver[] => [solvers].flat() as ListedSolver[];

export const listedLabels = (settings: Settings): string[] =>
  listedSolvers(settings).map((entry) => String(typeof entry === "string" ? entry : (entry?.label ?? entry?.name)));

/** Returns the options by solver label of each case that has some. */
function caseOptions({ cases }: Settings): OptionsByLabel[] {
  const listed = Object.values(cases ?? {}) as ({ solvers?: OptionsByLabel } | null)[];
  return listed.flatMap((one) => (one?.solvers && typeof one.solvers === "object" ? [one.solvers] : []));
}

export function dropCaseOptions(settings: Settings, labels: string[]): void {
  for (const options of caseOptions(settings)) for (const label of labels) delete options[label];
}

/** Returns the labels to which this assignment gives options in single cases. */
export function labelsInCases(assignment: string): string[] {
  const assigned: Settings = {};
  applySetting(assigned, assignment);
  return caseOptions(assigned).flatMap(Object.keys);
}

/** Keeps the config's entries with these labels, options and all. Other names come from the registry. */
export function keepSolvers(settings: Settings, wanted: string[], { solvers }: Registry, note: Note): void {
  const entries = listedSolvers(settings);
  const labels = listedLabels(settings);
  settings.solvers = wanted.map((name) => {
    if (labels.includes(name)) return entries[labels.indexOf(name)];
    const paperForm = NAMED_FORMS.find((form) => form.name === name && labels.includes(form.label));
    if (paperForm) note(`${name} is the textbook form; the paper's is ${paperForm.label}`);
    if (Object.hasOwn(solvers, name)) return name;
    const form = NAMED_FORMS.find(({ label }) => label === name);
    if (form) return { ...form };
    const choices = [...new Set([...Object.keys(solvers), ...labels])];
    throw new InputError(`--solvers: unknown solver "${name}"; ${suggest(name, choices)}. ${PLUGIN_HINT}`);
  });
}

/**
 * Applies such an assignment to the solver that it names, by label or by index. An option set this way holds in every case.
 * Returns what was set, as `solvers.LABEL.OPTION`, or nothing if no solver has that label.
 */
export function editSolver(settings: Settings, assignment: string): string | undefined {
  const labels = listedLabels(settings);
  const path = assignment.trim().replace(/^solvers(?:\.|\[([^\]]*)\])/, "$1");
  // A label may hold dots, so the longest that fits is meant.
  const fitting = labels.filter((label) => path.startsWith(label) && /^\s*[.=]/.test(path.slice(label.length)));
  const [name = /^\d+(?=\s*[.=])/.exec(path)?.[0]] = fitting.sort((a, b) => b.length - a.length);
  if (name === undefined) return undefined;
  const index = fitting.length > 0 ? labels.indexOf(name) : Number(name);
  const rest = path.slice(name.length);
  settings.solvers = listedSolvers(settings);
  applySetting(settings, `solvers[${index}]${rest}`);
  const [, option = ""] = /^\.(\w+)/.exec(rest) ?? [];
  for (const options of caseOptions(settings)) delete options[labels[index]]?.[option];
  return `solvers.${labels[index]}.${option}`;
}
