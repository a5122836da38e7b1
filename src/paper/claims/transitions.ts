// Section IV-A, on phase transitions. Gaps are in K/M.

import type { SavedRun } from "../../runs/folder/saved-run.ts";
import { CASES } from "../../simulation/published.ts";
import { curveOf, furtherFrom, gaps } from "../curves.ts";
import { average, interval, type Measured, minus, trueRms } from "../evidence.ts";
import { atLeast, atMost, type ClaimCheck, under } from "../verdict.ts";
import { type Claim, CP, claim, EFLA, EM, GRAMPA, ORACLE, tvamp } from "./claim.ts";

type Rates = [from: number, to: number];

const SMALL: Rates = [0, 0.07];
const THIRDS: [string, Rates][] = [
  ["at M/N up to 1/3", [0, 1 / 3]],
  ["at M/N from 1/3 to 2/3", [1 / 3, 2 / 3]],
  ["at M/N above 2/3", [2 / 3, 1]],
];

const meanLead = (run: SavedRun, a: string, b: string, rates?: Rates): Measured =>
  average(gaps(curveOf(run, a, rates), curveOf(run, b)));

const leads = (run: SavedRun, a: string, b: string, margin: number, rates?: Rates, where = ""): ClaimCheck =>
  atLeast(`the lead of ${a} over ${b} ${where}`.trim(), interval(meanLead(run, a, b, rates)), margin);

/** Checks a lead in each third of the range, so that a lead at one end cannot hide a lag at the other. */
const leadsThroughout = (run: SavedRun, a: string, b: string, margin: number): ClaimCheck[] =>
  THIRDS.map(([where, rates]) => leads(run, a, b, margin, rates, where));

/** Gaps are squared, so that they cannot cancel. */
const coincides = (run: SavedRun, a: string, b: string, margin: number, rates?: Rates): ClaimCheck =>
  atMost(`the rms gap between ${a} and ${b}`, trueRms(gaps(curveOf(run, a, rates), curveOf(run, b))), margin);

/** The script of Figure 6's oracle is not published. The paper gives it the true sigma0, and the authors' three other simulations 3. */
const withEachOracle = (checks: (oracle: string) => ClaimCheck[]): ClaimCheck[] => [
  ...under("With the oracle told the true \u03c3\u2080", checks(ORACLE)),
  ...under("With the oracle told \u03c3\u2080 = 3", checks("ssamp-oracle-3")),
];

/** The paper's curves join the points of a grid, and so are no finer than its step. */
const GRID_STEP = 0.025;

const UNPUBLISHED_ORACLE =
  "The authors' script for this curve is not published. Their three other simulations tell the oracle σ₀ = 3.";

export const TRANSITION_CLAIMS: Claim[] = [
  claim("figure-6a", "GrAMPA-BG is the state of the art: none of the paper's solvers lies 0.02 above it", (run) =>
    withEachOracle((oracle) =>
      [EM, oracle, tvamp(run), EFLA, CP].flatMap((other) => leadsThroughout(run, GRAMPA, other, -0.02)),
    ),
  ),
  claim("figure-6a", "ssAMP-BGFD is very close to GrAMPA-BG (within 0.03 rms)", (run) => [
    coincides(run, EM, GRAMPA, 0.03),
  ]),
  claim(
    "figure-6a",
    "ssAMP-BGFD and GrAMPA-BG improve significantly on EFLA, TV-CP and TVAMP (by 0.03 or more)",
    (run) =>
      [EM, GRAMPA].flatMap((own) => [EFLA, CP, tvamp(run)].flatMap((other) => leadsThroughout(run, own, other, 0.03))),
  ),
  claim(
    "figure-6a",
    "EM tuning coincides with oracle tuning (within 0.03 rms)",
    (run) => withEachOracle((oracle) => [coincides(run, EM, oracle, 0.03)]),
    UNPUBLISHED_ORACLE,
  ),
  claim(
    "figure-6a",
    `Cases (a) to (d) lie under the curves of all the solvers (to the grid's step of ${GRID_STEP})`,
    (run) =>
      withEachOracle((oracle) =>
        [EM, oracle, GRAMPA, tvamp(run), EFLA, CP].flatMap((solver) =>
          Object.entries(CASES).map(([name, [kOverM, mOverN]]) =>
            atLeast(
              `the curve of ${solver} at case (${name})`,
              interval(curveOf(run, solver).get(mOverN) ?? average([])),
              kOverM - GRID_STEP,
            ),
          ),
        ),
      ),
  ),
  claim("figure-6b", "ssAMP-BGFD with EM and EFLA are closer to GrAMPA-BG than TV-CP and TVAMP are", (run) =>
    [EM, EFLA].flatMap((near) =>
      [CP, tvamp(run)].map((far) =>
        atLeast(
          `the rms gap of ${far} from ${GRAMPA}, less that of ${near}`,
          interval(furtherFrom(curveOf(run, GRAMPA), curveOf(run, far), curveOf(run, near))),
          0,
        ),
      ),
    ),
  ),
  claim("figure-6b", "ssAMP-BGFD with EM is better than TV-CP and TVAMP", (run) =>
    [CP, tvamp(run)].flatMap((other) => leadsThroughout(run, EM, other, 0)),
  ),
  claim(
    "figure-6b figure-6a",
    "The lead of ssAMP-BGFD over TV-CP and TVAMP is smaller than for Gaussian jumps",
    (bernoulli, gaussian) =>
      [CP, tvamp(gaussian)].map((other) =>
        atLeast(
          `the fall in its lead over ${other}`,
          interval(minus(meanLead(gaussian, EM, other), meanLead(bernoulli, EM, other))),
          0,
        ),
      ),
  ),
  claim(
    "figure-6b",
    "EM tuning beats oracle tuning, on average over M/N",
    (run) => withEachOracle((oracle) => [leads(run, EM, oracle, 0)]),
    UNPUBLISHED_ORACLE,
  ),
  claim(
    "figure-7",
    `At small M/N (up to ${SMALL[1]}), ssAMP-BGFD and GrAMPA-BG are nearly identical (within 0.05 rms)`,
    (run) => [coincides(run, EM, GRAMPA, 0.05, SMALL)],
  ),
  claim("figure-7", "At small M/N, ssAMP-BGFD and GrAMPA-BG are worse than EFLA", (run) =>
    [EM, GRAMPA].map((own) => leads(run, EFLA, own, 0, SMALL)),
  ),
  claim(
    "figure-7",
    "At small M/N, ssAMP-BGFD and GrAMPA-BG are much better than TVAMP and TV-CP (by 0.03 or more)",
    (run) => [EM, GRAMPA].flatMap((own) => [tvamp(run), CP].map((other) => leads(run, own, other, 0.03, SMALL))),
  ),
  claim("figure-8", "The DCT and WHT curves coincide with the Gaussian one (within 0.03 rms)", (run) =>
    ["dct", "wht"].map((matrix) => coincides(run, matrix, "gaussian", 0.03)),
  ),
  claim(
    "figure-8",
    "With damping, a full quasi-Toeplitz matrix works well (at most 0.05 below the Gaussian one)",
    (run) => leadsThroughout(run, "toeplitz bandwidth=1", "gaussian", -0.05),
  ),
  claim(
    "figure-8",
    "ssAMP-BGFD is compatible with sparse matrices (at 5 %, at most 0.1 below the Gaussian one)",
    (run) => leadsThroughout(run, "sparse density=0.05", "gaussian", -0.1),
  ),
  claim("figure-9", "Amini's matrix works well (at most 0.1 below the Gaussian one)", (run) => [
    leads(run, "bch", "gaussian", -0.1),
  ]),
  claim("figure-9", "Amini's matrix slightly underperforms the others", (run) =>
    ["gaussian", "dct", "wht", "toeplitz"].map((matrix) => leads(run, matrix, "bch", 0)),
  ),
];
