// Turns parsed flags into a config, what is laid over it, and the run's options. Nothing below the CLI sees a flag.

import { existsSync } from "node:fs";
import { InputError } from "../base/errors.ts";
import { defaultConfig } from "../io/config/index.ts";
import type { Format } from "../report/formats.ts";
import { parseShard } from "../runs/cluster/shards.ts";
import type { Overrides } from "../runs/config/draft.ts";
import { type CommandLine, flagOf } from "../runs/flags.ts";
import type { RunOptions } from "../runs/run.ts";

/** The flags that steer a command. Any other flag sets the config key of its own name. */
export interface Flags {
  config?: string;
  set?: string[];
  solvers?: string;
  out?: string;
  overwrite?: boolean;
  plots?: boolean;
  dryRun?: boolean;
  json?: boolean;
  quiet?: boolean;
  jobs?: number;
  shard?: string;
  slurm?: number;
  sbatch?: string[];
  reuse?: string[];
  plugin?: string[];
  figures?: Format[];
  style?: string;
  [configKey: string]: unknown;
}

const STEERING =
  "config set solvers out overwrite plots dryRun json quiet jobs shard slurm sbatch reuse plugin figures style".split(
    " ",
  );

/** Returns the config that the flags name, or else the command's default one, if it has one. */
export function configOf(name: string, { needs }: CommandLine, flags: Flags): string | undefined {
  if (!flags.config && !flags.set && needs?.keys.every((key) => flags[key] === undefined))
    throw new InputError(needs.usage);
  return flags.config ?? (existsSync(defaultConfig(name)) ? defaultConfig(name) : undefined);
}

export function overridesOf({ flagKeys = {} }: CommandLine, flags: Flags): Overrides {
  return {
    set: flags.set,
    keys: Object.entries(flags)
      .filter(([flag]) => !STEERING.includes(flag))
      .map(([flag, value]) => ({ key: flagKeys[flag] ?? flag, value, origin: flagOf(flag) })),
    solvers: flags.solvers?.split(",").map((name) => name.trim()),
  };
}

export function optionsOf({
  out,
  overwrite,
  plots,
  dryRun,
  jobs,
  shard,
  slurm,
  sbatch,
  reuse,
  plugin,
  figures,
  style,
}: Flags): RunOptions {
  if (sbatch?.length && !slurm) throw new InputError("--sbatch goes with --slurm N");
  return {
    out,
    overwrite,
    plots,
    dryRun,
    jobs,
    reuse,
    figures,
    style,
    plugins: plugin,
    shard: shard === undefined ? undefined : parseShard(shard),
    slurm: slurm === undefined ? undefined : { shards: slurm, sbatch },
  };
}
