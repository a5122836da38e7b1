// Section IV-C, on runtime. Ratios are geometric means over the sizes, and the instances on which both solvers reach -40 dB.

import type { SavedRun } from "../../runs/folder/saved-run.ts";
import { CASE_NAMES } from "../../simulation/published.ts";
import { average, combine, interval, ratio, sampleMean } from "../evidence.ts";
import { caseTrials, differenceIn, iterationCost, logIterations, logSeconds } from "../readings.ts";
import { atLeast, between, type ClaimCheck } from "../verdict.ts";
import { type Claim, CONDAT, CP, claim, EFLA, EM, FASTEST, FLSA, GRAMPA, ORACLE, ours, TIMES_MATLAB } from "./claim.ts";
import { takeLonger } from "./races.ts";

/** The size at which the fastest weights were found. */
const TUNED_N = 3600;

/** The slope of log time against log N over the three largest sizes, in the cases where the solver arrives twice at both ends. */
function growsAsSquare(run: SavedRun, solver: string): ClaimCheck {
  const sizes = [run.manifest.config.n]
    .flat()
    .map(Number)
    .sort((a, b) => a - b)
    .slice(-3);
  const ends = [sizes[sizes.length - 1], sizes[0]];
  const span = Math.log(ends[0] / ends[1]);
  const slopes = CASE_NAMES.map((name) => {
    const times = ends.map((n) =>
      caseTrials(run, solver, name)
        .filter((row) => row.n === n)
        .map(logSeconds)
        .filter(Number.isFinite),
    );
    return { name, slope: combine(times.map(sampleMean), [1 / span, -1 / span]) };
  });
  const measured = slopes.filter(({ slope }) => Number.isFinite(slope.error));
  const lacking = slopes.filter((one) => !measured.includes(one)).map(({ name }) => `(${name})`);
  const without = lacking.length > 0 ? `, without ${lacking.join(" and ")}, where too few trials reach the target` : "";
  return between(`the slope of ${solver}${without}`, interval(average(measured.map(({ slope }) => slope))), 1.5, 2.5);
}

export const RUNTIME_CLAIMS: Claim[] = [
  claim("figure-12", "At large N, every solver's time grows as N squared (a slope of 1.5 to 2.5)", (run) =>
    [EM, ORACLE, GRAMPA, FLSA, CONDAT, EFLA, CP].map((solver) => growsAsSquare(run, solver)),
  ),
  claim("figure-12", "In every case ssAMP-BGFD is far faster than EFLA and TV-CP (in half the time)", (run) =>
    takeLonger(run, [EFLA, CP], EM, CASE_NAMES, 2),
  ),
  ours(
    "figure-12",
    `ssAMP-BGFD takes half the time of EFLA and TV-CP at their fastest weights too (at N = ${TUNED_N})`,
    (run) => takeLonger(run, FASTEST, EM, CASE_NAMES, 2, TUNED_N),
  ),
  claim("figure-12", "In every case ssAMP-BGFD is faster than GrAMPA-BG and TVAMP-FLSA", (run) =>
    takeLonger(run, [GRAMPA, FLSA], EM, CASE_NAMES),
  ),
  claim("figure-12", "In case (a), TVAMP-Condat is faster than ssAMP-BGFD", (run) =>
    takeLonger(run, [EM], CONDAT, ["a"]),
  ),
  claim("figure-12", "In cases (b) to (d), ssAMP-BGFD is faster than TVAMP-Condat", (run) =>
    takeLonger(run, [CONDAT], EM, ["b", "c", "d"]),
  ),
  claim("figure-12", "In every case TVAMP-Condat is faster than TVAMP-FLSA", (run) =>
    takeLonger(run, [FLSA], CONDAT, CASE_NAMES),
  ),
  claim("figure-12", "The two forms of TVAMP converge identically (in iterations within 5 %)", (run) =>
    CASE_NAMES.map((name) =>
      between(
        `the iterations of ${FLSA} over those of ${CONDAT} in case (${name})`,
        ratio(differenceIn(run, FLSA, CONDAT, name, logIterations)),
        1 / 1.05,
        1.05,
      ),
    ),
  ),
  {
    incomparable: TIMES_MATLAB,
    ...claim("table-5", "TVAMP-Condat has the cheapest iteration", (run) =>
      [EM, ORACLE, GRAMPA, FLSA, EFLA, CP].flatMap((other) =>
        CASE_NAMES.map((name) =>
          atLeast(
            `an iteration of ${other} over one of ${CONDAT} in case (${name})`,
            ratio(iterationCost(run, other, CONDAT, name)),
            1,
          ),
        ),
      ),
    ),
  },
];
