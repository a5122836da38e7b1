// The verdicts on the paper, from made-up tables whose truth is known.

import { randomStream } from "../../src/base/random.ts";
import { readSavedTable } from "../../src/io/tables.ts";
import { causeOf } from "../../src/paper/causes.ts";
import { CLAIMS } from "../../src/paper/claims/index.ts";
import { compareWithPaper, PAPER_COMPARISON } from "../../src/paper/compare.ts";
import { furtherFrom } from "../../src/paper/curves.ts";
import { interval, share, trueRms } from "../../src/paper/evidence.ts";
import { atLeast, between, judge } from "../../src/paper/verdict.ts";
import { CASES } from "../../src/simulation/published.ts";
import { ROOT } from "../support/files.ts";
import { curves, madeUp, peaks, perTrial, tracks, wave } from "../support/made-up.ts";

const [EM, ORACLE, GRAMPA, FLSA, CONDAT, EFLA, CP] =
  "ssamp-em ssamp-oracle grampa-bg tvamp-paper-flsa tvamp-paper efla tv-cp".split(" ");
const named = (...values) =>
  Object.fromEntries(
    values.map((value, k) => [[EM, ORACLE, GRAMPA, FLSA, EFLA, CP, CONDAT, "efla-fast", "tv-cp-fast"][k], value]),
  );
const matrices = (others) => ({
  gaussian: 0.5,
  ...Object.fromEntries(
    ["dct", "wht", "toeplitz", "toeplitz bandwidth=1", "sparse density=0.05"].map((name) => [name, others]),
  ),
});

const withOracle3 = (heights, height = heights[ORACLE]) => ({ ...heights, "ssamp-oracle-3": height });
const withScript = (scores, score = scores["tvamp-condat"]) => ({ ...scores, "tvamp-script": score });

const compare = (...runs) => compareWithPaper(new Map(runs.map((run) => [run.manifest.name, run])), []);
const find = (rows, pattern) => rows.find(({ subject }) => pattern.test(subject));

const AS_PUBLISHED = {
  gaussian: named(0.84, 0.84, 0.85, 0.65, 0.72, 0.65),
  bernoulli: named(0.68, 0.64, 0.7, 0.6, 0.68, 0.6),
  small: named(0.2, 0.2, 0.2, 0.1, 0.25, 0.1),
  matrices: { ...matrices(0.5), bch: 0.45 },
  finalDb: named(-110, -110, -105, -50, -45, -42),
  peaks: { [EM]: [0, 19, 0, 5], [GRAMPA]: 3, "true-signal": 20 },
  counts: named([66, 14, 16, 17], 60, [121, 24, 28, 20], [36, 14, 39, 23], 228, 921, [36, 14, 39, 23], 150, 500),
  harder: 1.3,
  arrivals: { [EM]: 23, [ORACLE]: 0 },
  seconds: named([2, 1, 1, 1], 2, 3, 4, 20, 50, [1, 2, 2, 2], 10, 10),
  slope: 2,
  costs: named(2, 2, 2, 3, 3, 2, 1),
  tracks: { [ORACLE]: [3, 0.4, 0.8], "tvamp-condat": [1, 0.3, 0.8], [CP]: [5, 0.6, 0.2], [GRAMPA]: [9, 0.2, 0.8] },
};
const CONTRARY = {
  gaussian: named(0.5, 0.2, 0.3, 0.95, 0.95, 0.95),
  bernoulli: named(0.3, 0.5, 0.7, 0.65, 0.3, 0.65),
  small: named(0.3, 0.15, 0.15, 0.4, 0.1, 0.4),
  matrices: { ...matrices(0.2), bch: 0.3 },
  finalDb: named(-70, -70, -41, -75, -60, -60),
  peaks: { [EM]: [0, 10, 0, 19], [GRAMPA]: 10, "true-signal": 20 },
  counts: named(50, 60, [20, 20, 20, 40], [70, 20, 20, 20], 70, 70, 30, 60, 60),
  harder: 0.8,
  arrivals: { [EM]: 0, [ORACLE]: 23 },
  seconds: named([2, 4, 4, 4], 2, 1, 1, 3, 3, 3, 3, 3),
  slope: 1,
  costs: named(1, 1, 1, 1, 1, 1, 2),
  tracks: { [ORACLE]: [3, 1.4, 0.2], "tvamp-condat": [4, 0.7, 0.8], [CP]: [5, 0.6, 0.8], [GRAMPA]: [1, 0.9, 0.8] },
};

/** Every part of a reproduction. Each value is off by up to `scatter`, or by that factor of e. */
function reproduction(world, scatter) {
  const off = (value, own) => value * Math.exp(scatter * own);
  const iterations = (name, cells, firstWave) =>
    madeUp(name, "nmse", { "trials.csv": perTrial(world.counts, cells, firstWave) }, { n: 3600, maxIterations: 2000 });
  const sizes = [1600, 3600, 6400, 10000];
  const timed = sizes.flatMap((n) => {
    const counts = perTrial(world.counts, (count, own) => ({ iterations_to_target: off(count, own) }));
    const cells = (seconds, own) => ({ n, seconds: off(seconds, own) * n ** world.slope });
    return perTrial(world.seconds, cells).map((row, k) => ({ ...counts[k], ...row }));
  });
  const bernoulli = iterations(
    "table-4",
    (count, own) => ({ iterations_to_target: off(count * world.harder, own) }),
    2,
  );
  for (const row of bernoulli.tables["trials.csv"])
    if (row.m_over_n === CASES.d[1] && row.trial > world.arrivals[row.solver]) row.iterations_to_target = Infinity;
  return [
    curves("figure-6a", withOracle3(world.gaussian), scatter),
    curves("figure-6b", withOracle3(world.bernoulli), scatter),
    curves("figure-7", world.small, scatter, [0.03, 0.07]),
    curves("figure-8", world.matrices, scatter),
    curves("figure-9", world.matrices, scatter, [0.25]),
    madeUp(
      "figure-10",
      "nmse",
      {
        "trials.csv": perTrial(world.finalDb, (db, own) => ({
          iterations_to_target: 9,
          nmse_db: db + 3 * scatter * own,
        })),
      },
      { n: 3600 },
    ),
    peaks({ 0.01: world.peaks, 0.03: world.peaks, 0.09: world.peaks }, 3 * scatter),
    madeUp("figure-12", "runtime", { "trials.csv": timed }, { n: sizes }),
    tracks(withScript(world.tracks), scatter),
    iterations("table-3", (count, own) => ({ iterations_to_target: off(count, own) })),
    bernoulli,
    madeUp(
      "table-5",
      "runtime",
      { "trials.csv": perTrial(world.costs, (cost, own) => ({ seconds_per_iteration: off(cost, own) })) },
      { n: 1e4 },
    ),
  ];
}

const dissenters = (runs, expected) => {
  const claims = compare(...runs).filter(({ kind }) => kind !== "number");
  expect(claims).toHaveLength(CLAIMS.length);
  return claims
    .filter(({ source, verdict }) => verdict !== (source === "table-5" ? "not comparable" : expected))
    .map(({ subject, evidence }) => `${subject}: ${evidence}`);
};

describe("every claim", () => {
  test("holds where the tables are as the paper says", () => {
    expect(dissenters(reproduction(AS_PUBLISHED, 0.005), "holds")).toEqual([]);
  });

  test("fails where they say the contrary", () => {
    expect(dissenters(reproduction(CONTRARY, 0.005), "does not hold")).toEqual([]);
  });

  test("is undecided where they scatter widely", () => {
    const world = {
      ...AS_PUBLISHED,
      finalDb: named(-95, -90, -90, -85, -90, -90),
      arrivals: { [EM]: 13, [ORACLE]: 10 },
    };
    const runs = reproduction(world, 30);
    expect(dissenters(runs, "undecided")).toEqual([]);
  });

  test("is undecided, and says what it needs, where its table is missing", () => {
    const rows = compare(madeUp("figure-13", "snp", {}), curves("figure-6b", AS_PUBLISHED.bernoulli, 0.01));
    expect(find(rows, /clean/)).toMatchObject({
      verdict: "undecided",
      evidence: expect.stringMatching(/figure-13\/draws.csv/),
    });
    expect(find(rows, /smaller than for Gaussian/)).toMatchObject({
      verdict: "undecided",
      evidence: "It needs figure-6b and figure-6a.",
    });
  });
});

test("our own claims are a kind apart", () => {
  const ours = compare(...reproduction(CONTRARY, 0.005)).filter(({ kind }) => kind === "ours");
  expect(ours.map(({ subject }) => subject)).toEqual(Array(3).fill(expect.stringMatching(/at their fastest weights/)));
});

describe("a verdict depends on a setting", () => {
  const DEPENDS = "depends on a setting";

  test("of the oracle, and gives both", () => {
    const beats = (height) =>
      find(compare(curves("figure-6b", withOracle3(AS_PUBLISHED.bernoulli, height), 0.01)), /EM tuning beats/);
    expect([0.6, 0.68, 0.75].map((height) => beats(height).verdict)).toEqual(["holds", "undecided", DEPENDS]);
    expect(beats(0.75).evidence).toMatch(/true σ₀: holds\. .*: 0\.04 .*σ₀ = 3: does not hold\. .*: -0\.07 /);
  });

  test("of the bins", () => {
    const near = (...heights) => {
      const [a, b, c] = heights.map((db) => ({ [EM]: db, "true-signal": 20 }));
      return find(compare(peaks({ 0.01: a, 0.03: b, 0.09: c }, 0.1)), /nearly coincides/).verdict;
    };
    expect([near(15, 19, 19), near(19, 19, 15), near(15, 15, 15)]).toEqual([DEPENDS, DEPENDS, "does not hold"]);
  });

  test("of the track, though the tracks pooled would hold", () => {
    const first = withScript({ ...AS_PUBLISHED.tracks, [GRAMPA]: [9, 0.01, 0.8] });
    const second = { ...first, [GRAMPA]: [9, 0.35, 0.8], [ORACLE]: [3, 0.4, 0.1] };
    const rows = compare(tracks(first, 0.005, second));
    expect([/denoises best/, /clean/, /slowest/].map((words) => find(rows, words).verdict)).toEqual([
      DEPENDS,
      DEPENDS,
      "holds",
    ]);
  });

  test("of TVAMP's form on a track", () => {
    const rows = compare(tracks(withScript(AS_PUBLISHED.tracks, [1, 0.8, 0.8]), 0.005));
    expect(find(rows, /denoises powerfully/).verdict).toBe(DEPENDS);
  });

  test("or is undecided, if a run lacks one of the settings", () => {
    expect(find(compare(curves("figure-6b", AS_PUBLISHED.bernoulli, 0.01)), /EM tuning beats/)).toMatchObject({
      verdict: "undecided",
      evidence: expect.stringMatching(/true σ₀: holds.*does not measure the lead of ssamp-em over ssamp-oracle-3/),
    });
  });
});

test("a curve within the grid's step of a case is not under it", () => {
  const under = (height) => {
    const heights = withOracle3({ ...AS_PUBLISHED.gaussian, [FLSA]: [0.65, 0.65, height, 0.65, 0.65] });
    return find(compare(curves("figure-6a", heights, 0.005)), /lie under the curves/).verdict;
  };
  expect([0.282, 0.275, 0.26].map(under)).toEqual(["holds", "undecided", "does not hold"]);
});

test("a slope names the case that it has to do without", () => {
  const run = reproduction(CONTRARY, 0.005).find(({ manifest }) => manifest.name === "figure-12");
  for (const row of run.tables["trials.csv"]) {
    if (row.k_over_m === CASES.c[0]) row.iterations_to_target = Infinity;
  }
  expect(find(compare(run), /N squared/).evidence).toMatch(
    /slope of \S+, without \(c\), where too few trials reach the target: 1 /,
  );
});

describe("curves", () => {
  const judged = (em, pattern) =>
    find(compare(curves("figure-6a", withOracle3({ ...AS_PUBLISHED.gaussian, [EM]: em }), 0.01)), pattern);

  test("that cross do not coincide, though their gaps cancel", () => {
    expect(judged([0.54, 0.69, 0.84, 0.99, 1.14], /coincides with oracle/).verdict).toBe("does not hold");
  });

  test("a lead at one end does not make up for a lag at the other", () => {
    expect(judged([0.6, 0.6, 0.95, 0.95, 0.95], /improve significantly/)).toMatchObject({
      verdict: "does not hold",
      evidence: expect.stringMatching(
        /3 of 18 checks fail.*over efla at M\/N up to 1\/3: -0.12 \(-0.13 to -0.11\), where at least 0.03 is needed/,
      ),
    });
  });

  test("the closest to GrAMPA are judged by where GrAMPA is", () => {
    const closest = (grampa) =>
      find(compare(curves("figure-6b", { ...AS_PUBLISHED.bernoulli, [GRAMPA]: grampa }, 0.01)), /closer to GrAMPA/)
        .verdict;
    expect([0.7, 0.64, 0.58].map(closest)).toEqual(["holds", "undecided", "does not hold"]);
  });

  test("a crossing under the range is not taken for a missing one", () => {
    const run = curves("figure-7", AS_PUBLISHED.small, 0.01, [0.01]);
    Object.assign(run.tables["curve.csv"][0], {
      fit: "below-range",
      k_over_m: Number.NaN,
      ci_low: Number.NaN,
      ci_high: 0.03,
    });
    expect(find(compare(run), /nearly identical/).verdict).toBe("does not hold");
  });

  test.each([0, 0.01, 0.05])("the intervals of an rms gap of %s, and of a difference of two, cover them", (gap) => {
    const random = randomStream(3);
    const truth = Array.from({ length: 19 }, (_, k) => gap * Math.SQRT2 * Math.cos((2 * Math.PI * k) / 19));
    const noisy = (values) =>
      values.map((value, k) => ({ value: value + (0.005 + k / 2000) * random.normal(), error: 0.005 + k / 2000 }));
    const coverage = (estimate, value) =>
      Array.from({ length: 1000 }, estimate).filter(({ low, high }) => low <= value && value <= high).length / 1000;
    const curve = (values) => new Map(noisy(values).entries());
    const further = () =>
      interval(
        furtherFrom(curve(truth.map(() => 0)), curve(truth.map(() => 0.08)), curve(truth.map((value) => value + 0.02))),
      );
    for (const covered of [
      coverage(() => trueRms(noisy(truth)), gap),
      coverage(further, 0.08 - Math.hypot(gap, 0.02)),
    ]) {
      expect(covered).toBeGreaterThan(0.93);
      expect(covered).toBeLessThan(0.995);
    }
  });
});

describe("pairs", () => {
  const table = (cells) =>
    madeUp("table-3", "nmse", { "trials.csv": perTrial({ [EM]: 20, [GRAMPA]: 21 }, cells) }, { n: 3600 });
  const fewer = (cells) => find(compare(table(cells)), /fewer iterations than GrAMPA/);

  test("settle a small gap between solvers on instances that differ widely", () => {
    expect(fewer((count, _, trial) => ({ iterations_to_target: count * Math.exp(2 * wave(5, trial)) }))).toMatchObject({
      verdict: "holds",
      evidence: expect.stringMatching(/: 1.05 \(1.05 to 1.05\)/),
    });
    expect(fewer((count, own) => ({ iterations_to_target: count * Math.exp(2 * own) })).verdict).toBe("undecided");
  });

  test("leave out an instance that either solver fails on", () => {
    const cells = (count, _, trial, solver) => ({
      iterations_to_target: trial > 3 ? count : solver === EM ? Infinity : 1,
    });
    expect(fewer(cells).verdict).toBe("holds");
  });

  test("decide nothing from one instance", () => {
    expect(fewer((count, _, trial) => ({ iterations_to_target: trial > 1 ? Infinity : count })).verdict).toBe(
      "undecided",
    );
  });
});

describe("numbers", () => {
  const number = (part, solver, name, cells, n = 3600, crossing = cells.mean_iterations) => {
    const row = {
      solver,
      k_over_m: CASES[name][0],
      m_over_n: CASES[name][1],
      trials: 100,
      reached: 100,
      std_error: 0.1,
      ...cells,
    };
    const crossings = [{ ...row, iteration: crossing, ci_low: crossing - 0.2, ci_high: crossing + 0.2 }];
    return compare(madeUp(part, "nmse", { "iterations.csv": [row], "crossings.csv": crossings }, { n })).find(
      (one) => one.solver === solver && one.case === name,
    ).verdict;
  };

  test("a count holds within 15 % of 121, or within two of 14", () => {
    const grampa = (value) => number("table-3", GRAMPA, "a", { mean_iterations: value });
    expect([102, 102.9, 104, 138, 139.2, 140].map(grampa)).toEqual([
      "does not hold",
      "undecided",
      "holds",
      "holds",
      "undecided",
      "does not hold",
    ]);
    const em = (value) => number("table-3", EM, "b", { mean_iterations: value });
    expect([15.8, 16.1, 16.5].map(em)).toEqual(["holds", "undecided", "does not hold"]);
    expect(number("table-3", EM, "b", { mean_iterations: 14 }, 900)).toBe("undecided");
    expect(number("table-3", EM, "b", { mean_iterations: Infinity, reached: 0, std_error: Number.NaN })).toBe(
      "does not hold",
    );
  });

  test("infinity holds if most trials never arrive", () => {
    const oracle = (reached) =>
      number("table-4", ORACLE, "d", { mean_iterations: 50, reached }, 3600, reached < 50 ? Infinity : 60);
    expect([5, 45, 70].map(oracle)).toEqual(["holds", "undecided", "does not hold"]);
  });

  test("a count depends on a setting if the mean trace crosses elsewhere", () => {
    const flsa = ([count, crossing]) => number("table-4", FLSA, "d", { mean_iterations: count }, 3600, crossing);
    expect(
      [
        [34, 66],
        [66, Infinity],
        [34, 50],
        [66, 70],
      ].map(flsa),
    ).toEqual(["depends on a setting", "depends on a setting", "does not hold", "holds"]);
  });

  test("a count whose weight was fitted to it neither holds nor fails, but the weights of case (a) are published", () => {
    const verdicts = (name) =>
      [EFLA, CP].flatMap((solver) =>
        [228, 921].map((value) => number("table-3", solver, name, { mean_iterations: value })),
      );
    expect(verdicts("b")).toEqual(Array(4).fill("fitted"));
    expect(verdicts("a")).toEqual(["holds", "does not hold", "does not hold", "holds"]);
  });

  test("a time is shown beside the paper's ratio to ssamp-em, 2.25, and is not comparable even if it matches", () => {
    const flsa = (cost) => {
      const rows = perTrial({ [EM]: 0.003, [FLSA]: 0.003 * cost }, (seconds, own, trial) => ({
        seconds_per_iteration: seconds * Math.exp(wave(5, trial) + own / 50),
      }));
      return compare(madeUp("table-5", "runtime", { "trials.csv": rows }, { n: 1e4 })).find(
        (row) => row.solver === FLSA && row.case === "a",
      );
    };
    expect([1, 2.25].map((cost) => flsa(cost).verdict)).toEqual(["not comparable", "not comparable"]);
    expect(flsa(2)).toMatchObject({ paper: 2.25, ours: 2 });
  });
});

test("Wilson's interval is the textbook's", () => {
  expect(share(8, 10)).toEqual({ value: 0.8, low: expect.closeTo(0.4902, 4), high: expect.closeTo(0.9433, 4) });
});

test("evidence is a sentence on the check that comes out worst", () => {
  const check = (what, value) => atLeast(what, { value, low: value - 1, high: value + 1 }, 2);
  expect(judge([check("a", 9), check("b", 4)])).toEqual({
    verdict: "holds",
    evidence: "All 2 checks hold, and the closest is b: 4 (3 to 5), where at least 2 is needed.",
  });
  expect(judge([check("a", 2), check("b", 0), check("c", -5)]).evidence).toMatch(
    /^2 of 3 checks fail, and the clearest is c:/,
  );
  expect(judge([between("a", { value: Number.NaN }, 0, 1)]).verdict).toBe("undecided");
  expect(judge([]).verdict).toBe("undecided");
});

test("each failure in the committed run that has a cause is shown with its own", () => {
  const rows = readSavedTable(`${ROOT}/results`, PAPER_COMPARISON);
  const causes = (source, kind) =>
    new Set(rows.filter((row) => row.source === source && row.kind === kind).map(causeOf));
  expect([...causes("figure-11", "claim")]).toEqual([expect.stringMatching(/width of the bins/)]);
  expect([...causes("figure-6b", "claim")].sort()).toEqual(["", expect.stringMatching(/not published/)]);
  expect([...causes("table-3", "number")].sort()).toEqual(["", expect.stringMatching(/never reach the target/)]);
});
