// A solver that the user names is judged by the automatic answer, but only as far as that answer is itself sure.

import { sharedWorkspace } from "../kernels/workspace.ts";
import { differences, energy, rootMeanSquare, sum, variation } from "../numerics/vector.ts";
import { solve, solverRegistry } from "../solvers/registry.ts";
import type { Attempt, Data, Stopping } from "./answer.ts";
import { expectedError } from "./answer.ts";
import type { Judged } from "./automatic.ts";
import { recoverAutomatically } from "./automatic.ts";
import { offsetRole } from "./offset.ts";
import { standardise } from "./standardise.ts";
import { failed, inDecibels, LARGE_ERROR, SMALL_ERROR, TRUSTED, uncertain, worstOf } from "./verdict.ts";

/** The solvers with no posterior take their model from the automatic answer. */
function runPlainly(data: Data, solver: string, limits: Stopping, reference: Attempt): Attempt {
  const workspace = sharedWorkspace();
  return workspace.scope(() => {
    const problem = standardise(data, workspace, { equalise: false, offset: offsetRole(data) !== "zero" });
    const jumps = Math.max(sum(reference.jumpProbability), 1) || 1;
    const model = {
      q: Math.min(jumps / data.H.cols, 0.99),
      sigma0: Math.sqrt(energy(differences(reference.estimate)) / jumps) / problem.signalUnit || 1,
      noiseVariance: Math.max((reference.noiseStd / problem.measurementUnit) ** 2 || 0, 1e-14),
    };
    const { estimate, status, iterations } = solve(solver, { ...problem, model }, limits);
    return { ...reference, estimate: problem.restore(estimate), solver, status, iterations };
  });
}

export function recoverByName(data: Data, solver: string, limits: Stopping, reference: Judged): Judged {
  if (solver === reference.solver && solver !== "efla") return reference;
  if (solver === "gibbs") return recoverAutomatically(data, limits, solver);
  const own = solverRegistry.entries[solver].takesGains
    ? recoverAutomatically(data, limits, solver)
    : runPlainly(data, solver, limits, reference);
  const gap = own.estimate.map((value, i) => value - reference.estimate[i]);
  const std = reference.std.map((known, i) => Math.hypot(known, gap[i]));
  const error = (rootMeanSquare(gap) ** 2 * gap.length) / (variation(reference.estimate) + energy(reference.std)) || 0;

  const differs = `${solver} ended ${inDecibels(error)} from the answer of ${reference.solver}`;
  const advice = "leave the solver unset to get that";
  const sure = reference.verdict === "trusted" || expectedError(reference) < error / 10;
  let judgement = TRUSTED;
  if (own.status === "diverged") judgement = failed(`${solver} diverged on this matrix; leave the solver unset`);
  else if (error > SMALL_ERROR / 2 && reference.verdict !== "failed")
    judgement = sure
      ? (error > LARGE_ERROR ? failed : uncertain)(`${differs}; ${advice}`)
      : uncertain(`${differs}, and the data favours neither`);
  return { ...own, ...worstOf(reference, judgement), std, notes: reference.notes };
}
