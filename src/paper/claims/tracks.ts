// Section V, on copy-number tracks. Estimates are scored against the segments of the uncompressed track, over draws of H.

import { groupBy, type Row } from "../../io/tables.ts";
import type { SavedRun } from "../../report/saved-run.ts";
import { average, interval, type Measured, ratio, sampleMean } from "../evidence.ts";
import { pairedDifference, type Reading, rowsOf } from "../readings.ts";
import { atLeast, atMost, type Check } from "../verdict.ts";
import { type Claim, CP, claim, GRAMPA, ORACLE } from "./claim.ts";

/** A track has no true signal to tune on, so Figure 13 has the plain form, with a fixed weight. */
const TVAMP = "tvamp-condat";
const SOLVERS = [ORACLE, TVAMP, CP, GRAMPA];

const trackOf = ({ sample, chrom }: Row): string => `${sample}, chromosome ${chrom}`;
const logOf =
  (column: string): Reading =>
  (row) =>
    Math.log(Number(row[column]));
const shape: Reading = (row) => Number(row.shape_score);

/** A solver's draws on each track that has a step to find. */
const byTrack = (run: SavedRun, solver: string): Row[][] =>
  groupBy(
    rowsOf(run, "draws.csv", solver).filter((row) => !Number.isNaN(row.shape_score)),
    trackOf,
  );

const overTracks = (run: SavedRun, solver: string, read: Reading): Measured =>
  average(byTrack(run, solver).map((draws) => sampleMean(draws.map(read))));

/** The geometric mean over the tracks and the draws. */
function exceeds(run: SavedRun, column: string, words: string, a: string, b: string): Check {
  const others = rowsOf(run, "draws.csv", b);
  const differences = byTrack(run, a).map((draws) =>
    pairedDifference(
      draws,
      others.filter((row) => trackOf(row) === trackOf(draws[0])),
      logOf(column),
    ),
  );
  return atLeast(`the ${words} of ${a} over that of ${b}`, ratio(average(differences)), 1);
}

const besides = (solver: string): string[] => SOLVERS.filter((other) => other !== solver);

export const TRACK_CLAIMS: Claim[] = [
  claim("figure-13", "Every solver recognises the pattern of every track (with less error than a flat line)", (run) =>
    SOLVERS.flatMap((solver) =>
      byTrack(run, solver).map((draws) =>
        atMost(
          `the squared error of ${solver} over a flat line's on ${trackOf(draws[0])}`,
          ratio(sampleMean(draws.map(logOf("error_share")))),
          1,
        ),
      ),
    ),
  ),
  claim("figure-13", "TVAMP-Condat is the fastest", (run) =>
    besides(TVAMP).map((other) => exceeds(run, "seconds", "time", other, TVAMP)),
  ),
  claim("figure-13", "TVAMP-Condat denoises powerfully (to half the squared error of a flat line)", (run) => [
    atMost(
      `the squared error of ${TVAMP} over a flat line's`,
      ratio(overTracks(run, TVAMP, logOf("error_share"))),
      0.5,
    ),
  ]),
  claim("figure-13", "GrAMPA-BG denoises best (it comes closest to the reference segments)", (run) =>
    besides(GRAMPA).map((other) => exceeds(run, "error_share", "squared error", other, GRAMPA)),
  ),
  claim("figure-13", "GrAMPA-BG is the slowest", (run) =>
    besides(GRAMPA).map((other) => exceeds(run, "seconds", "time", GRAMPA, other)),
  ),
  claim(
    "figure-13",
    "ssAMP-BGFD gives clean piecewise-constant shapes on every track (a shape score of 0.5 or more)",
    (run) =>
      byTrack(run, ORACLE).map((draws) =>
        atLeast(`its shape score on ${trackOf(draws[0])}`, interval(sampleMean(draws.map(shape))), 0.5),
      ),
  ),
  claim("figure-13", "TV-CP does not catch the piecewise-constant shape (a mean shape score under 0.5)", (run) => [
    atMost(`the shape score of ${CP}`, interval(overTracks(run, CP, shape)), 0.5),
  ]),
];
