// Reads and sets the value at a path of a config, and lists the paths that a sweep may vary.

import { z } from "zod";
import type { Settings } from "../../io/config/index.ts";
import type { Row } from "../../io/tables.ts";
import type { Registry } from "../../plugins/registry.ts";
import { images, isImageType } from "../../signals/images/registry.ts";
import { type Case, labelOf, type MatrixEntry, type SolverEntry } from "../config/schema.ts";
import { keysSetIn, type Sweep, solverOptionAt } from "./keys.ts";

/** The parts of a config that paths reach into. */
export type Sweepable = Settings & {
  signal: { type: string };
  matrix?: MatrixEntry | MatrixEntry[];
  channel?: { type: string };
  solvers: SolverEntry[];
  cases?: Partial<Case>[];
  sweep?: Sweep;
};

/** The other numbers at the top of a config say only how much work is done, or how much of it is kept. */
const TOP_KEYS =
  "n noiseVariance snrDb mOverN seed maxIterations tolerance patience successNmse successMaxError timeout".split(" ");

function numberOptions({ options }: { options: z.ZodObject }): string[] {
  const isNumber = (option: z.ZodType): boolean =>
    option instanceof z.ZodOptional || option instanceof z.ZodDefault
      ? isNumber(option.unwrap() as z.ZodType)
      : option instanceof z.ZodNumber;
  return Object.keys(options.shape).filter((key) => isNumber(options.shape[key]));
}

export const pathsOfMatrix = ({ type }: MatrixEntry, { matrices }: Registry): string[] =>
  [...numberOptions(matrices[type]), "ramp"].map((option) => `matrix.${option}`);

function pathsOfSignal({ signal: { type }, shape }: Sweepable, { signals }: Registry): string[] {
  const within = (options: string[]): string[] => options.map((option) => `signal.${option}`);
  if (!shape) return type in signals ? within(["sigma0", "texture", ...numberOptions(signals[type])]) : [];
  return ["oversample", ...within(["oversample", ...(isImageType(type) ? numberOptions(images[type]) : [])])];
}

/** Returns every path of this config that a sweep may vary. */
export function sweepablePaths(config: Sweepable, registry: Registry): string[] {
  const { matrix = [], channel, solvers, cases } = config;
  const paths = [
    ...[matrix].flat().flatMap((entry) => pathsOfMatrix(entry, registry)),
    ...pathsOfSignal(config, registry),
    ...(channel ? numberOptions(registry.channels[channel.type]).map((option) => `channel.${option}`) : []),
    ...TOP_KEYS,
    ...(cases ? ["kOverM"] : []),
    ...solvers.flatMap((entry) =>
      numberOptions(registry.solvers[entry.name]).map((option) => `solvers.${labelOf(entry)}.${option}`),
    ),
  ];
  return [...new Set(paths)];
}

const split = (path: string): string[] => (path === "oversample" ? ["signal", path] : path.split("."));

/** Returns the config with a value at this path. It then holds in every case, and for every matrix. */
export function withValue<Config extends Sweepable>(config: Config, path: string, value: number): Config {
  const solver = solverOptionAt(path);
  if (solver) {
    const { label, option } = solver;
    const solvers = config.solvers.map((entry) => (labelOf(entry) === label ? { ...entry, [option]: value } : entry));
    const cases = structuredClone(config.cases);
    for (const one of cases ?? []) delete one.solvers?.[label]?.[option];
    return { ...config, solvers, ...(cases && { cases }) };
  }
  const [key, option] = split(path);
  const inner = config[key] as Settings | Settings[];
  const set = (holder: Settings): Settings => ({ ...holder, [option]: value });
  if (option) return { ...config, [key]: Array.isArray(inner) ? inner.map(set) : set(inner) };
  if (config.cases && (key === "mOverN" || key === "kOverM"))
    return { ...config, cases: config.cases.map((one) => ({ ...one, [key]: value })) };
  return { ...config, [key]: Array.isArray(inner) ? [value] : value };
}

/** Returns the one number that a config has at this path, if it states one. */
export function valueAt(config: Sweepable, path: string): number | undefined {
  const solver = solverOptionAt(path);
  const [key, option] = split(path);
  const holders = solver ? config.solvers.filter((entry) => labelOf(entry) === solver.label) : [config[key]].flat();
  const inner = solver?.option ?? option;
  const value = inner ? (holders[0] as Settings | undefined)?.[inner] : holders[0];
  // An image that states no oversampling has none.
  if (inner === "oversample") return Number(value ?? 1);
  return holders.length === 1 && typeof value === "number" ? value : undefined;
}

/** Returns the config with its swept keys as they were for this row. */
export function configOfRow<Config extends Sweepable>(config: Config, row: Row): Config {
  let set = config;
  for (const { paths, column } of keysSetIn(row, config.sweep))
    for (const path of paths) set = withValue(set, path, Number(row[column]));
  return set;
}

/** Returns a sweep with whole paths for keys. `--set sweep.matrix.mean=[0,1]` makes nested ones, and so may a config. */
export function withWholePaths(sweep: Settings, prefix = ""): Settings {
  const isNested = (value: unknown): value is Settings =>
    typeof value === "object" && value !== null && !Array.isArray(value) && !("from" in value || "to" in value);
  const entries = Object.entries(sweep).flatMap(([key, value]) =>
    isNested(value) && Object.keys(value).length > 0
      ? Object.entries(withWholePaths(value, `${prefix}${key}.`))
      : [[prefix + key, value]],
  );
  return Object.fromEntries(entries);
}
