// From a config, and what a request lays over it, to the checked plan of one experiment.

import { basename, dirname, isAbsolute, join, resolve } from "node:path";
import { InputError, type Note } from "../../base/errors.ts";
import { type Locate, lookUp, validate } from "../../base/validation.ts";
import { experiments } from "../../commands/registry.ts";
import { inFile, STANDARD_INPUT } from "../../io/bytes.ts";
import {
  applySetting,
  BUNDLED,
  type ConfigFile,
  defaultConfig,
  fileKeysOf,
  findConfig,
  namesFile,
  readConfig,
  type Settings,
} from "../../io/config/index.ts";
import { stemOf } from "../../io/tables.ts";
import { BUILT_IN, outsideOf, type Registry } from "../../plugins/registry.ts";
import { labelOf, type SolverEntry } from "../../simulation/config/schema.ts";
import { implySizes } from "../../simulation/config/sizes.ts";
import {
  dropCaseOptions,
  editSolver,
  editsOneSolver,
  keepSolvers,
  labelsInCases,
  listedLabels,
  listedSolvers,
} from "../../simulation/config/solver-list.ts";
import type { UnusedKeys } from "../../simulation/config/unused-keys.ts";
import { UnsuitedSolver } from "../../simulation/setting.ts";
import type { Plan } from "../command.ts";
import { canonical, type Unit } from "../execute/task.ts";
import { configIn, MANIFEST, type Manifest } from "../folder/manifest.ts";
import { isEarlierConfig, migrateConfig } from "../migrate.ts";
import { Notes } from "../notes.ts";
import type { Part, Request } from "../run.ts";
import { dataFiles, requirePlugins } from "./dependencies.ts";
import { checkNames, type Expectation } from "./expectations.ts";
import { schemaOf, takes } from "./schemas.ts";

export function pathsIn(command: string, settings: Settings): string[] {
  return fileKeysOf(command).flatMap((key) => [settings[key]].flat().filter((path) => namesFile(key, path)));
}

function anchorPaths(command: string, settings: Settings, folder: string): Settings {
  const anchored = (path: unknown): unknown => {
    if (Array.isArray(path)) return path.map(anchored);
    return typeof path === "string" && path !== STANDARD_INPUT && !isAbsolute(path) ? resolve(folder, path) : path;
  };
  const keys = fileKeysOf(command).filter((key) => [settings[key]].flat().some((path) => namesFile(key, path)));
  for (const entry of dataFiles(settings)) entry.path = anchored(entry.path) as string;
  return { ...settings, ...Object.fromEntries(keys.map((key) => [key, anchored(settings[key])])) };
}

/**
 * Drops the parts of a command's default config that would surprise a user who never named it: its weights by case, which would
 * override an edited solver's, and `perIteration`, whose size may be too large for another solver or matrix.
 */
function yieldDefaults(settings: Settings, defaults: Settings, isSet: (key: string) => boolean): void {
  const [given, usual] = [settings, defaults].map((one) => {
    const entries = listedSolvers(one).map((entry) => canonical(typeof entry === "string" ? { name: entry } : entry));
    return new Map(listedLabels(one).map((label, k) => [label, entries[k]]));
  });
  const edited = [...usual.keys()].filter((label) => given.get(label) !== usual.get(label));
  if (!isSet("cases")) dropCaseOptions(settings, edited);
  const ownSolver = [...given.keys()].some((label) => !usual.has(label));
  if (!isSet("perIteration") && (isSet("n") || settings.shape || isSet("matrix") || ownSolver))
    delete settings.perIteration;
}

const isDefaultConfig = (command: string, file?: ConfigFile): boolean =>
  file?.path !== undefined && resolve(file.path) === defaultConfig(command);

/** One config may serve several commands, each of which passes over the others' keys. */
function dropForeignKeys(command: string, settings: Settings, note: Note): void {
  if (!takes(command, "trials")) return;
  const foreign = Object.keys(settings).filter(
    (key) => !takes(command, key) && Object.keys(experiments).some((name) => takes(name, "trials") && takes(name, key)),
  );
  for (const key of foreign) delete settings[key];
  if (foreign.length > 0) note(`${command} does not use ${foreign.join(", ")}`);
}

/** Settings are edited in place, and those given in code are the caller's. A key set to undefined is left out. */
function copyOf<T>(value: T): T {
  if (Array.isArray(value) || ArrayBuffer.isView(value)) return Array.from(value as unknown[], copyOf) as T;
  if (typeof value !== "object" || value === null) return value;
  const given = Object.entries(value).filter(([, inner]) => inner !== undefined);
  return Object.fromEntries(given.map(([key, inner]) => [key, copyOf(inner)])) as T;
}

/** Returns the settings that a config stands for today. A run.json stands for the config that it records. */
function currentSettings(command: string, { path = "the config", settings }: ConfigFile, note?: Note): Settings {
  if ("formatVersion" in settings) return inFile(path, () => configIn(settings));
  if (!isEarlierConfig(settings)) return settings;
  note?.(
    `${path} has searchVersion, which is no longer a key, so it keeps the defaults of the release that it was written for`,
  );
  return migrateConfig(command, settings);
}

/** The request's config, with its paths made whole. */
export function openConfig({ command, config }: Request, note?: Note): ConfigFile | undefined {
  const file = typeof config === "string" ? readConfig(findConfig(config), note) : config;
  if (!file) return undefined;
  const settings = currentSettings(command, file, note);
  if (settings.command !== undefined && settings.command !== command)
    throw new InputError(
      `${file.locate(["command"])}: this config is for "amp-fd ${settings.command}", not for ${command}`,
    );
  const isStoredRun = file.isStoredRun ?? "formatVersion" in file.settings;
  return { ...file, isStoredRun, settings: anchorPaths(command, copyOf(settings), dirname(file.path ?? ".")) };
}

/** `origins` says where other keys came from, if not from the file. */
export function layOverrides(
  { command, overrides = [] }: Request,
  file: ConfigFile | undefined,
  settings = file?.settings ?? {},
  origins = new Map<string, string>(),
): { settings: Settings; locate: Locate } {
  for (const { key, value, origin } of overrides) {
    settings[key] = value;
    origins.set(key, origin);
  }
  const originOf = (key: string): string | undefined => origins.get(`${key}.*`) ?? origins.get(key);
  return { settings, locate: (path) => originOf(String(path[0])) ?? file?.locate(path) ?? command };
}

/** Returns the unit with each of its tasks told which plug-ins, files and revision of its solver it depends on. */
const withDependencies = (unit: Unit, registry: Registry): Unit => ({
  ...unit,
  run: (execute) =>
    unit.run((task) =>
      execute({
        ...task,
        outside: task.uses && outsideOf(task.uses, registry),
        revision: registry.solvers[task.uses?.solver ?? ""]?.revision,
      }),
    ),
});

/** The solvers that a config runs if it names none. */
function usualSolvers(command: string, registry: Registry): unknown {
  return schemaOf(command, registry).shape.solvers?.parse(undefined);
}

interface Assembled {
  settings: Settings;
  /** The flag that set each key, by the key or its path. */
  origins: Map<string, string>;
  /** Why each of those flags has no effect, by the flag. */
  ignored: Map<string, string>;
  locate: Locate;
}

/** Lays the request over the config: first whole keys, then the choice of solvers, and then the options of single solvers. */
function assemble(request: Request, file: ConfigFile | undefined, note: Note): Assembled {
  const { command, registry = BUILT_IN, set = [], overrides = [], solvers: wanted } = request;
  const settings = file?.settings ?? {};
  dropForeignKeys(command, settings, note);
  const defaults = copyOf(settings);
  const origins = new Map<string, string>();
  const ignored = new Map<string, string>();
  const edits = takes(command, "solvers") ? set.filter(editsOneSolver) : [];
  for (const assignment of set.filter((one) => !edits.includes(one))) {
    const key = applySetting(settings, assignment);
    if (["mOverN", "kOverM"].includes(key) && !takes(command, key) && takes(command, "cases"))
      throw new InputError(
        `--set ${assignment}: ${command} takes ${key} in its cases, as in --set 'cases=[{kOverM: 0.1, mOverN: 0.5}]'`,
      );
    const rival = overrides.find((override) => override.key === key);
    if (rival) ignored.set(`--set ${assignment}`, `it would have no effect, since ${rival.origin} sets ${key} too`);
    origins.set(key, `--set ${assignment}`);
  }
  const { locate } = layOverrides(request, file, settings, origins);
  for (const entry of dataFiles(settings)) entry.path = resolve(entry.path);
  implySizes(
    settings,
    (key) => takes(command, key),
    file?.path?.startsWith(BUNDLED) ? defaults : undefined,
    (key) => origins.has(key),
    note,
  );

  const listed = [...listedLabels(defaults), ...listedLabels(settings)];
  const isDefault = isDefaultConfig(command, file);
  // The paper's solvers, and its options for them, are for one dimension.
  if (isDefault && settings.shape && !origins.has("solvers"))
    settings.solvers = Object.keys(registry.solvers).filter((name) => registry.solvers[name].isImageDefault);
  if (wanted) keepSolvers(settings, wanted, registry, note);
  if (edits.length > 0) settings.solvers ??= usualSolvers(command, registry);
  for (const assignment of edits) {
    const path = editSolver(settings, assignment);
    if (path) origins.set(path, `--set ${assignment}`).set("solvers.*", `--set ${assignment}`);
    else
      ignored.set(
        `--set ${assignment}`,
        `it names no solver that will run; those are ${listedLabels(settings).join(", ")}`,
      );
  }
  const running = listedLabels({ solvers: settings.solvers ?? usualSolvers(command, registry) });
  for (const assignment of set) {
    const absent = labelsInCases(assignment).find((label) => !running.includes(label));
    if (absent) ignored.set(`--set ${assignment}`, `it would have no effect, since ${absent} will not run`);
  }
  // A solver that the request drops takes its options by case with it.
  dropCaseOptions(
    settings,
    listed.filter((label) => !running.includes(label)),
  );
  if (isDefault) yieldDefaults(settings, defaults, (key) => origins.has(key));
  requirePlugins(file, settings, registry);
  return { settings, origins, ignored, locate };
}

/** Returns why each flag has no effect, and notes the same of the keys that the user wrote in a config. */
function reviewKeys(
  unused: UnusedKeys,
  { settings, origins, ignored }: Assembled,
  file: ConfigFile | undefined,
  note: Note,
): Map<string, string> {
  const isUsersOwn = file && !file.path?.startsWith(BUNDLED) && !file.isStoredRun;
  const reasons = new Map(ignored);
  for (const [path, reason] of Object.entries(unused)) {
    const [key] = path.split(".");
    const origin = origins.get(path) ?? origins.get(key);
    if (origin) reasons.set(origin, `${path} would have no effect, since ${reason}`);
    else if (isUsersOwn && key in settings) note(`${path} has no effect, since ${reason}`);
  }
  return reasons;
}

/** Leaves out each solver of a default config that cannot take the user's problem, since they never asked for it. */
function planWithSuitedSolvers(config: Settings, plan: () => Plan, note: Note): Plan {
  try {
    return plan();
  } catch (error) {
    if (!(error instanceof UnsuitedSolver)) throw error;
    note(`left out ${error.label}: ${error.message}`);
    config.solvers = (config.solvers as SolverEntry[]).filter((entry) => labelOf(entry) !== error.label);
    return planWithSuitedSolvers(config, plan, note);
  }
}

export function resolvePart(request: Request, tell?: Note): Part {
  const { command, registry = BUILT_IN } = request;
  const experiment = lookUp(experiments, command, "command");
  const notes = new Notes(tell);
  const file = openConfig(request, notes.add);
  const assembled = assemble(request, file, notes.add);
  const { settings, origins, locate } = assembled;
  const { $schema: _schema, ...parsed } = validate(schemaOf(command, registry), settings, locate);
  const ignored = reviewKeys(experiment.unusedKeys?.(parsed, registry) ?? {}, assembled, file, notes.add);

  const isDefault = isDefaultConfig(command, file);
  const hasDefaultSolvers = isDefault && !request.solvers && !origins.has("solvers") && !origins.has("solvers.*");
  const planAsItIs = (): Plan => experiment.plan(parsed, notes.add, registry);
  let plan: Plan;
  try {
    checkNames((parsed.expect ?? []) as Expectation[], experiment.tables);
    plan = hasDefaultSolvers ? planWithSuitedSolvers(parsed, planAsItIs, notes.add) : planAsItIs();
  } catch (error) {
    // Readers name their own files. Any other complaint opens with its key, which came from a flag or from the user's config.
    if (!(error instanceof InputError) || fileKeysOf(command).some((key) => key in parsed)) throw error;
    const place = origins.get(/^\w*/.exec(error.message)?.[0] ?? "") ?? (isDefault ? undefined : file?.path);
    throw place ? new InputError(`${place}: ${error.message}`) : error;
  }
  const stem = file?.path && stemOf(basename(file.path));
  return {
    command,
    name: !stem || stem === command ? command : `${command}-${stem}`,
    config: { command, ...anchorPaths(command, parsed, ".") },
    configPath: file?.path,
    registry,
    experiment,
    plan: { ...plan, units: plan.units.map((unit) => withDependencies(unit, registry)) },
    notes,
    ignored,
  };
}

/** The part that a folder holds, with some keys changed. */
export function resolveStored(
  folder: string,
  stored: Manifest,
  registry: Registry,
  tell?: Note,
  changes: Settings = {},
): Part {
  const path = join(folder, MANIFEST);
  const config = { path, settings: { ...stored.config, ...changes }, locate: () => path, isStoredRun: true };
  return { ...resolvePart({ command: stored.command, registry, config }, tell), name: stored.name, stored };
}
