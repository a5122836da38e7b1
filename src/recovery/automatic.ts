// Chooses the solver: AMP where the matrix suits it, gibbs for the rest and whenever AMP is in doubt, and TV where neither can serve.

import { InputError } from "../errors.ts";
import { sharedWorkspace } from "../kernels/workspace.ts";
import { mean } from "../numerics/vector.ts";
import { fitsGibbs, gibbsBytes } from "../solvers/gibbs/responses.ts";
import type { Attempt, Data, Stopping } from "./answer.ts";
import { byAmp } from "./by-amp.ts";
import { byGibbs, byTiles, suitsTiles } from "./by-gibbs.ts";
import { byTv } from "./by-tv.ts";
import { rescaled } from "./centre.ts";
import type { Columns } from "./columns.ts";
import { mixesWell, probeColumns } from "./columns.ts";
import { offsetRole } from "./offset.ts";
import { standardise } from "./standardise.ts";
import type { Judgement } from "./verdict.ts";
import { judge, uncertain, worstOf } from "./verdict.ts";

export type Judged = Attempt & Judgement & { notes: string[] };

/** A fit that only has to predict held-out measurements needs fewer sweeps. */
const REFIT_SWEEPS = 80;

function withAmp(data: Data, offset: boolean, limits: Stopping, named?: string, columns?: Columns): Attempt {
  const workspace = sharedWorkspace();
  return workspace.scope(() => byAmp(standardise(data, workspace, { equalise: true, offset, columns }), limits, named));
}

/** AMP's averages need this many measurements before a noisy answer of its own is taken without a second opinion. */
const MANY_ROWS = 40;

/** A ladder that fails takes about a millisecond for each entry of x. */
const LONGEST_LADDER = 2 ** 16;

/** Where no jump stands out, the sampler's many tiny ones are only noise. */
function flattened(attempt: Attempt): Attempt {
  const { estimate, jumpProbability } = attempt;
  return {
    ...attempt,
    estimate: estimate.slice().fill(mean(estimate)),
    jumpProbability: jumpProbability.slice().fill(0),
  };
}

/** With `wanted`, only that solver runs: gibbs or a chain solver. */
export function recoverAutomatically(data: Data, limits: Stopping, wanted?: string): Judged {
  const role = offsetRole(data);
  const offset = role === "free";
  const notes =
    role === "level"
      ? ["a constant added to y cannot be told from the level of x through this matrix, so y is taken to have none"]
      : [];
  const tiled = suitsTiles(data);
  const columns = tiled
    ? undefined
    : probeColumns(rescaled(data.H, new Float64Array(data.H.cols).fill(1), role !== "zero"));
  const mixes = columns !== undefined && mixesWell(columns);
  const judged = (attempt: Attempt, refit?: (training: Data) => Attempt): Judged => {
    const { flat, ...judgement } = judge({ data, attempt, mixes, refit });
    const said = flat && judgement.verdict === "trusted" ? [flat] : [];
    return { ...(flat ? flattened(attempt) : attempt), ...judgement, notes: [...notes, ...said] };
  };

  const amp = (solver = wanted): Judged => {
    // Where the level of x shows only in the mean of y, AMP still needs that mean out of its way.
    const found = withAmp(data, role !== "zero", limits, solver, columns);
    const attempt =
      mixes || found.status === "diverged"
        ? found
        : { ...found, doubt: `this matrix does not suit ${found.solver}, which is then too sure of itself` };
    return judged({ ...attempt, offset }, (training) => withAmp(training, role !== "zero", limits, found.solver));
  };
  const gibbs = (): Judged | undefined => {
    const found = tiled ? byTiles(data) : fitsGibbs(data.H) ? byGibbs(data, offset, limits.maxIterations) : undefined;
    if (!found || (found.status === "stalled" && !wanted)) return undefined;
    return judged(found, tiled ? undefined : (training) => byGibbs(training, offset, REFIT_SWEEPS));
  };
  if (wanted === "gibbs") {
    if (!tiled) gibbsBytes(data.H);
    const found = gibbs();
    if (found) return found;
    throw new InputError("gibbs cannot bridge so long a run of missing measurements; leave the solver unset");
  }
  if (wanted) return amp();

  const standsAlone = ({ verdict, exact }: Judged): boolean =>
    verdict === "trusted" && (exact || data.H.rows >= MANY_ROWS);
  const first = mixes ? amp() : undefined;
  if (first && standsAlone(first)) return first;
  // Jumps beyond chainamp's reach may still be pinned down, if they have a structure to learn.
  if (
    first &&
    (first.doubt || first.verdict === "failed") &&
    first.status !== "diverged" &&
    data.H.cols <= LONGEST_LADDER
  ) {
    const climbed = amp("ladderamp");
    if (standsAlone(climbed)) return climbed;
  }
  const second = gibbs();
  if (second) return second;
  // AMP that settled with measurements to spare is still better than TV.
  if (first && first.status !== "diverged" && !first.doubt) return first;

  const why = fitsGibbs(data.H) ? "x has too many jumps for gibbs" : "the problem is too large for gibbs";
  const fallback = judged(byTv(data, offset, limits));
  const said = `${why}, and ${mixes ? "AMP did not settle" : "the matrix does not suit AMP"}, so this is TV with a cross-validated weight; its std is rough`;
  const { verdict, reasons } = worstOf(fallback, uncertain(said));
  return { ...fallback, verdict, reasons: verdict === "failed" ? [...reasons, said] : reasons };
}
