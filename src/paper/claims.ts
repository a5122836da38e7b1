// What the paper says in words, each as a test on our tables. The margin that we read into its words is stated.

import type { SavedRun } from "../report/saved-run.ts";
import { above, all, average, below, between, type Finding, minus, near, over } from "./evidence.ts";
import { CASE_NAMES, type CaseName } from "./published.ts";
import { curveGap, finalError, iterations, labelIn, peak, perTrack, timing } from "./readings.ts";

export interface Claim {
  /** The parts that it reads. It is listed under the first. */
  parts: string[];
  statement: string;
  test(...runs: SavedRun[]): Finding;
}

const [EM, ORACLE, GRAMPA, FLSA, CONDAT, EFLA, CP] = [
  "ssamp-em",
  "ssamp-oracle",
  "grampa-bg",
  "tvamp-paper-flsa",
  "tvamp-paper",
  "efla",
  "tv-cp",
];
/** A track has no true signal to tune on, so Figure 13 has the plain form, with a fixed weight. */
const PLAIN_CONDAT = "tvamp-condat";
const SMALL_RATE = 0.07;

const claim = (parts: string, statement: string, test: Claim["test"]): Claim => ({
  parts: parts.split(" "),
  statement,
  test,
});
const each = <T>(items: readonly T[], test: (item: T) => Finding): Finding => all(items.map(test));

const needsMore = (run: SavedRun, slower: string, faster: string, cases: CaseName[], factor = 1): Finding =>
  each(cases, (name) => above(over(iterations(run, slower, name), iterations(run, faster, name)), factor));

const takesLonger = (
  run: SavedRun,
  slower: string,
  faster: string,
  cases: CaseName[],
  column: Parameters<typeof timing>[1] = "seconds",
): Finding =>
  each(cases, (name) => above(over(timing(run, column, slower, name), timing(run, column, faster, name)), 1));

/** On every track, `solver` has the least of `column` among the paper's four, or with `most` the greatest. */
const isExtreme = (run: SavedRun, column: string, solver: string, most = false): Finding =>
  all(
    [ORACLE, PLAIN_CONDAT, CP, GRAMPA]
      .filter((other) => other !== solver)
      .flatMap((other) => {
        const rivals = perTrack(run, column, other);
        return perTrack(run, column, solver).flatMap((own, k) =>
          rivals[k] ? (most ? above : below)(over(own, rivals[k], `${own.name} / ${other}`), 1) : [],
        );
      }),
  );

export const CLAIMS: Claim[] = [
  claim("figure-6a", "GrAMPA-BG is the state of the art: none of the paper's solvers lies 0.02 above it", (run) =>
    each([EM, ORACLE, FLSA, EFLA, CP], (other) => below(curveGap(run, other, GRAMPA), 0.02)),
  ),
  claim("figure-6a", "ssAMP-BGFD is very close to GrAMPA-BG (within 0.03)", (run) =>
    near(curveGap(run, EM, GRAMPA), 0.03),
  ),
  claim("figure-6a", "Both improve significantly on EFLA, TV-CP and TVAMP (by 0.03 or more)", (run) =>
    each([EM, GRAMPA], (own) => each([EFLA, CP, FLSA], (other) => above(curveGap(run, own, other), 0.03))),
  ),
  claim("figure-6a", "EM tuning coincides with oracle tuning (within 0.03)", (run) =>
    near(curveGap(run, EM, ORACLE), 0.03),
  ),
  claim(
    "figure-6b",
    "ssAMP-BGFD with EM and EFLA are the closest to GrAMPA-BG: both lie above TV-CP and TVAMP",
    (run) => each([EM, EFLA], (own) => each([CP, FLSA], (other) => above(curveGap(run, own, other), 0))),
  ),
  claim(
    "figure-6b figure-6a",
    "The lead of ssAMP-BGFD over TV-CP and TVAMP is smaller than for Gaussian jumps",
    (bernoulli, gaussian) =>
      each([CP, FLSA], (other) =>
        below(
          minus(
            curveGap(bernoulli, EM, other),
            curveGap(gaussian, EM, other),
            `change in the lead over ${labelIn(bernoulli, other)}`,
          ),
          0,
        ),
      ),
  ),
  claim("figure-6b", "EM tuning beats oracle tuning", (run) => above(curveGap(run, EM, ORACLE), 0)),
  claim(
    "figure-7",
    `At small M/N (up to ${SMALL_RATE}), ssAMP-BGFD and GrAMPA-BG are nearly identical (within 0.05)`,
    (run) => near(curveGap(run, EM, GRAMPA, SMALL_RATE), 0.05),
  ),
  claim("figure-7", "There, both are worse than EFLA", (run) =>
    each([EM, GRAMPA], (own) => below(curveGap(run, own, EFLA, SMALL_RATE), 0)),
  ),
  claim("figure-7", "There, both are much better than TVAMP and TV-CP (by 0.03 or more)", (run) =>
    each([EM, GRAMPA], (own) => each([FLSA, CP], (other) => above(curveGap(run, own, other, SMALL_RATE), 0.03))),
  ),
  claim("figure-8", "The DCT and WHT curves coincide with the Gaussian one (within 0.03)", (run) =>
    each(["dct", "wht"], (matrix) => near(curveGap(run, matrix, "gaussian"), 0.03)),
  ),
  claim(
    "figure-8",
    "With damping, a full quasi-Toeplitz matrix works well (at most 0.05 below the Gaussian one)",
    (run) => above(curveGap(run, "toeplitz bandwidth=1", "gaussian"), -0.05),
  ),
  claim("figure-9", "Amini's matrix works well (at most 0.1 below the Gaussian one)", (run) =>
    above(curveGap(run, "bch", "gaussian"), -0.1),
  ),
  claim("figure-9", "Amini's matrix slightly underperforms the others", (run) =>
    each(["gaussian", "dct", "wht", "toeplitz"], (matrix) => below(curveGap(run, "bch", matrix), 0)),
  ),
  claim(
    "figure-10",
    "In every case ssAMP-BGFD converges remarkably faster than EFLA and TV-CP (in half the iterations)",
    (run) => each([EFLA, CP], (other) => needsMore(run, other, EM, CASE_NAMES, 2)),
  ),
  claim("figure-10", "In case (a), TVAMP ends at a higher error than ssAMP-BGFD (by 3 dB or more)", (run) =>
    above(minus(finalError(run, FLSA, "a"), finalError(run, EM, "a")), 3),
  ),
  claim("table-3", "In every case ssAMP-BGFD needs fewer iterations than GrAMPA-BG", (run) =>
    needsMore(run, GRAMPA, EM, CASE_NAMES),
  ),
  claim("table-3", "In case (a), TVAMP converges the fastest", (run) =>
    each([EM, ORACLE, GRAMPA, EFLA, CP], (other) => needsMore(run, other, FLSA, ["a"])),
  ),
  claim("table-3", "In cases (b) to (d), ssAMP-BGFD needs no more iterations than TVAMP (within 10 %)", (run) =>
    needsMore(run, FLSA, EM, ["b", "c", "d"], 0.9),
  ),
  claim(
    "table-4 table-3",
    "Bernoulli jumps take more iterations than Gaussian ones, on average over the cases",
    (bernoulli, gaussian) =>
      each([EM, ORACLE, GRAMPA, FLSA, EFLA, CP], (solver) =>
        above(
          average(
            labelIn(bernoulli, solver),
            CASE_NAMES.map((name) => over(iterations(bernoulli, solver, name), iterations(gaussian, solver, name))),
          ),
          1,
        ),
      ),
  ),
  claim("table-4", "In case (d), EM tuning reaches -40 dB in most trials and oracle tuning does not", (run) => {
    const share = (solver: string) => {
      const { reached, trials } = iterations(run, solver, "d");
      const smoothed = (reached + 1) / (trials + 2);
      return {
        name: `share reached by ${solver}`,
        value: reached / trials,
        error: Math.sqrt((smoothed * (1 - smoothed)) / trials),
      };
    };
    return all([above(share(EM), 0.5), below(share(ORACLE), 0.5)]);
  }),
  claim("figure-11", "In case (b), the peak of ssAMP-BGFD nearly coincides with the prior's (within 3 dB)", (run) =>
    near(minus(peak(run, EM, "b"), peak(run, "true-signal", "b")), 3),
  ),
  claim("figure-11", "In case (b), the peak of GrAMPA-BG is blunt (3 dB or more below that of ssAMP-BGFD)", (run) =>
    below(minus(peak(run, GRAMPA, "b"), peak(run, EM, "b")), -3),
  ),
  claim("figure-11", "In case (d), ssAMP-BGFD is far from converged (3 dB or more below the prior's peak)", (run) =>
    below(minus(peak(run, EM, "d"), peak(run, "true-signal", "d")), -3),
  ),
  claim(
    "figure-12",
    "An iteration's time grows as N squared (mean slope 1.5 to 2.5 between the two largest N)",
    (run) =>
      each([EM, ORACLE, GRAMPA, FLSA, CONDAT, EFLA, CP], (solver) => {
        const slopes = CASE_NAMES.map((name) => {
          const [large, small] = [0, 1].map((smaller) => timing(run, "seconds_per_iteration", solver, name, smaller));
          const [{ value, error, freedom }, span] = [over(large, small), Math.log(large.n / small.n)];
          return { name, value: Math.log(value) / span, error: error / value / span, freedom };
        });
        return between(average(labelIn(run, solver), slopes), 1.5, 2.5);
      }),
  ),
  claim("figure-12", "In every case ssAMP-BGFD is faster than EFLA and TV-CP", (run) =>
    each([EFLA, CP], (other) => takesLonger(run, other, EM, CASE_NAMES)),
  ),
  claim("figure-12", "In every case ssAMP-BGFD is faster than GrAMPA-BG and TVAMP-FLSA", (run) =>
    each([GRAMPA, FLSA], (other) => takesLonger(run, other, EM, CASE_NAMES)),
  ),
  claim("figure-12", "In case (a), TVAMP-Condat is faster than ssAMP-BGFD", (run) =>
    takesLonger(run, EM, CONDAT, ["a"]),
  ),
  claim("figure-12", "In every case TVAMP-Condat is faster than TVAMP-FLSA", (run) =>
    takesLonger(run, FLSA, CONDAT, CASE_NAMES),
  ),
  claim("table-5", "TVAMP-Condat has the cheapest iteration", (run) =>
    each([EM, ORACLE, GRAMPA, FLSA, EFLA, CP], (other) =>
      takesLonger(run, other, CONDAT, CASE_NAMES, "seconds_per_iteration"),
    ),
  ),
  claim("figure-13", "TVAMP-Condat is the fastest", (run) => isExtreme(run, "seconds", PLAIN_CONDAT)),
  claim("figure-13", "GrAMPA-BG is the slowest", (run) => isExtreme(run, "seconds", GRAMPA, true)),
  claim("figure-13", "GrAMPA-BG denoises best (its estimate has the least total variation)", (run) =>
    isExtreme(run, "total_variation", GRAMPA),
  ),
  claim(
    "figure-13",
    "ssAMP-BGFD gives clean piecewise-constant shapes (its largest 3 % of steps carry half its variation)",
    (run) => each(perTrack(run, "jump_share", ORACLE), (share) => above(share, 0.5)),
  ),
  claim("figure-13", "TV-CP does not catch the piecewise-constant shape (by the same measure)", (run) =>
    each(perTrack(run, "jump_share", CP), (share) => below(share, 0.5)),
  ),
];
