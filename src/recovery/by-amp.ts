// Recovery by message passing, which is quick where the matrix suits it.
import { energy, nmse } from "../numerics/vector.ts";
import { spectralNorm } from "../operators/norm.ts";
import { apply } from "../operators/operator.ts";
import { MAX_FACTORISED } from "../operators/ridge.ts";
import { solve } from "../solvers/registry.ts";
import type { Attempt, Stopping } from "./answer.ts";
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

function attempt(solver: string, problem: StandardProblem, limits: Stopping): Attempt {
  const { H, y, signalUnit, measurementUnit } = problem;
  const { belief, estimate, status: ended, iterations } = solve(solver, problem, limits);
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
    offset: problem.centred,
    doubt:
      !exact && spent > 0.55
        ? `too few measurements: the fit used up ${Math.round(100 * Math.min(spent, 1))} % of the ${problem.measurements}, so its own error cannot be told from noise`
        : undefined,
  };
}

/** The better of the chain solvers, or the one named. */
export function byAmp(problem: StandardProblem, limits: Stopping, named?: string): Attempt {
  const [first, second] = named ? [named] : solversToTry(problem);
  const found = attempt(first, problem, limits);
  const broken = found.status === "diverged" || found.doubt !== undefined;
  // An apparent noise may be a jump that this solver missed, and that the other would find.
  if (!second || found.exact || !(broken || Math.min(problem.H.rows, problem.H.cols) <= QUICKLY_FACTORISED))
    return found;
  const other = attempt(second, problem, limits);
  const better = other.status !== "diverged" && !other.doubt && (broken || energy(other.std) < energy(found.std) / 10);
  return better || found.status === "diverged" ? other : found;
}
