// Section V, on copy-number tracks. Estimates are scored against the segments of the uncompressed track, over draws of H.
// The paper's samples are not public, so each of the tracks that stand in for them is a setting, and is judged by itself.

import { groupBy } from "../../base/lists.ts";
import { DRAWS, type DrawRow } from "../../commands/snp/tables.ts";
import type { Row } from "../../io/tables.ts";
import type { SavedRun } from "../../runs/folder/saved-run.ts";
import { interval, ratio, sampleMean } from "../evidence.ts";
import { labelIn, pairedDifference, type Reading, rowsOf } from "../readings.ts";
import { atLeast, atMost, type ClaimCheck, under } from "../verdict.ts";
import { type Claim, CP, claim, GRAMPA, ORACLE } from "./claim.ts";

/** A track has no true signal to tune on, so both have a fixed weight. The paper describes the first, and demo_SNP.m runs the second. */
const TVAMPS = { "textbook TVAMP": "tvamp-condat", "the script's TVAMP": "tvamp-script" };

/** A solver's draws on one track. */
type Draws = (solver: string) => DrawRow[];

const trackOf = ({ sample, chrom }: Row): string => `${sample}, chromosome ${chrom}`;
const logOf =
  (column: string): Reading =>
  (row) =>
    Math.log(Number(row[column]));

/** The checks on each track that has a step to find. */
const byTrack =
  (checks: (draws: Draws) => ClaimCheck[]) =>
  (run: SavedRun): ClaimCheck[] =>
    groupBy(
      rowsOf(run, DRAWS).filter((row) => !Number.isNaN(row.shape_score)),
      trackOf,
    ).flatMap((rows) =>
      checks((solver) => rows.filter((row) => row.solver === labelIn(run, solver))).map((check) => ({
        ...check,
        setting: [`On ${trackOf(rows[0])}`, check.setting].filter(Boolean).join(", with "),
      })),
    );

const byTrackAndTvamp = (checks: (draws: Draws, tvamp: string) => ClaimCheck[]): Claim["checks"] =>
  byTrack((draws) => Object.entries(TVAMPS).flatMap(([form, tvamp]) => under(form, checks(draws, tvamp))));

/** Ratios are geometric means over the draws. */
const exceeds = (draws: Draws, column: string, words: string, a: string, b: string): ClaimCheck =>
  atLeast(`the ${words} of ${a} over that of ${b}`, ratio(pairedDifference(draws(a), draws(b), logOf(column))), 1);

const errorWithin = (draws: Draws, solver: string, most: number): ClaimCheck =>
  atMost(
    `the squared error of ${solver} over a flat line's`,
    ratio(sampleMean(draws(solver).map(logOf("error_share")))),
    most,
  );

const shapeOf = (draws: Draws, solver: string): ClaimCheck["found"] =>
  interval(sampleMean(draws(solver).map((row) => row.shape_score)));

export const TRACK_CLAIMS: Claim[] = [
  claim(
    "figure-13",
    "Every solver recognises the pattern of every track (with less error than a flat line)",
    byTrackAndTvamp((draws, tvamp) => [ORACLE, tvamp, CP, GRAMPA].map((solver) => errorWithin(draws, solver, 1))),
  ),
  claim(
    "figure-13",
    "TVAMP-Condat is the fastest",
    byTrackAndTvamp((draws, tvamp) =>
      [ORACLE, CP, GRAMPA].map((other) => exceeds(draws, "seconds", "time", other, tvamp)),
    ),
  ),
  claim(
    "figure-13",
    "TVAMP-Condat denoises powerfully (to half the squared error of a flat line)",
    byTrackAndTvamp((draws, tvamp) => [errorWithin(draws, tvamp, 0.5)]),
  ),
  claim(
    "figure-13",
    "GrAMPA-BG denoises best (it comes closest to the reference segments)",
    byTrackAndTvamp((draws, tvamp) =>
      [ORACLE, tvamp, CP].map((other) => exceeds(draws, "error_share", "squared error", other, GRAMPA)),
    ),
    "The paper's samples are not public, and the order differs between our tracks.",
  ),
  claim(
    "figure-13",
    "GrAMPA-BG is the slowest",
    byTrackAndTvamp((draws, tvamp) =>
      [ORACLE, tvamp, CP].map((other) => exceeds(draws, "seconds", "time", GRAMPA, other)),
    ),
  ),
  claim(
    "figure-13",
    "ssAMP-BGFD gives clean piecewise-constant shapes on every track (a shape score of 0.5 or more)",
    byTrack((draws) => [atLeast("its shape score", shapeOf(draws, ORACLE), 0.5)]),
    "Only GBM29 has the scale of the authors' samples. On the others, the paper's rule picks a prior with hardly any jumps, and the estimate zigzags at a weak step.",
  ),
  claim(
    "figure-13",
    "TV-CP does not catch the piecewise-constant shape (a mean shape score under 0.5)",
    byTrack((draws) => [atMost("its shape score", shapeOf(draws, CP), 0.5)]),
  ),
];
