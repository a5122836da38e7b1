import { z } from "zod";
import { InputError } from "../errors.ts";
import { sharedWorkspace } from "../kernels/workspace.ts";
import { differences, energy, mean, sum } from "../numerics/vector.ts";
import { spectralNorm } from "../operators/norm.ts";
import { MAX_FACTORISED } from "../operators/ridge.ts";
import type { Solution } from "../solvers/iterate.ts";
import { solve, solvers } from "../solvers/registry.ts";
import type { Status } from "../solvers/solver.ts";
import { parseOptions, requireFinite } from "../validation.ts";
import { type MatrixInput, type Source, toSource } from "./matrix-input.ts";
import { type StandardProblem, standardise } from "./standardise.ts";
import { failed, type Judgement, judge, judgeMatrix, TRUSTED, uncertain, worstOf } from "./verdict.ts";

export const recoverOptions = z.strictObject({
  solver: z
    .enum(["auto", ...Object.keys(solvers)])
    .default("auto")
    .describe("auto picks chainamp or chainvamp"),
  maxIterations: z.int().min(1).max(1e6).default(2000),
  tolerance: z.number().nonnegative().default(1e-14),
});
export type RecoverOptions = z.input<typeof recoverOptions>;
type Limits = { maxIterations: number; tolerance: number };

export interface Recovery extends Judgement {
  estimate: Float64Array;
  /** The posterior root mean square error of each entry. */
  std: Float64Array;
  /** Entry i is the probability that x[i] differs from x[i-1]. */
  jumpProbability: Float64Array;
  /** The standard deviation of the noise on y, as learnt. */
  noiseStd: number;
  solver: string;
  status: Status;
  iterations: number;
}

const CHAIN_SOLVERS = ["chainamp", "chainvamp"];

/** Up to this min(M, N), a factorisation takes seconds, and is worth it for a second opinion. */
const QUICKLY_FACTORISED = 1500;

/** AMP is the cheaper, but it needs singular values no more spread out than a Gaussian matrix's. */
function solversToTry({ H }: StandardProblem): string[] {
  if (H.orthogonalRows) return CHAIN_SOLVERS.toReversed();
  if (Math.min(H.rows, H.cols) > MAX_FACTORISED) return ["chainamp"];
  return spectralNorm(H, { tolerance: 1e-2 }) < 1.1 * (1 + Math.sqrt(H.cols / H.rows)) ? CHAIN_SOLVERS : ["chainvamp"];
}

function report(solver: string, problem: StandardProblem, solution: Solution, judgement: Judgement): Recovery {
  const { belief, status, iterations } = solution;
  const sound = belief && status !== "diverged" ? belief : undefined;
  const unknown = new Float64Array(problem.H.cols).fill(status === "diverged" ? Number.NaN : 0);
  return {
    ...judgement,
    estimate: problem.restore(sound?.mean ?? solution.estimate),
    std: (sound?.variance ?? unknown).map((variance) => Math.sqrt(variance) * problem.signalUnit),
    jumpProbability: sound?.jumpProbability ?? unknown,
    noiseStd: Math.sqrt(sound?.noiseVariance ?? unknown[0]) * problem.measurementUnit,
    solver,
    status,
    iterations,
  };
}

/** A second solver's "uncertain" is no reason to doubt the first one's "too few measurements". */
function supersedes(found: Recovery, best: Recovery): boolean {
  if (best.status === "diverged") return true;
  return found.verdict === "trusted" && (best.verdict === "failed" || energy(found.std) < energy(best.std) / 10);
}

function recoverByChain(source: Source, y: Float64Array, wanted: string, limits: Limits): Recovery {
  const problem = standardise(source, y, sharedWorkspace(), true);
  let best: Recovery | undefined;
  for (const solver of CHAIN_SOLVERS.includes(wanted) ? [wanted] : solversToTry(problem)) {
    const solution = solve(solver, problem, limits);
    const judgement = problem.signalUnit === 0 ? judgeMatrix(problem) : judge(solver, problem, solution);
    const found = report(solver, problem, solution, judgement);
    if (!best || supersedes(found, best)) best = found;
    // An apparent noise may be a jump that this solver missed, and that the other would find.
    const noisy = best.noiseStd > 1e-6 * problem.measurementUnit;
    if (best.verdict !== "failed" && !(noisy && Math.min(source.rows, source.cols) <= QUICKLY_FACTORISED)) break;
  }
  return best as Recovery;
}

/** The other solvers have no posterior. They take their model from the automatic recovery, which is also their reference. */
function recoverByOther(
  source: Source,
  y: Float64Array,
  solver: string,
  limits: Limits,
  reference: Recovery,
): Recovery {
  const problem = standardise(source, y, sharedWorkspace(), false);
  const jumps = Math.max(sum(reference.jumpProbability), 1) || 1;
  const variation = energy(differences(reference.estimate));
  const model = {
    q: Math.min(jumps / source.cols, 0.99),
    sigma0: Math.sqrt(variation / jumps) / problem.signalUnit || 1,
    noiseVariance: Math.max((reference.noiseStd / problem.measurementUnit) ** 2 || 0, 1e-14),
  };
  const { estimate: found, status, iterations } = solve(solver, { ...problem, model }, limits);
  const estimate = problem.restore(found);
  const std = reference.std.map((own, i) => Math.hypot(own, estimate[i] - reference.estimate[i]));
  const level = mean(reference.estimate);
  const error = energy(std) / energy(reference.estimate.map((value) => value - level));
  const excess = energy(std) / energy(reference.std);
  const differs = `${solver} ended far from the answer of ${reference.solver}; leave the solver unset to get that`;
  let own = TRUSTED;
  if (status === "diverged") own = failed(`${solver} diverged on this matrix; leave the solver unset`);
  else if (error > 1e-4 && excess > 10) own = (error > 1e-2 || excess > 1e3 ? failed : uncertain)(differs);
  return { ...reference, ...worstOf(reference, own), estimate, std, solver, status, iterations };
}

/** Recovers a piecewise-constant x from y = H x + noise, at any scale or offset, and judges the answer. */
export function recover(H: MatrixInput, y: ArrayLike<number>, options: RecoverOptions = {}): Recovery {
  const { solver, ...limits } = parseOptions(recoverOptions, options, "recover");
  const workspace = sharedWorkspace();
  const source = toSource(H, workspace);
  requireFinite(y, "y");
  if (y.length !== source.rows) {
    const hint = y.length === source.cols ? "; its transpose would fit" : "";
    throw new InputError(`H is ${source.rows} x ${source.cols}, but y has ${y.length} entries${hint}`);
  }
  if (source.rows < 2 || source.cols < 2)
    throw new InputError(`H is ${source.rows} x ${source.cols}; it needs at least two rows and two columns`);
  const measurements = Float64Array.from(y);
  const automatic = workspace.scope(() => recoverByChain(source, measurements, solver, limits));
  if (solver === "auto" || CHAIN_SOLVERS.includes(solver)) return automatic;
  return workspace.scope(() => recoverByOther(source, measurements, solver, limits, automatic));
}
