// Section IV-B, on convergence. Ratios are geometric means over the instances on which both solvers reach -40 dB.

import { tidy } from "../../base/rounding.ts";
import { PEAKS, TRUE_SIGNAL, WIDE_PEAKS, WIDER_BINS } from "../../commands/hist/tables.ts";
import type { Row } from "../../io/tables.ts";
import type { SavedRun } from "../../runs/folder/saved-run.ts";
import { CASE_NAMES, type CaseName } from "../../simulation/published.ts";
import { average, interval, minus, ratio, share } from "../evidence.ts";
import {
  arrived,
  caseTrials,
  differenceIn,
  inCase,
  logIterations,
  pairedDifference,
  pairs,
  type Reading,
  rowsOf,
} from "../readings.ts";
import { atLeast, atMost, between, type ClaimCheck, under } from "../verdict.ts";
import { type Claim, CP, claim, EFLA, EM, FASTEST, FLSA, GRAMPA, ORACLE, ours, tvamp } from "./claim.ts";
import { needMore } from "./races.ts";

const finalDb: Reading = (row) => (arrived(row) ? Number(row.nmse_db) : Number.NaN);

/** Returns how far in dB a solver ends from ssAMP-BGFD, on each instance of case (a). */
const distances = (run: SavedRun, solver: string): Row[] =>
  pairs(caseTrials(run, solver, "a"), caseTrials(run, EM, "a")).map(([own, other]) => ({
    ...own,
    nmse_db: Math.abs(finalDb(own) - finalDb(other)),
  }));

/** The paper gives no width for its bins, so a peak is judged in the run's own and in the wider ones. */
function peakChecks(run: SavedRun, a: string, b: string, name: CaseName, least: number, most = Infinity): ClaimCheck[] {
  const own = Number(run.manifest.config.binWidth);
  const peaks = (solver: string, merged: number): Row[] =>
    merged === 1
      ? inCase(run, solver, name, rowsOf(run, PEAKS))
      : inCase(run, solver, name, rowsOf(run, WIDE_PEAKS)).filter((row) => row.bin_width === tidy(merged * own));
  return [1, ...WIDER_BINS].flatMap((merged) => {
    const gap = pairedDifference(peaks(a, merged), peaks(b, merged), (row) => Number(row.density_db));
    return under(`In bins of ${tidy(merged * own)}`, [
      between(`the peak of ${a} above that of ${b}, in dB`, interval(gap), least, most),
    ]);
  });
}

const UNKNOWN_BINS = "The height of a peak depends on the width of the bins, which the paper does not give.";
const SLOWER_WEIGHTS =
  "The paper's counts for EFLA and TV-CP are not those of their fastest weights, at which fewer trials reach the target.";

export const CONVERGENCE_CLAIMS: Claim[] = [
  claim("figure-10", "In case (a), TVAMP ends at a higher error than ssAMP-BGFD (by 3 dB or more)", (run) => [
    atLeast(
      `the final error of ${FLSA} above that of ${EM}, in dB`,
      interval(differenceIn(run, FLSA, EM, "a", finalDb)),
      3,
    ),
  ]),
  claim("figure-10", "In case (a), GrAMPA-BG is the baseline that ends nearest to ssAMP-BGFD", (run) =>
    [FLSA, EFLA, CP].map((other) =>
      atLeast(
        `how much further ${other} ends than ${GRAMPA}, in dB`,
        interval(pairedDifference(distances(run, other), distances(run, GRAMPA), finalDb)),
        0,
      ),
    ),
  ),
  claim("figure-10", "In case (a), some finer target gives ssAMP-BGFD the lead over TVAMP in most trials", (run) => {
    const both = pairs(caseTrials(run, EM, "a"), caseTrials(run, FLSA, "a"));
    const won = both.filter(([own, other]) => Number(own.nmse_db) <= Number(other.nmse_db) - 3);
    return [
      atLeast(
        `the share of trials in which ${EM} ends 3 dB or more under ${FLSA}`,
        share(won.length, both.length),
        0.5,
      ),
    ];
  }),
  claim(
    "figure-11",
    "In case (b), the peak of ssAMP-BGFD nearly coincides with the prior's (within 3 dB)",
    (run) => peakChecks(run, EM, TRUE_SIGNAL, "b", -3, 3),
    UNKNOWN_BINS,
  ),
  claim(
    "figure-11",
    "In case (b), the peak of GrAMPA-BG is blunt (3 dB or more below that of ssAMP-BGFD)",
    (run) => peakChecks(run, EM, GRAMPA, "b", 3),
    UNKNOWN_BINS,
  ),
  claim(
    "figure-11",
    "In case (d), ssAMP-BGFD is far from converged (3 dB or more below the prior's peak)",
    (run) => peakChecks(run, TRUE_SIGNAL, EM, "d", 3),
    UNKNOWN_BINS,
  ),
  claim(
    "table-3",
    "In every case ssAMP-BGFD converges remarkably faster than EFLA and TV-CP (in half the iterations)",
    (run) => needMore(run, [EFLA, CP], EM, CASE_NAMES, 2),
  ),
  ours(
    "table-3",
    "ssAMP-BGFD takes half the iterations of EFLA and TV-CP at their fastest weights too",
    (run) => needMore(run, FASTEST, EM, CASE_NAMES, 2),
    SLOWER_WEIGHTS,
  ),
  claim("table-3", "In every case ssAMP-BGFD needs fewer iterations than GrAMPA-BG", (run) =>
    needMore(run, [GRAMPA], EM, CASE_NAMES),
  ),
  claim("table-3", "The advantage of ssAMP-BGFD over GrAMPA-BG is smaller in case (d) than in case (b)", (run) => [
    atLeast(
      "that advantage in case (b) over the one in case (d)",
      ratio(
        minus(differenceIn(run, GRAMPA, EM, "b", logIterations), differenceIn(run, GRAMPA, EM, "d", logIterations)),
      ),
      1,
    ),
  ]),
  claim("table-3", "In case (a), TVAMP converges the fastest", (run) =>
    needMore(run, [EM, ORACLE, GRAMPA, EFLA, CP], tvamp(run), ["a"]),
  ),
  ours(
    "table-3",
    "In case (a), TVAMP converges faster than EFLA and TV-CP at their fastest weights too",
    (run) => needMore(run, FASTEST, tvamp(run), ["a"]),
    SLOWER_WEIGHTS,
  ),
  claim("table-3", "In cases (b) to (d), ssAMP-BGFD needs no more iterations than TVAMP (within 10 %)", (run) =>
    needMore(run, [tvamp(run)], EM, ["b", "c", "d"], 0.9),
  ),
  claim(
    "table-4 table-3",
    "Bernoulli jumps take every solver more iterations than Gaussian ones, on average over the cases",
    (bernoulli, gaussian) => {
      // Some solvers never arrive in some cases, so such a trial counts as the most iterations allowed.
      const capped: Reading = (row) =>
        Math.min(logIterations(row), Math.log(Number(gaussian.manifest.config.maxIterations)));
      return [EM, ORACLE, GRAMPA, tvamp(bernoulli), EFLA, CP].map((solver) =>
        atLeast(
          `the Bernoulli count of ${solver} over its Gaussian one`,
          ratio(
            average(
              CASE_NAMES.map((name) =>
                pairedDifference(caseTrials(bernoulli, solver, name), caseTrials(gaussian, solver, name), capped),
              ),
            ),
          ),
          1,
        ),
      );
    },
  ),
  claim("table-4", "In case (d), EM tuning reaches -40 dB in most trials and oracle tuning does not", (run) => {
    const [em, oracle] = [EM, ORACLE]
      .map((solver) => caseTrials(run, solver, "d"))
      .map((rows) => share(rows.filter(arrived).length, rows.length));
    return [
      atLeast(`the share of trials in which ${EM} reaches the target`, em, 0.5),
      atMost(`the share in which ${ORACLE} does`, oracle, 0.5),
    ];
  }),
];
