// The library's way to run any command.

import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { z } from "zod";
import { parseOptions } from "./base/validation.ts";
import * as commands from "./commands/registry.ts";
import type { Settings } from "./io/config/index.ts";
import type { ResultTables, RowOf } from "./io/tables.ts";
import { loadPlugins } from "./plugins/load.ts";
import { registryWith } from "./plugins/registry.ts";
import { FORMATS } from "./report/formats.ts";
import { MAX_SHARDS, shardSchema } from "./runs/cluster/shards.ts";
import type { Submission } from "./runs/cluster/submit.ts";
import { resolveRun } from "./runs/config/resolve.ts";
import type { RunResult } from "./runs/execute/execute.ts";
import type { Forecast } from "./runs/execute/forecast.ts";
import type { RunOptions } from "./runs/run.ts";
import { startRun } from "./runs/start.ts";

type Definitions = typeof commands;
export type CommandName = keyof Definitions;

/** The keys of a command's config file. */
export type RunConfig<C extends CommandName = CommandName> = C extends CommandName
  ? { command: C } & Omit<z.input<ReturnType<Definitions[C]["schema"]>>, "command">
  : never;

type TablesOf<Specs extends ResultTables> = {
  [File in keyof Specs as Specs[File] extends { bulky: true }
    ? never
    : File extends `${infer Stem}.${string}`
      ? Stem
      : never]: RowOf<Specs[File]>[];
};
export type RunTables<C extends CommandName> = TablesOf<Definitions[C]["tables"]>;

/** The options of a run that is executed here. */
export type LocalRunOptions = Omit<RunOptions, "dryRun" | "slurm">;

const callback = z.custom((value) => typeof value === "function", "expected a function").optional();
const optionsSchema = z
  .strictObject({
    out: z.string().min(1).optional(),
    overwrite: z.boolean().optional(),
    plots: z.boolean().optional(),
    figures: z.array(z.enum(FORMATS)).min(1).optional(),
    style: z.string().min(1).optional(),
    plugins: z.array(z.string().min(1)).optional(),
    jobs: z.int().min(1).max(1024).optional(),
    dryRun: z.boolean().optional(),
    shard: shardSchema.optional(),
    slurm: z
      .strictObject({ shards: z.int().min(1).max(MAX_SHARDS), sbatch: z.array(z.string()).optional() })
      .optional(),
    reuse: z.array(z.string()).optional(),
    signal: z.instanceof(AbortSignal).optional(),
    onProgress: callback,
    onNote: callback,
  })
  .refine(
    ({ out, shard, slurm }) => out !== undefined || !(shard || slurm),
    "shard and slurm need out, a folder for their work",
  )
  .refine(({ shard, slurm }) => !(shard && slurm), "give shard or slurm, not both");

/**
 * Runs a command as the command line would. Bad input rejects with an `InputError`.
 *
 * @param config - The keys of a config file, with its `command`.
 * @param options - Where the results go, and how they are run. With no `out`, nothing is left on disk.
 * @returns The document that --json prints. A missed expectation or a failed recovery is `ok: false`.
 * @example
 * ```js
 * const { tables } = await run({ command: "pt", n: 64, mOverN: [0.5], trials: 10 });
 * ```
 */
export function run<C extends CommandName>(
  config: { command: C } & NoInfer<RunConfig<C>>,
  options?: LocalRunOptions,
): Promise<RunResult<RunTables<C>>>;
/** Runs a command with plug-ins, whose solvers and matrices have names that are known only when it runs. */
export function run<C extends CommandName>(
  config: { command: C; [key: string]: unknown },
  options: LocalRunOptions & { plugins: string[] },
): Promise<RunResult<RunTables<C>>>;
export function run(config: RunConfig, options: RunOptions & { dryRun: true }): Promise<Forecast>;
export function run(config: RunConfig, options: RunOptions & { out: string; slurm: object }): Promise<Submission>;
export async function run(config: Settings, options: RunOptions = {}): Promise<object> {
  parseOptions(optionsSchema, options, "run");
  const registry = registryWith(await loadPlugins(options.plugins));
  const { command } = parseOptions(z.object({ command: z.enum(Object.keys(commands)) }), config, "run");
  const file = { settings: config, locate: () => "run" };
  const resolved = await resolveRun(command, file, {}, { commands, registry, tell: options.onNote });
  if (options.out !== undefined) return (await startRun(resolved, commands, options)).document;

  const scratch = mkdtempSync(join(tmpdir(), "amp-fd-"));
  try {
    const { out: _scratch, ...document } = (
      await startRun(resolved, commands, { ...options, out: scratch, plots: false })
    ).document;
    return document;
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}
