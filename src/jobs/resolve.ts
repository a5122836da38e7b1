// From a request to a job. A suite hands its own keys, assignments and solvers down to each part that has a use for them.

import type { Note } from "../errors.ts";
import { experiments } from "../experiments/registry.ts";
import { type ConfigFile, fileKeysOf, type Settings } from "../io/config/index.ts";
import { BUILT_IN, type Registry } from "../plugins/registry.ts";
import type { Locate } from "../validation.ts";
import { validate } from "../validation.ts";
import type { Job, Request, Suite, Suites } from "./job.ts";
import { layOverrides, openConfig, resolvePart } from "./resolve-part.ts";
import { takes } from "./schemas.ts";

export const suiteOf = (suites: Suites, command: string): Suite | undefined =>
  Object.hasOwn(suites, command) ? suites[command] : undefined;

function partRequest(file: ConfigFile, config: Settings, locate: Locate, registry: Registry): Request {
  const command = String(file.settings.command);
  const { set = [], solvers, command: _suite, ...keys } = config as Settings & { set?: string[]; solvers?: string };
  // A key that no experiment has is left for the first part to report.
  const reaches = (key: string): boolean =>
    takes(command, key) || !Object.keys(experiments).some((other) => takes(other, key));
  return {
    command,
    registry,
    config: file,
    set: set.filter((assignment) => reaches(assignment.split(/[.=[]/)[0])),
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

export function resolveJob(request: Request, suites: Suites, tell?: Note): Job {
  const suite = suiteOf(suites, request.command);
  if (suite) return resolveSuite(suite, request, tell);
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
