// Recovery by message passing, which is quick where the matrix suits it.
import { dot, energy, nmse, rootMeanSquare } from "../../base/vector.ts";
import { spectralNorm } from "../../operators/norm.ts";
import { apply } from "../../operators/operator.ts";
import { MAX_FACTORISED } from "../../operators/ridge.ts";
import { solve } from "../../solvers/registry.ts";
import { type Attempt, type Data, fitOf, type RecoverySettings } from "./answer.ts";
import type { StandardProblem } from "./standardise.ts";

export const CHAIN_SOLVERS = ["chainamp", "chainvamp"];

/** Up to this min(M, N), a factorisation takes seconds. */
const QUICKLY_FACTORISED = 1500;

/** AMP is the cheaper, but it needs singular values no more spread out than a Gaussian matrix's. */
function solversToTry({ H }: StandardProblem): string[] {
  if (H.orthogonalRows) return CHAIN_SOLVERS.toReversed();
  if (Math.min(H.rows, H.cols) > MAX_FACTORISED) return ["chainamp"];
  return spectralNorm(H, { tolerance: 1e-2 }) < 1.1 * (1 + Math.sqrt(H.cols / H.rows)) ? CHAIN_SOLVERS : ["chainvamp"];
}

type Solved = Omit<Attempt, "fitted" | "instrument">;

/** The largest share of the measurements that a fit may use up. Past it, its own error cannot be told from noise. */
const MOST_SPENT = 0.55;

export const isOverspent = ({ exact, spent = 0 }: Pick<Attempt, "exact" | "spent">): boolean =>
  !exact && spent > MOST_SPENT;

function attempt(solver: string, problem: StandardProblem, { maxIterations, tolerance }: RecoverySettings): Solved {
  const { H, y, signalUnit, measurementUnit } = problem;
  const { belief, estimate, status: ended, iterations } = solve(solver, problem, { maxIterations, tolerance });
  const misfit = signalUnit === 0 ? 0 : nmse(apply(H, estimate), y);
  const status = misfit < 2 ? ended : "diverged";
  const sound = status === "diverged" ? undefined : belief;
  const unknown = new Float64Array(H.cols).fill(status === "diverged" ? Number.NaN : 0);
  // At a fixed point, this share of the effective noise is the solver's own error, and the rest is real noise.
  const spent = (sound?.freedom ?? 0) / H.rows;
  const exact = misfit < 1e-12 && spent < 0.9 && (1 - spent) * H.rows > 4;
  const restored = problem.restore(sound?.mean ?? estimate);
  return {
    estimate: restored,
    levels: sound?.levels?.map((level) => restored[0] + (level - sound.mean[0]) * signalUnit),
    std: (sound?.variance ?? unknown).map((variance) => Math.sqrt(variance) * signalUnit),
    jumpProbability: sound?.jumpProbability ?? unknown,
    noiseStd: Math.sqrt(sound?.noiseVariance ?? unknown[0]) * measurementUnit,
    solver,
    status,
    iterations,
    exact,
    spent,
  };
}

/** The better of the chain solvers, or the one named. */
function better(problem: StandardProblem, settings: RecoverySettings, named?: string): Solved {
  const [first, second] = named ? [named] : solversToTry(problem);
  const isBroken = (one: Solved): boolean => one.status === "diverged" || isOverspent(one);
  const found = attempt(first, problem, settings);
  // An apparent noise may be a jump that this solver missed, and that the other would find.
  const quick = Math.min(problem.H.rows, problem.H.cols) <= QUICKLY_FACTORISED;
  if (!second || found.exact || !(isBroken(found) || quick)) return found;
  const other = attempt(second, problem, settings);
  const wins = !isBroken(other) && (isBroken(found) || energy(other.std) < energy(found.std) / 10);
  return wins || found.status === "diverged" ? other : found;
}

/** Whether an offset lies beyond rounding, and four deviations beyond what the noise and the doubt in x would make. */
function standsOut(offset: number, { H, y, weights }: Data, { noiseStd, std }: Solved): boolean {
  const size = Math.abs(offset) * rootMeanSquare(weights);
  if (!(size > 1e-5 * rootMeanSquare(y))) return false;
  const throughX = dot(apply(H, std), weights) / (H.rows * rootMeanSquare(weights));
  return size > 4 * Math.hypot(noiseStd / Math.sqrt(H.rows), throughX);
}

export function byAmp(
  data: Data,
  problem: StandardProblem,
  how: { offset: boolean; settings: RecoverySettings; solver?: string },
): Attempt {
  const found = better(problem, how.settings, how.solver);
  const { fitted, offset } = fitOf(data, found.estimate, how.offset);
  return { ...found, fitted, instrument: standsOut(offset, data, found) ? { offset } : {} };
}
