// From a config, and what the user lays over it, to a run with its plan.

import { basename, join } from "node:path";
import { InputError, type Note } from "../../base/errors.ts";
import { type Locate, lookUp, validate } from "../../base/validation.ts";
import { type ConfigFile, defaultConfig, editsOneSolver, keyAssignedBy, type Settings } from "../../io/config/index.ts";
import { withInputsLoaded } from "../../io/inputs.ts";
import { stemOf } from "../../io/tables.ts";
import { dependenciesOf, type Registry } from "../../plugins/registry.ts";
import { type Children, type Command, type Commands, type PlanContext, pathsIn } from "../command.ts";
import type { Unit } from "../execute/task.ts";
import { MANIFEST, type Manifest } from "../folder/manifest.ts";
import { Notes } from "../notes.ts";
import { NO_WORK, type Plan } from "../plan.ts";
import type { Run } from "../run.ts";
import { dataFiles, requirePlugins } from "./dependencies.ts";
import { ConfigDraft, type Overrides } from "./draft.ts";
import { isWorkingKey, reportUnusedKeys, requireFlagsUsed, requirePluginsUsed } from "./effects.ts";
import { checkNames, type Expectation } from "./expectations.ts";
import { openConfig, withWholePaths } from "./open.ts";
import { schemaOf, takes } from "./schemas.ts";

/** What a run is resolved with, besides its config. */
export interface ResolveContext {
  commands: Commands;
  registry: Registry;
  /** Hears each note as it is made. */
  tell?: Note;
}

/** Returns the unit with each of its tasks told which plug-ins, files and revision of its solver it depends on. */
const withDependencies = (unit: Unit, registry: Registry): Unit => ({
  ...unit,
  run: (execute) =>
    unit.run((task) =>
      execute({
        ...task,
        dependencies: task.uses && dependenciesOf(task.uses, registry),
        revision: task.revision ?? registry.solvers[task.uses?.solver ?? ""]?.revision,
      }),
    ),
});

/** Checks the draft and plans its work. A complaint opens with its key, and is put down to the flag or the file that set that. */
function planRun(definition: Command, draft: ConfigDraft, context: PlanContext): { config: Settings; plan: Plan } {
  const { registry, note } = context;
  definition.adapt?.(draft, context);
  requirePlugins(draft.file, draft.settings, registry);
  const schema = schemaOf(definition, registry);
  const { $schema: _schema, ...config } = validate(schema, draft.settings, draft.locate);
  reportUnusedKeys(definition.unusedKeys?.(config, registry) ?? {}, draft, schema, note);
  try {
    const plan = definition.plan(config, context);
    const tables = Object.entries(definition.tables).map(([file, table]) => [file, plan.moreTables?.[file] ?? table]);
    checkNames((config.expect ?? []) as Expectation[], Object.fromEntries(tables));
    return { config, plan };
  } catch (error) {
    // Readers name their own files.
    if (!(error instanceof InputError) || definition.fileKeys?.some((key) => key in config)) throw error;
    const key = /^\w*/.exec(error.message)?.[0] ?? "";
    const place = draft.originOf(key) ?? (draft.isDefaultConfig ? undefined : draft.file?.path);
    throw place ? new InputError(`${place}: ${error.message}`) : error;
  }
}

async function resolveWorkingRun(draft: ConfigDraft, context: ResolveContext, notes: Notes): Promise<Run> {
  const { commands, registry } = context;
  const { command, file, overrides, settings } = draft;
  const definition = commands[command];
  // An assignment to one solver waits until the solvers have been chosen.
  draft.apply((overrides.set ?? []).filter((one) => !(editsOneSolver(one) && takes(definition, "solvers"))));
  const isDefault = (key: string): boolean =>
    draft.isDefaultConfig && !draft.originOf(key) && !(key === "solvers" && overrides.solvers);
  const paths = [...pathsIn(definition, settings), ...dataFiles(settings).map(({ path }) => path)];
  const { config, plan } = await withInputsLoaded(paths, () =>
    planRun(definition, draft, { note: notes.add, registry, commands, isDefault }),
  );
  const stem = file?.path && stemOf(basename(file.path));
  return {
    command,
    definition,
    name: !stem || stem === command ? command : `${command}-${stem}`,
    config: { command, ...withWholePaths(definition, config, ".") },
    configPath: file?.path,
    registry,
    plan: { ...plan, units: plan.units.map((unit) => withDependencies(unit, registry)) },
    notes,
    ignored: draft.ignored,
    children: [],
  };
}

/** A parent hands its own keys, assignments and solvers down to each child that has a use for them. */
async function resolveParentRun(
  children: Children,
  draft: ConfigDraft,
  context: ResolveContext,
  notes: Notes,
): Promise<Run> {
  const { commands, registry } = context;
  const { command, file, settings } = draft;
  const { set = [], solvers } = draft.overrides;
  const definition = commands[command];
  draft.apply([]);
  const earlier = [settings.set ?? []].flat().filter((one) => !set.includes(one as string));
  if (set.length > 0) settings.set = [...earlier, ...set];
  if (solvers) settings.solvers = solvers;
  validate(schemaOf(definition, registry), settings, draft.locate);
  const config = children.normalise(settings);

  const runs: Run[] = [];
  for (const name of children.names(config)) {
    const childFile = children.configOf(name, config);
    const childCommand = String(childFile.settings.command);
    const overrides = overridesFor(commands[childCommand], config, draft.locate, commands);
    runs.push({ ...(await resolveConfig(childCommand, childFile, overrides, context)), name });
  }
  // Paths are stored whole, as the children have them.
  for (const key of definition.fileKeys ?? []) config[key] = runs.find((run) => key in run.config)?.config[key];
  const { ignored } = draft;
  return {
    command,
    definition,
    name: children.nameOf(config),
    config,
    configPath: file?.path,
    registry,
    plan: NO_WORK,
    notes,
    ignored,
    children: runs,
  };
}

function overridesFor(child: Command, config: Settings, locate: Locate, commands: Commands): Overrides {
  const { set = [], solvers, ...keys } = config as Settings & { set?: string[]; solvers?: string };
  // A key that no command has is left for the first child to report.
  const reaches = (key: string): boolean => takes(child, key) || !isWorkingKey(key, commands);
  return {
    set: set.filter((assignment) => reaches(keyAssignedBy(assignment))),
    keys: Object.entries(keys)
      .filter(([key, value]) => value !== undefined && takes(child, key))
      .map(([key, value]) => ({ key, value, origin: locate([key]) })),
    solvers: solvers?.split(",").map((name) => name.trim()),
  };
}

async function resolveConfig(
  command: string,
  config: string | ConfigFile | undefined,
  overrides: Overrides,
  context: ResolveContext,
): Promise<Run> {
  const definition = lookUp(context.commands, command, "command");
  const notes = new Notes(context.tell);
  const file = config === undefined ? undefined : await openConfig(command, definition, config, notes.add);
  const draft = new ConfigDraft(command, file, overrides);
  return definition.children
    ? resolveParentRun(definition.children, draft, context, notes)
    : resolveWorkingRun(draft, context, notes);
}

/** Returns the run that the user asked for. `config` is the name of a file, or one that has been read. */
export async function resolveRun(
  command: string,
  config: string | ConfigFile | undefined,
  overrides: Overrides,
  context: ResolveContext,
): Promise<Run> {
  const run = await resolveConfig(command, config, overrides, context);
  requireFlagsUsed(run, overrides, context.commands);
  const hasOwnConfig = config !== undefined && config !== defaultConfig(command);
  requirePluginsUsed(run, overrides, hasOwnConfig, context.tell);
  return run;
}

/** Returns the run that a folder holds, with some keys changed. */
export async function resolveStoredRun(
  folder: string,
  stored: Manifest,
  context: ResolveContext,
  changes: Settings = {},
): Promise<Run> {
  const path = join(folder, MANIFEST);
  const file = { path, settings: { ...stored.config, ...changes }, locate: () => path, isStoredRun: true };
  return { ...(await resolveConfig(stored.command, file, {}, context)), name: stored.name, stored };
}
