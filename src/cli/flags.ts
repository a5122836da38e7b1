export const EXIT = { done: 0, failed: 1, badInput: 2, interrupted: 130 } as const;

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
  scale?: string;
  only?: string[];
  [configKey: string]: unknown;
}

const STEERING = [
  "config",
  "set",
  "solvers",
  "out",
  "overwrite",
  "plots",
  "dryRun",
  "json",
  "quiet",
  "jobs",
  "shard",
  "slurm",
  "sbatch",
  "scale",
  "only",
];

export function configFlags(flags: Flags): Record<string, unknown> {
  return Object.fromEntries(Object.entries(flags).filter(([key]) => !STEERING.includes(key)));
}

export function commaList(text: string): string[] {
  return text.split(",").map((item) => item.trim());
}
