// The last resort: TV least squares, with the weight that best predicts measurements that it was not given.

import { rootMeanSquare } from "../../base/vector.ts";
import { sharedWorkspace } from "../../kernels/workspace.ts";
import type { Solution } from "../../solvers/iterate.ts";
import { solve } from "../../solvers/registry.ts";
import { type Attempt, type Data, fitOf, type RecoverySettings, residualOf } from "./answer.ts";
import { offsetDirection } from "./offset.ts";
import { holdOut } from "./rows.ts";
import { type StandardProblem, standardise } from "./standardise.ts";

/** Shares of max |H'y|, tried from the largest down until two in a row do no better. */
const RATIOS = Array.from({ length: 13 }, (_, k) => 10 ** (-k / 2));

function runTv(problem: StandardProblem, ratio: number, { maxIterations }: RecoverySettings): Solution {
  return solve({ name: "efla", ratio, prox: "condat" }, problem, {
    maxIterations: Math.min(maxIterations, 1000),
    tolerance: 1e-12,
  });
}

export function byTv(data: Data, offset: boolean, limits: RecoverySettings): Attempt {
  const workspace = sharedWorkspace();
  const standard = (part: Data): StandardProblem =>
    standardise(part, workspace, { equalise: false, centre: offset ? offsetDirection(part) : undefined });
  const { training, test } = holdOut(data);
  const best = workspace.scope(() => {
    const problem = standard(training);
    let found = { ratio: RATIOS[0], misfit: Infinity, estimate: problem.restore(new Float64Array(data.H.cols)) };
    for (const ratio of RATIOS) {
      const estimate = problem.restore(runTv(problem, ratio, limits).estimate);
      const misfit = rootMeanSquare(residualOf(test, fitOf(test, estimate, offset)));
      if (misfit < found.misfit) found = { ratio, misfit, estimate };
      else if (ratio < found.ratio / 5) break;
    }
    return found;
  });
  return workspace.scope(() => {
    const problem = standard(data);
    const { status, iterations, ...found } = runTv(problem, best.ratio, limits);
    const estimate = problem.restore(found.estimate);
    // TV has no posterior. The change that the last sixth of the data made, scaled as a jackknife scales it, stands in for one.
    const spread = Math.sqrt(5) * rootMeanSquare(estimate.map((value, i) => value - best.estimate[i]));
    return {
      estimate,
      std: estimate.map(() => spread),
      jumpProbability: estimate.map((value, i) => Number(i > 0 && value !== estimate[i - 1])),
      noiseStd: best.misfit,
      solver: "efla",
      status,
      iterations,
      exact: false,
      fitted: fitOf(data, estimate, offset).fitted,
      instrument: {},
    };
  });
}
