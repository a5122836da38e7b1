// Fits a simulation's config to what the user asked for, before it is checked.

import { z } from "zod";
import { InputError } from "../../base/errors.ts";
import { editsOneSolver, type Settings } from "../../io/config/index.ts";
import type { PlanContext } from "../../runs/command.ts";
import type { ConfigDraft } from "../../runs/config/draft.ts";
import { schemaOf, takes } from "../../runs/config/schemas.ts";
import { canonical } from "../../runs/execute/task.ts";
import { withWholePaths } from "../sweep/paths.ts";
import { inferSizes } from "./sizes.ts";
import { dropCaseOptions, editSolver, keepSolvers, labelsInCases, listedLabels, listedSolvers } from "./solver-list.ts";

/** Drops the file's keys that only other simulations take, so that one config may serve several commands. */
function dropForeignKeys({ command, settings, origins }: ConfigDraft, { commands, note }: PlanContext): void {
  const simulations = Object.values(commands).filter((other) => !other.children && takes(other, "trials"));
  if (!simulations.includes(commands[command])) return;
  const foreign = Object.keys(settings).filter(
    (key) => !takes(commands[command], key) && simulations.some((other) => takes(other, key)),
  );
  const misplaced = foreign.find((key) => ["mOverN", "kOverM"].includes(key) && origins.has(key));
  if (misplaced)
    throw new InputError(
      `${origins.get(misplaced)}: ${command} takes ${misplaced} in its cases, as in --set 'cases=[{kOverM: 0.1, mOverN: 0.5}]'`,
    );
  const fromFile = foreign.filter((key) => !origins.has(key));
  for (const key of fromFile) delete settings[key];
  if (fromFile.length > 0) note(`${command} does not use ${fromFile.join(", ")}`);
}

/** Chooses the solvers that will run, and then sets the options of single ones. */
function chooseSolvers(draft: ConfigDraft, { commands, registry, note }: PlanContext): void {
  const { settings, origins } = draft;
  const { set = [], solvers: wanted } = draft.overrides;
  const listed = [...listedLabels(draft.original), ...listedLabels(settings)];
  const usual = (): unknown => z.parse(schemaOf(commands[draft.command], registry).shape.solvers, undefined);
  // The paper's solvers, and its options for them, are for one dimension.
  if (draft.isDefaultConfig && settings.shape && !origins.has("solvers"))
    settings.solvers = Object.keys(registry.solvers).filter((name) => registry.solvers[name].isImageDefault);
  if (wanted) keepSolvers(settings, wanted, registry, note);
  for (const assignment of set.filter(editsOneSolver)) {
    settings.solvers ??= usual();
    const path = editSolver(settings, assignment);
    if (path) origins.set(path, `--set ${assignment}`);
    else draft.ignore(assignment, `it names no solver that will run; those are ${listedLabels(settings).join(", ")}`);
  }
  const running = listedLabels({ solvers: settings.solvers ?? usual() });
  for (const assignment of set) {
    const absent = labelsInCases(assignment).find((label) => !running.includes(label));
    if (absent) draft.ignore(assignment, `${absent} will not run`);
  }
  const dropped = listed.filter((label) => !running.includes(label));
  dropCaseOptions(settings, dropped);
}

/**
 * Drops the parts of a command's default config that would surprise a user who never named it: its weights by case, which would
 * override an edited solver's; `perIteration`, whose size may be too large for another solver or matrix; and `earlyStop`, which
 * has been measured only on that config's own problem.
 */
function dropConflictingDefaults({ settings, original, origins }: ConfigDraft): void {
  const byLabel = (config: Settings): Map<string, string> => {
    const entries = listedSolvers(config).map((entry) =>
      canonical(typeof entry === "string" ? { name: entry } : entry),
    );
    return new Map(listedLabels(config).map((label, k) => [label, entries[k]]));
  };
  const given = byLabel(settings);
  const usual = byLabel(original);
  const edited = [...usual.keys()].filter((label) => given.get(label) !== usual.get(label));
  if (!origins.has("cases")) dropCaseOptions(settings, edited);
  const hasOtherSolver = [...given.keys()].some((label) => !usual.has(label));
  if (!origins.has("perIteration") && (origins.has("n") || settings.shape || origins.has("matrix") || hasOtherSolver))
    delete settings.perIteration;
  const isOtherProblem = [...origins.keys()].some((key) => !["trials", "seed"].includes(key));
  if (isOtherProblem && !origins.has("earlyStop")) delete settings.earlyStop;
}

/** Gives the sweep whole paths for keys. An assignment to one of those has no effect. */
function flattenSweep(draft: ConfigDraft): void {
  const { sweep } = draft.settings;
  if (typeof sweep !== "object" || sweep === null || Array.isArray(sweep)) return;
  const flat = withWholePaths(sweep as Settings);
  draft.settings.sweep = flat;
  for (const assignment of draft.overrides.set ?? [])
    if (Object.hasOwn(flat, assignment.split("=")[0].trim())) draft.ignore(assignment, "the sweep sets it");
}

export function adaptSimulation(draft: ConfigDraft, context: PlanContext): void {
  dropForeignKeys(draft, context);
  flattenSweep(draft);
  inferSizes(draft, context);
  chooseSolvers(draft, context);
  if (draft.isDefaultConfig) dropConflictingDefaults(draft);
}
