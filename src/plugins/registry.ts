// The solvers and matrices that one run may name: those of the package, and those of its plug-ins.
import type { MatrixDefinition } from "../operators/definition.ts";
import { type MatrixSpec, matrices } from "../operators/registry.ts";
import { solvers } from "../solvers/registry.ts";
import type { SolverDefinition } from "../solvers/solver.ts";
import { fileMatrix } from "./file-matrix.ts";
import { type FileSignal, isFileSignal, storedSignal } from "./file-signal.ts";
import type { Plugin } from "./load.ts";

export const PLUGIN_HINT = "If it is a plug-in's, give --plugin FILE; a config never loads code";

export interface Registry {
  solvers: Readonly<Record<string, SolverDefinition>>;
  matrices: Readonly<Record<string, MatrixDefinition>>;
  plugins: Plugin[];
}

function merged(plugins: Plugin[]): Registry {
  return {
    solvers: Object.assign({ ...solvers }, ...plugins.map((plugin) => plugin.solvers)),
    matrices: Object.assign({ ...matrices, file: fileMatrix }, ...plugins.map((plugin) => plugin.matrices)),
    plugins,
  };
}

export const BUILT_IN = merged([]);

export const registryWith = (plugins: Plugin[]): Registry => (plugins.length > 0 ? merged(plugins) : BUILT_IN);

/** What a task names. */
export interface Uses {
  solver?: string;
  matrix?: MatrixSpec;
  signal?: unknown;
}

/** What a result depends on outside the package and the task's input: a solver, matrix or signal, and the digest of its code or entries. */
export interface Dependencies {
  solver?: [name: string, digest: string];
  matrix?: [spec: MatrixSpec, digest: string];
  signal?: [spec: FileSignal, digest: string];
}

export function dependenciesOf({ solver, matrix, signal }: Uses, registry: Registry): Dependencies | undefined {
  const ofSolver = solver && registry.solvers[solver]?.digest;
  const ofMatrix = matrix && registry.matrices[matrix.type]?.digest?.(matrix);
  if (!ofSolver && !ofMatrix && !isFileSignal(signal)) return undefined;
  return {
    solver: ofSolver ? [solver, ofSolver] : undefined,
    matrix: ofMatrix ? [matrix, ofMatrix] : undefined,
    signal: isFileSignal(signal) ? [signal, storedSignal(signal).digest] : undefined,
  };
}

/** Returns the plug-ins that a result depends on: its solver's, and then its matrix's. */
export function pluginsBehind({ solver, matrix }: Dependencies, plugins: Plugin[]): Plugin[] {
  return [
    ...new Set([
      ...plugins.filter(({ solvers }) => solver && Object.hasOwn(solvers, solver[0])),
      ...plugins.filter(({ matrices }) => matrix && Object.hasOwn(matrices, matrix[0].type)),
    ]),
  ];
}
