// The keys of a simulation that its other keys leave with nothing to do.

import type { Registry } from "../../plugins/registry.ts";
import { type UnusedKeys, unusedBecause } from "../../runs/command.ts";
import { type Case, labelOf, type SolverEntry } from "./schema.ts";

export interface Solving {
  solvers: SolverEntry[];
  cases?: Partial<Case>[];
  shape?: unknown;
  snrDb?: number;
  sweep?: Record<string, unknown>;
}

/** Returns a solver's options in each case. */
const optionsByCase = (entry: SolverEntry, { cases = [{}] }: Solving): Record<string, unknown>[] =>
  cases.map(({ solvers }) => ({ ...entry, ...solvers?.[labelOf(entry)] }));

function unusedOptions(entry: SolverEntry, config: Solving, { solvers }: Registry): UnusedKeys {
  const { overrides = {}, imageOptions = [] } = solvers[entry.name];
  const pathOf = (option: string): string => `solvers.${labelOf(entry)}.${option}`;
  const stated = (options: readonly string[]): string[] => options.filter((option) => option in entry).map(pathOf);
  const unused = config.shape ? {} : unusedBecause("it is for images", ...stated(imageOptions));
  for (const [option, overridden] of Object.entries(overrides)) {
    const alwaysHolds = optionsByCase(entry, config).every((options) => [options[option]].flat().every(Boolean));
    if (alwaysHolds) Object.assign(unused, unusedBecause(`${option} takes its place`, ...stated(overridden)));
  }
  return unused;
}

export function unusedSolvingKeys(config: Solving, registry: Registry): UnusedKeys {
  const definitions = config.solvers.map(({ name }) => registry.solvers[name]);
  const options = config.solvers.flatMap((entry) => optionsByCase(entry, config).flatMap(Object.values));
  return Object.assign(
    unusedBecause("the sweep sets it", ...Object.keys(config.sweep ?? {}).filter((path) => !path.includes("."))),
    (config.snrDb !== undefined || config.sweep?.snrDb !== undefined) &&
      unusedBecause("snrDb takes its place", "noiseVariance"),
    !options.some(Array.isArray) && unusedBecause("no option is a list of candidates", "pilotTrials"),
    definitions.every(({ convex, sampler }) => convex || sampler) &&
      unusedBecause("it ends only message-passing solvers, and this run has none", "patience"),
    definitions.every(({ sampler }) => sampler) && unusedBecause("a sampler decides when it is done", "tolerance"),
    ...config.solvers.map((entry) => unusedOptions(entry, config, registry)),
  );
}
