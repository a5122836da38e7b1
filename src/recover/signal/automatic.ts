// Chooses the solver: AMP where the matrix suits it, gibbs for the rest and whenever AMP is in doubt, and TV where neither can serve.

import { InputError } from "../../base/errors.ts";
import { sharedWorkspace } from "../../kernels/workspace.ts";
import { mixesWell, probeColumns } from "../../operators/columns.ts";
import { fitsGibbs, gibbsBytes } from "../../solvers/gibbs/responses.ts";
import { judge } from "../verdict.ts";
import type { Attempt, Data, RecoverySettings } from "./answer.ts";
import { byAmp, isOverspent } from "./by-amp.ts";
import { byGibbs } from "./by-gibbs.ts";
import { byTiles, suitsTiles } from "./by-tiles.ts";
import { byTv } from "./by-tv.ts";
import { rescaled } from "./centre.ts";
import { CHECKS } from "./checks.ts";
import { type Evidence, gatherEvidence } from "./evidence.ts";
import { offsetDirection, offsetRole } from "./offset.ts";
import { standardise } from "./standardise.ts";

export type Examined = Attempt & { evidence: Evidence; notes: string[] };

/** AMP's averages need this many measurements before a noisy answer of its own is taken without a second opinion. */
const MANY_ROWS = 40;

/** AMP leaves out the doubt about the prior that it learnt, so its answer must still be trusted at this many times its error. */
const AMP_OPTIMISM = 2;

/** A ladder that fails takes about a millisecond for each entry of x. */
const LONGEST_LADDER = 2 ** 16;

/** Recovers x with the solvers that suit the data. With `wanted`, only that solver runs: gibbs or a chain solver. */
export function recoverAutomatically(data: Data, settings: RecoverySettings, wanted?: string): Examined {
  const { H } = data;
  const role = offsetRole(data);
  // Where the level of x shows only in the mean of y, AMP still needs that mean out of its way.
  const centre = role === "zero" ? undefined : offsetDirection(data);
  const tiled = suitsTiles(data);
  const columns = tiled ? undefined : probeColumns(rescaled(H, new Float64Array(H.cols).fill(1), centre));
  const mixes = columns !== undefined && mixesWell(columns) && H.kernel?.edge !== "open";
  const examined = (attempt: Attempt, more?: Partial<Evidence>): Examined => ({
    ...attempt,
    evidence: { ...gatherEvidence(data, attempt), ...more },
    notes:
      role === "level" || attempt.instrument.edge === "open"
        ? ["a constant added to y cannot be told from the level of x through this matrix, so y is taken to have none"]
        : [],
  });

  const amp = (solver = wanted): Examined => {
    const workspace = sharedWorkspace();
    return examined(
      workspace.scope(() => {
        const problem = standardise(data, workspace, { equalise: true, centre, columns });
        return byAmp(data, problem, { offset: role === "free", settings, solver });
      }),
      // AMP is as sure of an entry that no row sees as of the others, and leaving out a row may have made one.
      { unseen: columns?.unseen },
    );
  };
  const gibbs = (): Examined | undefined => {
    const found = tiled ? byTiles(data, settings) : fitsGibbs(H) ? byGibbs(data, settings) : undefined;
    return found && (found.status !== "stalled" || wanted) ? examined(found) : undefined;
  };
  if (wanted === "gibbs") {
    if (!tiled) gibbsBytes(H);
    const found = gibbs();
    if (found) return found;
    throw new InputError("gibbs cannot bridge so long a run of missing measurements; leave the solver unset");
  }
  if (wanted) return amp();

  const standsAlone = ({ evidence, exact, levels }: Examined): boolean =>
    [evidence.error, AMP_OPTIMISM * evidence.error].every(
      (error) => judge(CHECKS, { ...evidence, error }).verdict === "trusted",
    ) &&
    (exact || (H.rows >= MANY_ROWS && (!settings.levels || levels?.length === settings.levels)));
  const first = mixes ? amp() : undefined;
  if (first && standsAlone(first)) return first;
  const settled = first && first.status !== "diverged" ? first : undefined;
  // Jumps beyond chainamp's reach may still be pinned down, if they have a structure to learn.
  const promising =
    settled && (isOverspent(settled) || judge(CHECKS, settled.evidence).verdict === "failed" || settings.levels);
  if (promising && H.cols <= LONGEST_LADDER) {
    const climbed = amp("ladderamp");
    if (standsAlone(climbed)) return climbed;
  }
  const second = gibbs();
  if (second) return second;
  // AMP that settled with measurements to spare is still better than TV.
  if (settled && !isOverspent(settled)) return settled;

  const why = fitsGibbs(H) ? "x has too many jumps for gibbs" : "the problem is too large for gibbs";
  return examined(byTv(data, role === "free", settings), {
    fallback: `${why}, and ${mixes ? "AMP did not settle" : "the matrix does not suit AMP"}`,
  });
}
