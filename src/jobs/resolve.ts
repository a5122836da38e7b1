// From a config file and the flags laid over it to a checked plan.

import { basename, dirname, isAbsolute, resolve } from "node:path";
import { InputError } from "../errors.ts";
import type { Experiment, Plan } from "../experiments/common/experiment.ts";
import { experiments } from "../experiments/registry.ts";
import { inFile, type Note, STANDARD_INPUT } from "../io/bytes.ts";
import { applySetting, type ConfigFile, findConfig, readConfig, type Settings } from "../io/config/index.ts";
import { flagOf } from "../report/command.ts";
import { solvers } from "../solvers/registry.ts";
import { lookUp, suggest, validate } from "../validation.ts";
import { checkNames, type Expectation } from "./expectations.ts";

export interface Request {
  command: string;
  /** The name of a config, or one already read. */
  config?: string | ConfigFile;
  /** key=value assignments. */
  set?: string[];
  /** Config keys that came as flags of their own. */
  flags?: Settings;
  /** The labels or names of the solvers to keep. */
  solvers?: string[];
}

export interface Job {
  command: string;
  name: string;
  experiment: Experiment;
  config: Settings & { expect?: Expectation[] };
  plan: Plan;
}

/** Keys that name files. They are stored whole, so that a run can be repeated from any directory. */
function pathKeys(command: string): string[] {
  return command === "recover" ? ["matrix", "measurements"] : ["data", "positions"];
}

function anchorPaths(command: string, settings: Settings, folder: string): Settings {
  const anchored = pathKeys(command).flatMap((key) => {
    const path = settings[key];
    return typeof path === "string" && path !== STANDARD_INPUT && !isAbsolute(path)
      ? [[key, resolve(folder, path)]]
      : [];
  });
  return { ...settings, ...Object.fromEntries(anchored) };
}

/** Keeps the config's entries with these labels, options and all. Other names come bare from the registry. */
function keepSolvers(settings: Settings, wanted: string[]): void {
  const entries = [settings.solvers ?? []].flat() as (string | { name?: string; label?: string } | null)[];
  const labels = entries.map((entry) => String(typeof entry === "string" ? entry : (entry?.label ?? entry?.name)));
  settings.solvers = wanted.map((name) => {
    if (labels.includes(name) || Object.hasOwn(solvers, name)) return entries[labels.indexOf(name)] ?? name;
    throw new InputError(
      `--solvers: unknown solver "${name}"; ${suggest(name, [...new Set([...Object.keys(solvers), ...labels])])}`,
    );
  });
  for (const one of Array.isArray(settings.cases) ? settings.cases : []) {
    for (const label of labels)
      if (!wanted.includes(label) && typeof one?.solvers === "object") delete one.solvers?.[label];
  }
}

/** One config may serve several commands, each of which passes over the others' keys. */
function dropForeignKeys(command: string, settings: Settings, note: Note): void {
  const known = (key: string, name: string): boolean => Object.hasOwn(experiments[name].schema.shape, key);
  const simulating = Object.keys(experiments).filter((name) => known("trials", name));
  if (!simulating.includes(command)) return;
  const foreign = Object.keys(settings).filter(
    (key) => !known(key, command) && simulating.some((name) => known(key, name)),
  );
  for (const key of foreign) delete settings[key];
  if (foreign.length > 0) note(`${command} does not use ${foreign.join(", ")}`);
}

export function resolveJob(
  { command, config: source, set = [], flags = {}, solvers: wanted }: Request,
  note: Note,
): Job {
  const experiment = lookUp(experiments, command, "command");
  const file = typeof source === "string" ? readConfig(findConfig(source), note) : source;
  const settings = anchorPaths(command, file?.settings ?? {}, dirname(file?.path ?? "."));
  if (settings.command !== undefined && settings.command !== command) {
    throw new InputError(
      `${file?.locate(["command"])}: this config is for "amp-fd ${settings.command}", not for ${command}`,
    );
  }
  dropForeignKeys(command, settings, note);
  const origins = new Map<unknown, string>();
  for (const assignment of set) origins.set(applySetting(settings, assignment), `--set ${assignment}`);
  if (wanted) keepSolvers(settings, wanted);
  for (const [key, value] of Object.entries(flags)) {
    settings[key] = value;
    origins.set(key, flagOf(key));
  }
  const locate = (path: readonly PropertyKey[]): string => origins.get(path[0]) ?? file?.locate(path) ?? command;
  const { $schema: _schema, ...parsed } = validate(experiment.schema, settings, locate) as Job["config"];

  // Readers name their own files. Any other complaint is about the config.
  const readsFiles = pathKeys(command).some((key) => key in parsed);
  const within = <T>(work: () => T): T => (file && !readsFiles ? inFile(file.path, work) : work());
  within(() => checkNames(parsed.expect ?? [], experiment.tables));
  const plan = within(() => experiment.plan(parsed, note));
  const stem = file && basename(file.path).replace(/\.\w+$/, "");
  const name = !stem || stem === command ? command : `${command}-${stem}`;
  return { command, name, experiment, config: { command, ...anchorPaths(command, parsed, ".") }, plan };
}
