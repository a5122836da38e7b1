// One solver on one compressed track.

import { sharedWorkspace } from "../../kernels/workspace.ts";
import { randomStream } from "../../numerics/random.ts";
import { sum } from "../../numerics/vector.ts";
import { apply } from "../../operators/operator.ts";
import { createMatrix, type MatrixSpec } from "../../operators/registry.ts";
import { outsideOf } from "../../plugins/active.ts";
import type { Task } from "../../runner/task.ts";
import { type SolverSpec, solve } from "../../solvers/registry.ts";
import type { Status } from "../../solvers/solver.ts";
import { erratumOf } from "../../trials/errata.ts";
import { warmUp } from "../../trials/trial.ts";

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

export function compressAndRecover(input: Compression): CompressionResult {
  const { values, seed, draw, m, matrix, solver, limits, final } = input;
  if (final) warmUp(solver);
  const workspace = sharedWorkspace();
  return workspace.scope(() => {
    const n = values.length;
    const H = createMatrix(
      matrix,
      m,
      n,
      randomStream(seed, { stream: "matrix", n, m, ...(draw ? { draw } : {}) }),
      workspace,
    );
    const { estimate, status, iterations, seconds } = solve(solver, { H, y: apply(H, values) }, limits);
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
    erratum: erratumOf(input.solver),
    outside: outsideOf(input.solver.name, input.matrix),
    timed: input.final,
  };
}
