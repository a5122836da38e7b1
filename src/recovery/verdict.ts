// Judges a recovery without the true signal.
import { randomStream } from "../numerics/random.ts";
import { median } from "../numerics/statistics.ts";
import { decibels, energy, mean, nmse, sum } from "../numerics/vector.ts";
import { apply } from "../operators/operator.ts";
import { drawSignal } from "../signals/piecewise.ts";
import type { Solution } from "../solvers/iterate.ts";
import { solve } from "../solvers/registry.ts";
import type { Belief } from "../solvers/solver.ts";
import type { StandardProblem } from "./standardise.ts";

export type Verdict = "trusted" | "uncertain" | "failed";

export interface Judgement {
  verdict: Verdict;
  /** Why the verdict is not "trusted". */
  reasons: string[];
}

export function worstOf(...judgements: Judgement[]): Judgement {
  const verdict = (["failed", "uncertain"] as const).find((level) => judgements.some((one) => one.verdict === level));
  return {
    verdict: verdict ?? "trusted",
    reasons: judgements.flatMap((one) => (one.verdict === verdict ? one.reasons : [])),
  };
}

export const TRUSTED: Judgement = { verdict: "trusted", reasons: [] };
export const failed = (reason: string): Judgement => ({ verdict: "failed", reasons: [reason] });
export const uncertain = (reason: string): Judgement => ({ verdict: "uncertain", reasons: [reason] });

/** The posterior's squared error over the variation of x, which no offset of x can flatter. */
function expectedError({ mean: x, variance }: Belief): number {
  const level = mean(x);
  return sum(variance) / (energy(x.map((value) => value - level)) + sum(variance));
}

/**
 * Measures a made-up signal like the one found through the same matrix and noise, and recovers it. Returns its real
 * squared error over the one that the solver claimed. Message passing is overconfident on matrices that it does not suit.
 */
function overconfidence(solver: string, problem: StandardProblem, belief: Belief, round: number): number {
  const { H, gains } = problem;
  const random = randomStream(0, { stream: "rehearsal", round });
  const { x: walk } = drawSignal(H.cols, belief.q, random, { sigma0: belief.sigma0 });
  const level = mean(walk);
  const x = walk.map((value) => value - level);
  const y = apply(H, gains ? x.map((value, i) => value * gains[i]) : x).map(
    (value) => value + Math.sqrt(belief.noiseVariance) * random.normal(),
  );
  const found = solve(solver, { H, y, gains }, { maxIterations: 500 }).belief;
  if (!found) return Infinity;
  const foundLevel = mean(found.mean);
  const error = nmse(
    found.mean.map((value) => value - foundLevel),
    x,
  );
  return error / Math.max(expectedError(found), 1e-7) || Infinity;
}

function passesRehearsal(solver: string, problem: StandardProblem, belief: Belief): boolean {
  const first = overconfidence(solver, problem, belief, 0);
  return first < 2 || median([first, ...[1, 2].map((round) => overconfidence(solver, problem, belief, round))]) < 8;
}

function judgeFit(solver: string, problem: StandardProblem, { status, estimate, belief }: Solution): Judgement {
  const { H, y, columns } = problem;
  const misfit = nmse(apply(H, estimate), y);
  const blurred = columns.coherence > 0.5;
  const blur = `neighbouring columns of the matrix are alike (correlation ${columns.coherence.toFixed(2)}), as in a blur`;
  if (status === "diverged" || !belief || !(misfit < 2))
    return failed(`${solver} diverged${blurred ? `: ${blur}` : " on this matrix"}`);

  // At a fixed point, a share `spent` of the effective noise is the solver's own error, and the rest is real noise.
  const spent = belief.freedom / H.rows;
  const error = expectedError(belief);
  const jumps = `about ${Math.round(sum(belief.jumpProbability))} jumps`;
  if (misfit < 1e-12 && !blurred && spent < 0.97) return TRUSTED;
  if (spent > 0.8 && H.rows < H.cols && (error > 1e-6 || spent >= 0.97)) {
    return failed(`too few measurements: ${problem.measurements} cannot pin down ${jumps}`);
  }
  if (!passesRehearsal(solver, problem, belief)) {
    return failed(
      blurred
        ? `${blur}, which hides where the jumps are`
        : "this matrix hides part of a piecewise-constant signal: test signals measured through it came back wrong",
    );
  }
  const size = `the expected error is ${decibels(error).toFixed(0)} dB`;
  if (error > 1e-2 || (spent > 0.55 && error > 1e-6)) {
    return uncertain(
      `cannot tell noise in y from too few measurements for ${jumps}; ${size} if it is noise, and may be more if not`,
    );
  }
  return blurred ? uncertain(`${blur}, so std may understate the error`) : TRUSTED;
}

/** What the matrix cannot show, whatever the solver. */
export function judgeMatrix({ columns, levelMeasured }: StandardProblem): Judgement {
  return worstOf(
    columns.unseen > 0
      ? uncertain(
          `${columns.unseen} columns of the matrix measure nothing; x there is a guess, and std understates its error`,
        )
      : TRUSTED,
    levelMeasured ? TRUSTED : uncertain("every row of the matrix sums to zero, so x is known only up to a constant"),
  );
}

export function judge(solver: string, problem: StandardProblem, solution: Solution): Judgement {
  return worstOf(judgeFit(solver, problem, solution), judgeMatrix(problem));
}
