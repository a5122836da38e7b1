// One solver on one compressed track.

import { randomStream } from "../../base/random.ts";
import { sum } from "../../base/vector.ts";
import { sharedWorkspace } from "../../kernels/workspace.ts";
import { apply } from "../../operators/operator.ts";
import { type MatrixSpec, planMatrix } from "../../operators/registry.ts";
import { BUILT_IN, type Registry } from "../../plugins/registry.ts";
import type { Task } from "../../runs/execute/task.ts";
import { warmUp } from "../../simulation/trial.ts";
import { type SolverSpec, solve } from "../../solvers/registry.ts";
import type { Status } from "../../solvers/solver.ts";

export interface Compression {
  values: Float64Array;
  seed: number;
  /** Which draw of H, from the second on. */
  draw?: number;
  m: number;
  matrix: MatrixSpec;
  solver: SolverSpec;
  limits: { maxIterations: number; tolerance: number; patience?: number };
  /** The final run is timed, and returns its estimate. */
  final: boolean;
}

export interface CompressionResult {
  status: Status;
  iterations: number;
  seconds: number;
  l1Norm: number;
  estimate?: number[];
}

export function compressAndRecover(input: Compression, registry: Registry = BUILT_IN): CompressionResult {
  const { values, seed, draw, m, matrix, solver, limits, final } = input;
  if (final) warmUp(solver, registry);
  const workspace = sharedWorkspace();
  return workspace.scope(() => {
    const n = values.length;
    const random = randomStream(seed, { stream: "matrix", n, m, ...(draw ? { draw } : {}) });
    const H = planMatrix(matrix, { rows: m, cols: n }, registry.matrices).create(random, workspace);
    const { estimate, status, iterations, seconds } = solve(
      solver,
      { H, y: apply(H, values) },
      limits,
      registry.solvers,
    );
    return {
      status,
      iterations,
      seconds,
      l1Norm: sum(estimate.map(Math.abs)),
      estimate: final ? Array.from(estimate) : undefined,
    };
  });
}

export function compressionTask(input: Compression): Task<Compression, CompressionResult> {
  return {
    module: import.meta.url,
    work: compressAndRecover,
    journalAs: "compressAndRecover",
    input,
    uses: { solver: input.solver.name, matrix: input.matrix },
    timed: input.final,
  };
}
