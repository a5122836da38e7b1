// From a request to a job. A suite hands its own keys, assignments and solvers down to each part that has a use for them.

import { InputError, type Note } from "../../base/errors.ts";
import { type Locate, validate } from "../../base/validation.ts";
import { experiments } from "../../commands/registry.ts";
import { type ConfigFile, defaultConfig, fileKeysOf, type Settings } from "../../io/config/index.ts";
import { BUILT_IN, type Registry } from "../../plugins/registry.ts";
import type { Job, Request, Suite, Suites } from "../run.ts";
import { namesIn } from "./dependencies.ts";
import { layOverrides, openConfig, resolvePart } from "./resolve-part.ts";
import { takes } from "./schemas.ts";

export const suiteOf = (suites: Suites, command: string): Suite | undefined =>
  Object.hasOwn(suites, command) ? suites[command] : undefined;

const topKey = (assignment: string): string => assignment.split(/[.=[]/)[0].trim();

const isExperimentKey = (key: string): boolean => Object.keys(experiments).some((command) => takes(command, key));

function partRequest(file: ConfigFile, config: Settings, locate: Locate, registry: Registry): Request {
  const command = String(file.settings.command);
  const { set = [], solvers, command: _suite, ...keys } = config as Settings & { set?: string[]; solvers?: string };
  // A key that no experiment has is left for the first part to report.
  const reaches = (key: string): boolean => takes(command, key) || !isExperimentKey(key);
  return {
    command,
    registry,
    config: file,
    set: set.filter((assignment) => reaches(topKey(assignment))),
    overrides: Object.entries(keys)
      .filter(([key, value]) => value !== undefined && takes(command, key))
      .map(([key, value]) => ({ key, value, origin: locate([key]) })),
    solvers: solvers?.split(",").map((name) => name.trim()),
  };
}

function resolveSuite(suite: Suite, request: Request, tell?: Note): Job {
  const { command, registry = BUILT_IN, set = [], solvers } = request;
  const file = openConfig(request, tell);
  const { settings, locate } = layOverrides(request, file);
  if (set.length > 0)
    settings.set = [settings.set ?? []]
      .flat()
      .filter((one) => !set.includes(one as string))
      .concat(set);
  if (solvers) settings.solvers = solvers;
  validate(suite.schema(), settings, locate);
  const config = suite.normalise(settings);
  const parts = suite.partNames(config).map((name) => ({
    ...resolvePart(partRequest(suite.partConfig(name, config), config, locate, registry), tell),
    name,
  }));
  // Paths are stored whole, as the parts have them.
  for (const key of fileKeysOf(command)) config[key] = parts.find((part) => key in part.config)?.config[key];
  return { command, name: suite.nameOf(config), config, registry, configPath: file?.path, parts, suite };
}

function resolveSingle(request: Request, tell?: Note): Job {
  const part = resolvePart(request, tell);
  return {
    command: part.command,
    name: part.name,
    config: part.config,
    registry: part.registry,
    configPath: part.configPath,
    parts: [part],
  };
}

/** Refuses a flag that has no effect on any part of the job. */
function requireEffects({ set = [], overrides = [] }: Request, { parts, suite }: Job): void {
  const flags = [
    ...set.map((assignment) => ({ key: topKey(assignment), origin: `--set ${assignment}` })),
    ...overrides.filter(({ key }) => !suite || isExperimentKey(key)),
  ];
  for (const { key, origin } of flags) {
    const reasons = parts.filter(({ command }) => takes(command, key)).map(({ ignored }) => ignored.get(origin));
    if (reasons.every(Boolean))
      throw new InputError(
        `${origin}: ${reasons[0] ?? "it would have no effect, since no part that was chosen takes it"}`,
      );
  }
}

/**
 * Refuses a plug-in where nothing could name it, so that the defaults would run in its place.
 * A user who did choose the solvers or the matrix may have left it out on purpose, and is warned.
 */
function requirePluginsUsed({ config, solvers: wanted, set = [] }: Request, job: Job, tell?: Note): void {
  const used = job.parts.flatMap(({ config }) => namesIn(config));
  const hasOwnConfig = config !== undefined && config !== defaultConfig(job.command);
  const hasChosen =
    wanted ||
    hasOwnConfig ||
    (job.config.solver !== undefined && job.config.solver !== "auto") ||
    set.some((one) => ["solvers", "matrix"].includes(topKey(one)));
  for (const { file, solvers, matrices } of job.registry.plugins) {
    const names = Object.keys({ ...solvers, ...matrices });
    if (names.some((name) => used.includes(name))) continue;
    const cause = `--plugin ${file} has no effect, since the run names none of ${names.join(", ")}`;
    if (!hasChosen) throw new InputError(`${cause}; give --solvers, or set matrix`);
    tell?.(`warning: ${cause}`);
  }
}

export function resolveJob(request: Request, suites: Suites, tell?: Note): Job {
  const suite = suiteOf(suites, request.command);
  const job = suite ? resolveSuite(suite, request, tell) : resolveSingle(request, tell);
  requireEffects(request, job);
  requirePluginsUsed(request, job, tell);
  return job;
}
