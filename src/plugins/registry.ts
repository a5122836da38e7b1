// The solvers, matrices, signals and channels that one run may name: those of the package, and those of its plug-ins.
import { type ChannelDefinition, type ChannelSpec, channels } from "../operators/channels.ts";
import type { MatrixDefinition } from "../operators/definition.ts";
import { type MatrixSpec, matrices } from "../operators/registry.ts";
import type { SignalDefinition } from "../signals/definition.ts";
import { signals } from "../signals/registry.ts";
import { solvers } from "../solvers/registry.ts";
import type { SolverDefinition } from "../solvers/solver.ts";
import { fileMatrix } from "./file-matrix.ts";
import { isFileSignal, storedSignal } from "./file-signal.ts";
import type { Plugin } from "./load.ts";

export const PLUGIN_HINT = "If it is a plug-in's, give --plugin FILE; a config never loads code";

export interface Registry {
  solvers: Readonly<Record<string, SolverDefinition>>;
  matrices: Readonly<Record<string, MatrixDefinition>>;
  signals: Readonly<Record<string, SignalDefinition>>;
  channels: Readonly<Record<string, ChannelDefinition>>;
  plugins: Plugin[];
}

function merged(plugins: Plugin[]): Registry {
  return {
    solvers: Object.assign({ ...solvers }, ...plugins.map((plugin) => plugin.solvers)),
    matrices: Object.assign({ ...matrices, file: fileMatrix }, ...plugins.map((plugin) => plugin.matrices)),
    signals: Object.assign({ ...signals }, ...plugins.map((plugin) => plugin.signals)),
    channels: Object.assign({ ...channels }, ...plugins.map((plugin) => plugin.channels)),
    plugins,
  };
}

/** Returns every name that a plug-in, or a whole registry, defines. */
export const namesDefinedBy = ({ solvers, matrices, signals, channels }: Omit<Registry, "plugins">): string[] =>
  Object.keys({ ...solvers, ...matrices, ...signals, ...channels });

export const BUILT_IN = merged([]);

export const registryWith = (plugins: Plugin[]): Registry => (plugins.length > 0 ? merged(plugins) : BUILT_IN);

/** What a task names. */
export interface Uses {
  solver?: string;
  matrix?: MatrixSpec;
  signal?: { type: string; path?: string };
  channel?: ChannelSpec;
}

/** What a result depends on outside the package and the task's input: each such thing, with the digest of its code or entries. */
export type Dependencies = { [Kind in keyof Uses]?: [spec: NonNullable<Uses[Kind]>, digest: string] };

export function dependenciesOf(uses: Uses, registry: Registry): Dependencies | undefined {
  const { solver, matrix, signal, channel } = uses;
  const digests = {
    solver: solver && registry.solvers[solver]?.digest,
    matrix: matrix && registry.matrices[matrix.type]?.digest?.(matrix),
    signal: isFileSignal(signal) ? storedSignal(signal).digest : signal && registry.signals[signal.type]?.digest,
    channel: channel && registry.channels[channel.type]?.digest,
  };
  const found = Object.entries(digests).filter(([, digest]) => digest);
  if (found.length === 0) return undefined;
  return Object.fromEntries(found.map(([kind, digest]) => [kind, [uses[kind as keyof Uses], digest]]));
}

/** Returns the plug-ins that a result depends on, its solver's first. */
export function pluginsBehind({ solver, matrix, signal, channel }: Dependencies, plugins: Plugin[]): Plugin[] {
  const names = {
    solvers: solver?.[0],
    matrices: matrix?.[0].type,
    signals: signal?.[0].type,
    channels: channel?.[0].type,
  };
  const owners = Object.entries(names).flatMap(([kind, name = ""]) =>
    plugins.filter((plugin) => Object.hasOwn(plugin[kind as keyof typeof names], name)),
  );
  return [...new Set(owners)];
}
