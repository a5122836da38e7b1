// A solver that the user names is judged by the automatic answer, but only as far as that answer is itself sure.

import { differences, energy, rootMeanSquare, sum, variation } from "../../base/vector.ts";
import { sharedWorkspace } from "../../kernels/workspace.ts";
import { solve, type solvers } from "../../solvers/registry.ts";
import { type Attempt, type Data, fitOf, type RecoverySettings } from "./answer.ts";
import { type Examined, recoverAutomatically } from "./automatic.ts";
import { offsetDirection, offsetRole } from "./offset.ts";
import { standardise } from "./standardise.ts";

/** The solvers with no posterior take their model from the automatic answer. */
function runPlainly(
  data: Data,
  solver: string,
  { maxIterations, tolerance }: RecoverySettings,
  reference: Attempt,
  known: typeof solvers,
): Attempt {
  const workspace = sharedWorkspace();
  const role = offsetRole(data);
  return workspace.scope(() => {
    const centre = role === "zero" ? undefined : offsetDirection(data);
    const problem = standardise(data, workspace, { equalise: false, centre });
    const jumps = Math.max(sum(reference.jumpProbability), 1) || 1;
    const model = {
      q: Math.min(jumps / data.H.cols, 0.99),
      sigma0: Math.sqrt(energy(differences(reference.estimate)) / jumps) / problem.signalUnit || 1,
      noiseVariance: Math.max((reference.noiseStd / problem.measurementUnit) ** 2 || 0, 1e-14),
    };
    const { status, iterations, ...found } = solve(solver, { ...problem, model }, { maxIterations, tolerance }, known);
    const estimate = problem.restore(found.estimate);
    const { fitted } = fitOf(data, estimate, role === "free");
    return { ...reference, estimate, fitted, instrument: {}, solver, status, iterations };
  });
}

export function recoverByName(
  data: Data,
  solver: string,
  settings: RecoverySettings,
  reference: Examined,
  known: typeof solvers,
): Examined {
  if (solver === reference.solver && solver !== "efla") return reference;
  if (solver === "gibbs") return recoverAutomatically(data, settings, solver);
  const own = known[solver].takesGains
    ? recoverAutomatically(data, settings, solver)
    : runPlainly(data, solver, settings, reference, known);
  const misses = own.estimate.map((value, i) => value - reference.estimate[i]);
  const gap = (rootMeanSquare(misses) ** 2 * misses.length) / (variation(reference.estimate) + energy(reference.std));
  const diverged = own.status === "diverged" || !own.estimate.every(Number.isFinite);
  return {
    ...own,
    std: reference.std.map((known, i) => Math.hypot(known, misses[i])),
    evidence: { ...reference.evidence, named: { solver, diverged, gap: gap || 0 } },
    notes: reference.notes,
  };
}
