// Turns parsed flags into a request and its options. Nothing below the CLI sees a flag.

import { existsSync } from "node:fs";
import { InputError } from "../base/errors.ts";
import { defaultConfig } from "../io/config/index.ts";
import type { Format } from "../report/formats.ts";
import { parseShard } from "../runs/cluster/shards.ts";
import type { JobOptions, Request } from "../runs/run.ts";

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

/** The commands that have nothing to run without one of these keys, which name the user's files. */
const NEEDS: Record<string, [keys: string[], usage: string]> = {
  segment: [["data"], "segment needs a track: amp-fd segment FILE"],
  compare: [
    ["runs"],
    "compare needs two or more run folders, or one and a solver: amp-fd compare DIR DIR..., or DIR --against LABEL",
  ],
  recover: [
    ["measurements", "kspace", "sinogram"],
    "recover needs --measurements FILE, and --matrix FILE or --kernel FILE; or --kspace FILE, or --sinogram FILE",
  ],
};

/** A trial of snp is a draw of H. */
const keyOf = (command: string, flag: string): string => (command === "snp" && flag === "trials" ? "draws" : flag);

const flagOf = (key: string): string => `--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;

export function requestOf(command: string, flags: Flags): Request {
  const { config, set, solvers } = flags;
  const [needed, usage] = NEEDS[command] ?? [];
  if (!config && !set && needed?.every((key) => flags[key] === undefined)) throw new InputError(usage);
  const quick = defaultConfig(command);
  return {
    command,
    config: config ?? (existsSync(quick) ? quick : undefined),
    set,
    overrides: Object.entries(flags)
      .filter(([key]) => !STEERING.includes(key))
      .map(([key, value]) => ({ key: keyOf(command, key), value, origin: flagOf(key) })),
    solvers: solvers?.split(",").map((name) => name.trim()),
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
}: Flags): JobOptions {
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
