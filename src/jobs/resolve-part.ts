// From a config, and what a request lays over it, to the checked plan of one experiment.

import { basename, dirname, isAbsolute, join, resolve } from "node:path";
import type { Note } from "../errors.ts";
import { InputError } from "../errors.ts";
import { experiments } from "../experiments/registry.ts";
import { inFile, STANDARD_INPUT } from "../io/bytes.ts";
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
} from "../io/config/index.ts";
import { stemOf } from "../io/tables.ts";
import { BUILT_IN, outsideOf, PLUGIN_HINT, type Registry } from "../plugins/registry.ts";
import type { Manifest } from "../runner/manifest.ts";
import { configIn, MANIFEST } from "../runner/manifest.ts";
import { isEarlierConfig, migrateConfig } from "../runner/migrate.ts";
import { canonical, type Unit } from "../runner/task.ts";
import { NAMED_FORMS } from "../trials/named-forms.ts";
import type { Locate } from "../validation.ts";
import { lookUp, suggest, validate } from "../validation.ts";
import { checkNames, type Expectation } from "./expectations.ts";
import type { Part, Request } from "./job.ts";
import { Notes } from "./notes.ts";
import { dataFiles, requirePlugins } from "./outside.ts";
import { schemaOf, takes } from "./schemas.ts";
import { implySizes } from "./sizes.ts";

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

type ListedSolver = string | { name?: string; label?: string } | null;

const entriesOf = ({ solvers = [] }: Settings): ListedSolver[] => [solvers].flat() as ListedSolver[];
const labelsOf = (settings: Settings): string[] =>
  entriesOf(settings).map((entry) => String(typeof entry === "string" ? entry : (entry?.label ?? entry?.name)));

function dropCaseOptions(settings: Settings, labels: string[]): void {
  for (const one of Array.isArray(settings.cases) ? settings.cases : [])
    for (const label of labels) if (typeof one?.solvers === "object") delete one.solvers?.[label];
}

/**
 * Drops the parts of a command's default config that would surprise a user who never named it: its weights by case, which would
 * override an edited solver's, and `perIteration`, whose size may be too large for another solver or matrix.
 */
function yieldDefaults(settings: Settings, defaults: Settings, isSet: (key: string) => boolean): void {
  const [given, usual] = [settings, defaults].map((one) => {
    const entries = entriesOf(one).map((entry) => canonical(typeof entry === "string" ? { name: entry } : entry));
    return new Map(labelsOf(one).map((label, k) => [label, entries[k]]));
  });
  const edited = [...usual.keys()].filter((label) => given.get(label) !== usual.get(label));
  if (!isSet("cases")) dropCaseOptions(settings, edited);
  const ownSolver = [...given.keys()].some((label) => !usual.has(label));
  if (!isSet("perIteration") && (isSet("n") || settings.shape || isSet("matrix") || ownSolver))
    delete settings.perIteration;
}

const FOR_ANY_IMAGE = ["tv-cp", "tv-reweighted", "steertv"];

/** Keeps the config's entries with these labels, options and all. Other names come from the registry. */
function keepSolvers(settings: Settings, wanted: string[], { solvers }: Registry, note: Note): void {
  const [entries, labels] = [entriesOf(settings), labelsOf(settings)];
  settings.solvers = wanted.map((name) => {
    if (labels.includes(name)) return entries[labels.indexOf(name)];
    const kin = NAMED_FORMS.find((form) => form.name === name && labels.includes(form.label));
    if (kin) note(`${name} is the textbook form; the paper's is ${kin.label}`);
    if (Object.hasOwn(solvers, name)) return name;
    const form = NAMED_FORMS.find(({ label }) => label === name);
    if (form) return form;
    throw new InputError(
      `--solvers: unknown solver "${name}"; ${suggest(name, [...new Set([...Object.keys(solvers), ...labels])])}. ${PLUGIN_HINT}`,
    );
  });
}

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
  return { ...file, settings: anchorPaths(command, copyOf(settings), dirname(file.path ?? ".")) };
}

/** `origins` says where other keys came from, if not from the file. */
export function layOverrides(
  { command, overrides = [] }: Request,
  file: ConfigFile | undefined,
  settings = file?.settings ?? {},
  origins = new Map<unknown, string>(),
): { settings: Settings; locate: Locate } {
  for (const { key, value, origin } of overrides) {
    settings[key] = value;
    origins.set(key, origin);
  }
  return { settings, locate: (path) => origins.get(path[0]) ?? file?.locate(path) ?? command };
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

export function resolvePart(request: Request, tell?: Note): Part {
  const { command, registry = BUILT_IN, set = [], solvers: wanted } = request;
  const experiment = lookUp(experiments, command, "command");
  const notes = new Notes(tell);
  const file = openConfig(request, notes.add);
  const settings = file?.settings ?? {};
  dropForeignKeys(command, settings, notes.add);
  const defaults = copyOf(settings);
  const listed = labelsOf(settings);
  const origins = new Map(set.map((assignment) => [applySetting(settings, assignment), `--set ${assignment}`]));
  listed.push(...labelsOf(settings));
  if (wanted) keepSolvers(settings, wanted, registry, notes.add);
  // A solver that the request drops takes its options by case with it.
  dropCaseOptions(
    settings,
    listed.filter((label) => !labelsOf(settings).includes(label)),
  );
  const { locate } = layOverrides(request, file, settings, origins);
  requirePlugins(file, settings, registry);
  for (const entry of dataFiles(settings)) entry.path = resolve(entry.path);
  implySizes(
    settings,
    (key) => takes(command, key),
    file?.path?.startsWith(BUNDLED) ? defaults : undefined,
    (key) => origins.has(key),
    notes.add,
  );
  if (file?.path && resolve(file.path) === defaultConfig(command)) {
    // The paper's solvers, and its options for them, are for one dimension.
    if (settings.shape && !origins.has("solvers")) settings.solvers = wanted ?? FOR_ANY_IMAGE;
    yieldDefaults(settings, defaults, (key) => origins.has(key));
  }
  const { $schema: _schema, ...parsed } = validate(schemaOf(command, registry), settings, locate);

  // Readers name their own files. Any other complaint is about the config.
  const readsFiles = fileKeysOf(command).some((key) => key in parsed);
  const within = <T>(work: () => T): T => (file?.path && !readsFiles ? inFile(file.path, work) : work());
  within(() => checkNames((parsed.expect ?? []) as Expectation[], experiment.tables));
  const plan = within(() => experiment.plan(parsed, notes.add, registry));
  const stem = file?.path && stemOf(basename(file.path));
  const name = !stem || stem === command ? command : `${command}-${stem}`;
  return {
    command,
    name,
    config: { command, ...anchorPaths(command, parsed, ".") },
    configPath: file?.path,
    registry,
    experiment,
    plan: { ...plan, units: plan.units.map((unit) => withDependencies(unit, registry)) },
    notes,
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
  const config = { path, settings: { ...stored.config, ...changes }, locate: () => path };
  return { ...resolvePart({ command: stored.command, registry, config }, tell), name: stored.name, stored };
}
