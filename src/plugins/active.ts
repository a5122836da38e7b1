// The plug-ins of the present run.
import { AsyncLocalStorage } from "node:async_hooks";
import { type MatrixSpec, matrixRegistry } from "../operators/registry.ts";
import { solverRegistry } from "../solvers/registry.ts";
import { fileMatrix } from "./file-matrix.ts";
import { type FileSignal, isFileSignal, storedSignal } from "./file-signal.ts";
import type { Plugin } from "./load.ts";

export const PLUGIN_HINT = "If it is a plug-in's, give --plugin FILE; a config never loads code";

const active = new AsyncLocalStorage<Plugin[]>();

export const activePlugins = (): Plugin[] => active.getStore() ?? [];

/** Runs `work` with the plug-ins' solvers and matrices registered, and the matrix that comes from a file. */
export function withPlugins<T>(plugins: Plugin[], work: () => T): T {
  const solvers = Object.assign({}, ...plugins.map((plugin) => plugin.solvers));
  const matrices = Object.assign({ file: fileMatrix }, ...plugins.map((plugin) => plugin.matrices));
  return active.run(plugins, () => solverRegistry.within(solvers, () => matrixRegistry.within(matrices, work)));
}

/** What a result depends on outside the package and the task's input: a solver, matrix or signal, and the digest of its code or entries. */
export interface Outside {
  solver?: [name: string, digest: string];
  matrix?: [spec: MatrixSpec, digest: string];
  signal?: [spec: FileSignal, digest: string];
}

export function outsideOf(solver: string | undefined, matrix?: MatrixSpec, signal?: unknown): Outside | undefined {
  const ofSolver = solver && solverRegistry.entries[solver]?.digest;
  const ofMatrix = matrix && matrixRegistry.entries[matrix.type]?.digest?.(matrix);
  if (!ofSolver && !ofMatrix && !isFileSignal(signal)) return undefined;
  return {
    solver: ofSolver ? [solver, ofSolver] : undefined,
    matrix: ofMatrix ? [matrix, ofMatrix] : undefined,
    signal: isFileSignal(signal) ? [signal, storedSignal(signal.path).digest] : undefined,
  };
}

/** The plug-in that a result depends on: its solver's, or else its matrix's. */
export function ownerOf({ solver, matrix }: Outside, plugins = activePlugins()): Plugin | undefined {
  return (
    plugins.find(({ solvers }) => solver && Object.hasOwn(solvers, solver[0])) ??
    plugins.find(({ matrices }) => matrix && Object.hasOwn(matrices, matrix[0].type))
  );
}
