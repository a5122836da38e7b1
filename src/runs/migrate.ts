// Opens what earlier releases stored. This is the only file that knows a release, and it changes nothing on disk.
// Each rule must give the same answer when applied twice, since `report` saves a migrated run.json under its old version.

import type { Settings } from "../io/config/index.ts";
import type { Task } from "./execute/task.ts";

const FIRST_RELEASE = "0.1.0";
const EARLIER_RELEASES = [FIRST_RELEASE, "0.2.0", "0.3.0"];

/** The version behind a journal whose header names none. */
export const UNNAMED_VERSION = FIRST_RELEASE;

/** What 0.1.0's configs of the paper called the textbook form of TVAMP. */
export const FORMER_LABELS: Readonly<Record<string, string>> = { "tvamp-textbook": "tvamp-condat" };

/** The fields of a run.json that the migration reads. */
export interface StoredManifest {
  files?: string[];
  version?: string;
  command?: string;
  config?: Settings;
  drawnJumps?: string;
}

export const isEarlierRelease = (version: string | undefined): boolean => EARLIER_RELEASES.includes(String(version));

/** Whether a user's config has a key that only an earlier release knew, and so means what it meant to that release. */
export const isEarlierConfig = (config: Settings): boolean => "searchVersion" in config;

/** Returns a config that means today what the given one meant to an earlier release. */
export function migrateConfig(command: string | undefined, { searchVersion, ...config }: Settings): Settings {
  if (command === "reproduce") return migrateReproduction(config);
  // Searches 2 to 4 put their trials where today's search does.
  if (searchVersion === 1 && config.search !== "grid") config.searchByRate = true;
  // There was one criterion.
  if (["pt", "se", "nmse", "runtime"].includes(String(command))) config.criterion ??= "nmse";
  // snp always states a weight, and the weight on an image has not changed.
  return command === "snp" || config.shape ? config : withFixedWeights(config);
}

type SolverOptions = { name?: string; label?: string; [option: string]: unknown };
type CaseOptions = { solvers?: Record<string, SolverOptions> };

/** Whether these options leave a solver with the default weight that now falls, and that was fixed at `lambdaFactor: 1`. */
const hasDefaultWeight = ({ name, nonnegative, lambda, ratio, lambdaFactor }: SolverOptions): boolean =>
  (name === "efla" || name === "tv-cp") && !nonnegative && (lambda ?? ratio ?? lambdaFactor) === undefined;

/** Returns the config with the old default weight stated: in the solver's entry, or in single cases if the others state their own. */
function withFixedWeights(config: Settings): Settings {
  if (!config.solvers) return config;
  const cases = structuredClone(Array.isArray(config.cases) ? config.cases : []) as CaseOptions[];
  const solvers = ([config.solvers].flat() as (string | SolverOptions)[]).map((given) => {
    const entry = typeof given === "string" ? { name: given } : { ...given };
    if (!hasDefaultWeight(entry)) return given;
    const label = String(entry.label ?? entry.name);
    const unweighted = cases.filter((one) => hasDefaultWeight({ ...entry, ...one?.solvers?.[label] }));
    if (unweighted.length === cases.length) return { ...entry, lambdaFactor: 1 };
    for (const one of unweighted)
      one.solvers = { ...one.solvers, [label]: { ...one.solvers?.[label], lambdaFactor: 1 } };
    return given;
  });
  return { ...config, solvers, ...(cases.length > 0 && { cases }) };
}

/** Migrates a reproduction's config. Each part has a run.json of its own, so only the words that today's parts would refuse are changed. */
function migrateReproduction({ set, solvers, ...config }: Settings): Settings {
  const labels = String(solvers)
    .split(",")
    .map((label) => (Object.hasOwn(FORMER_LABELS, label) ? FORMER_LABELS[label] : label));
  return {
    ...config,
    ...(Array.isArray(set) && { set: set.filter((assignment) => !/^searchVersion=/.test(assignment)) }),
    ...(solvers !== undefined && { solvers: [...new Set(labels)].join() }),
  };
}

/** Takes the place of a digest of the data that today's release cannot work out again. */
export const UNKNOWN_INPUT = "unknown";

/** Returns a run.json as today's release would have written it. */
export function migrateManifest<Stored extends StoredManifest>(manifest: Stored): Stored {
  const { version, command, config: stored } = manifest;
  if (!isEarlierRelease(version) || !stored) return manifest;
  const searches = command === "pt" || command === "se";
  const config = migrateConfig(command, {
    ...stored,
    ...(version === FIRST_RELEASE && searches && { searchVersion: 1 }),
  });
  // A search fixed each trial's number of jumps, unless it was 0.1.0's.
  const fixedJumps = searches && config.search !== "grid" && !config.searchByRate;
  const jumps = (config.signal as { jumps?: string } | undefined)?.jumps;
  // The digest of an image's data was that of the solver's model of them.
  const isImage = command === "recover" && manifest.files?.includes("estimate.npy");
  return {
    ...manifest,
    config,
    drawnJumps: manifest.drawnJumps ?? (jumps && fixedJumps ? "exact" : jumps),
    ...(isImage && { input: UNKNOWN_INPUT }),
  };
}

/** Whether a run may have written tables that its run.json does not list: 0.1.0 listed them only once all were written. */
export const mayHaveUnlistedTables = ({ version, complete }: { version: string; complete: boolean }): boolean =>
  version === FIRST_RELEASE && !complete;

/** The parts of a task's input that the rules below read. */
interface TaskInput {
  instance?: { signal: { shape?: unknown } };
  solver?: SolverOptions;
  protocol?: { rankEnergy?: boolean; stopWhenSettled?: boolean };
}

/** The forms in which an earlier release may have asked for this same task. A journal knows a task only by its hash. */
export function earlierForms(task: Task): Task[] {
  const input = task.input as TaskInput;
  const { instance, solver = {}, protocol } = input;
  const isImage = instance?.signal.shape !== undefined;
  if (hasDefaultWeight(solver) && !isImage) return [];
  const unstated = { ...solver, lambdaFactor: undefined };
  const inputs = [input, ...(solver.lambdaFactor === 1 ? [{ ...input, solver: unstated }] : [])];
  // A result without the rank of its signal's energy counts as one of average rank, and one that ran to its end serves for one that may stop early.
  const hasNewKey = protocol?.rankEnergy || protocol?.stopWhenSettled;
  const plain = inputs.map((form) => ({
    ...form,
    protocol: { ...protocol, rankEnergy: undefined, stopWhenSettled: undefined },
  }));
  // No solver had a revision. Revision 2 of EFLA and TV-CP changed only their default weight.
  const revision = task.revision === 2 && hasDefaultWeight({ name: solver.name }) ? undefined : task.revision;
  if (revision === task.revision && !hasNewKey) return [];
  return [...inputs, ...(hasNewKey ? plain : [])].map((form) => ({ ...task, input: form, revision }));
}

/** Why the result that this version stored for the task is wrong, if it is. */
export function knownFault(version: string, task: Task, result: unknown): string | undefined {
  const { solver } = task.input as TaskInput;
  if (version === FIRST_RELEASE && solver?.name === "tvamp-flsa" && !solver.tuneOnTrueSignal)
    return `in version ${version}, tvamp-flsa sometimes took rounding errors for jumps, and was slowed by that`;
  const { status, success, iterations = 0 } = result as { status?: string; success?: boolean; iterations?: number };
  if (
    isEarlierRelease(version) &&
    task.dependencies?.solver &&
    status === "converged" &&
    success === false &&
    iterations > 1
  )
    return `version ${version} ended a plug-in's trial at the first estimate that it repeated`;
  return undefined;
}

/** Returns the fields in which a result of this version may differ from today's, though the plug-in did the same. */
export function changedFields(version: string): string[] {
  // A plug-in's trial ended at the first estimate that it repeated.
  return isEarlierRelease(version) ? ["status", "iterations", "trace"] : [];
}
