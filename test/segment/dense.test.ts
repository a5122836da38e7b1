// `segment` where steps are many. All tracks here are simulated.
import { readFileSync } from "node:fs";
import { mean, sum } from "../../src/base/vector.ts";
import { randomStream, segment, segmentAll } from "../../src/index.ts";
import { ROOT } from "../support/files.ts";

const upTo = (length, entry) => Array.from({ length }, (_, i) => entry(i));
const places = ({ breakpoints }) => breakpoints.map(({ index }) => index);
const white = (random) => () => random.normal();
const correlated =
  (correlation, size = 1) =>
  (random) => {
    let last = size * random.normal();
    return () => {
      last = correlation * last + size * Math.sqrt(1 - correlation ** 2) * random.normal();
      return last;
    };
  };
const plus = (a, b) => (random) => {
  const draws = [a(random), b(random)];
  return () => draws[0]() + draws[1]();
};
const LEVELS = {
  free: (level, random) => level + random.sign() * (0.5 + random.uniform()),
  "two states": (level) => 1 - level,
  "three states": (level, random) => (level === 1 ? 1 + random.sign() : 1),
  staircase: (level) => level + 1,
  "a continuum": (_, random) => 3 * random.uniform(),
};

function simulated({ n = 1500, dwell = 15, height = 3, kind = "free", noise = white, seed = 1 }) {
  const random = randomStream(seed, { n, dwell, kind });
  const [draw, truth] = [noise(random), []];
  let level = 0;
  const clean = upTo(n, (i) => {
    if (i >= (truth.at(-1) ?? 0) + 2 && i < n - 1 && random.uniform() < 1 / (dwell - 1)) {
      truth.push(i);
      level = LEVELS[kind](level, random);
    }
    return height * level;
  });
  return { clean, truth, values: clean.map((value) => value + draw()) };
}

/** Over some tracks, with a call counting within three probes of a step. */
function f1(pairs) {
  const hits = pairs.map(([calls, truth]) => {
    const free = new Set(calls);
    return truth.filter((place) => free.delete([...free].find((call) => Math.abs(call - place) <= 3))).length;
  });
  return (2 * sum(hits)) / pairs.flat(2).length;
}
const scoreOf = (options, tracks = 1) =>
  f1(
    upTo(tracks, (seed) => simulated({ ...options, seed })).map(({ values, truth }) => [
      places(segment(values)),
      truth,
    ]),
  );

test.each([
  ["free levels", { kind: "free" }, 1, 0.85],
  ["two states", { kind: "two states", dwell: 8 }, 1, 0.9],
  ["a staircase", { kind: "staircase", height: 2 }, 1, 0.85],
  ["correlated noise", { noise: correlated(0.4) }, 1, 0.8],
  ["filtered noise", { kind: "two states", dwell: 20, noise: correlated(0.7) }, 2, 0.87],
  ["heavily filtered noise", { kind: "two states", dwell: 20, noise: correlated(0.95) }, 2, 0.95],
  ["high steps in filtered noise", { kind: "two states", dwell: 20, height: 4, noise: correlated(0.55) }, 3, 0.96],
  [
    "high steps in strong waves",
    { kind: "two states", dwell: 20, height: 8, noise: plus(white, correlated(0.95, 2)) },
    3,
    0.92,
  ],
  ["waves", { noise: plus(white, correlated(0.97, 0.5)) }, 1, 0.85],
  ["weak steps", { kind: "two states", height: 1.7, dwell: 20 }, 2, 0.7],
  ["a hundred probes", { n: 100, dwell: 10 }, 20, 0.7],
  ["more probes than it learns from", { n: 9000 }, 1, 0.85],
])("most steps are found, with %s", (_name, options, tracks, least) => {
  expect(scoreOf(options, tracks)).toBeGreaterThan(least);
});

test("the estimate, the probabilities and the calls tell one story", () => {
  const { values, clean, truth } = simulated({ n: 4500, kind: "three states" });
  const { breakpoints, segments, estimate, std, jumpProbability } = segment(values);
  expect(Math.abs(sum(jumpProbability) / truth.length - 1)).toBeLessThan(0.1);
  for (const { low, high, probability } of breakpoints)
    expect(sum(jumpProbability.subarray(low, high + 1))).toBeGreaterThan(probability - 1e-9);
  expect(
    [...jumpProbability.keys()].filter(
      (i) => jumpProbability[i] > 0.9 && !breakpoints.some(({ index }) => Math.abs(index - i) < 2),
    ),
  ).toEqual([]);
  const steps = segments.flatMap(({ start, end, mean: level }) => upTo(end - start, () => level));
  expect(mean(estimate.map((level, i) => Math.abs(level - steps[i])))).toBeLessThan(0.3);
  expect(mean(estimate.map((level, i) => Number(Math.abs(level - clean[i]) < 2 * std[i])))).toBeGreaterThan(0.9);
  expect(mean(std)).toBeLessThan(0.5);
});

test("a sure call is nearly always a step", () => {
  const { values, truth } = simulated({ n: 3000, height: 2.5 });
  const sure = segment(values).breakpoints.filter(({ probability }) => probability >= 0.95);
  expect(sure.length).toBeGreaterThan(80);
  expect(
    mean(sure.map(({ low, high }) => Number(truth.some((place) => place >= low && place <= high)))),
  ).toBeGreaterThan(0.9);
});

test("scaling, shifting and negating move no call", () => {
  const { values } = simulated({ height: 2.5 });
  expect(places(segment(values.map((value) => 1e3 - 1e-4 * value)))).toEqual(places(segment(values)));
});

describe("among chromosomes", () => {
  const quiet = (count, seed) =>
    upTo(
      count,
      (c) => simulated({ n: 400, dwell: 1e9, noise: plus(white, correlated(0.97, 0.5)), seed: 100 * seed + c }).values,
    );

  test("a dense one is found alone, and the others stay whole", () => {
    const found = upTo(3, (seed) => {
      const { values, truth } = simulated({ n: 400, dwell: 9, height: 2.5, kind: "three states", seed });
      const [own, ...others] = segmentAll([values, ...quiet(20, seed)]);
      expect(others.flatMap(places).length).toBeLessThan(4);
      expect(others.flatMap(({ warnings }) => warnings).join()).not.toMatch(/small steps/);
      return [places(own), truth];
    });
    expect(f1(found)).toBeGreaterThan(0.82);
  });

  test("a dense one's steps do not pass for waves on the others", () => {
    const random = randomStream(1);
    let level = 0;
    const dense = upTo(600, () => {
      if (random.uniform() < 0.1) level = 2.5 - level;
      return level + random.normal();
    });
    const [, ...others] = segmentAll([
      dense,
      ...upTo(12, () => upTo(300, (i) => (i >= 150 ? 0.9 : 0) + random.normal())),
    ]);
    expect(others.filter(({ breakpoints }) => breakpoints.length > 0).length).toBeGreaterThan(8);
  });

  test("quiet ones stay whole in a dense sample", () => {
    const dense = upTo(5, (seed) => simulated({ n: 600, dwell: 8, seed }).values);
    expect(
      segmentAll([...dense, ...quiet(5, 1)])
        .slice(5)
        .flatMap(places).length,
    ).toBeLessThan(6);
  });
});

test.each([
  ["a random walk in noise", plus(white, correlated(0.999, 10))],
  ["strongly correlated noise", correlated(0.9)],
  ["skewed noise", (random) => () => -Math.log(random.uniform())],
  ["noise of two values", (random) => () => random.sign() + 0.3 * random.normal()],
])("%s is not taken for many steps", (_name, noise) => {
  const calls = upTo(3, (seed) => places(segment(simulated({ dwell: 1e9, noise, seed }).values)));
  expect(calls.flat().length).toBeLessThan(25);
});

/** The calls on some tracks, each of `n` draws of `noise`. */
const callsOn = (tracks, n, noise) =>
  sum(upTo(tracks, (seed) => segment(upTo(n, noise(randomStream(seed)))).breakpoints.length));

test("short tracks of correlated noise are not taken for dense ones", () => {
  expect(callsOn(40, 100, correlated(0.4))).toBeLessThan(15);
});

test("nor is noise that flits between two values every third probe", () => {
  const flitting = (random) => {
    let sign = 1;
    return () => {
      if (random.uniform() < 0.3) sign = -sign;
      return 3 * sign + random.normal();
    };
  };
  expect(callsOn(2, 600, flitting)).toBeLessThan(20);
});

test("a few plain steps keep the sparse fit's calls", () => {
  expect(callsOn(60, 100, (random) => (i) => 3 * (Math.floor(i / 20) % 2) + random.normal())).toBeLessThan(4 * 60 + 18);
});

test("steps too weak to be sure of get a warning, and then a higher sensitivity calls them", () => {
  const tracks = upTo(16, (seed) => simulated({ n: 300, dwell: 12, height: 1.7, kind: "three states", seed }));
  const warned = tracks.filter(({ values }) => /small steps/.test(segment(values).warnings));
  expect(warned.length).toBeGreaterThan(1);
  expect(f1(warned.map(({ values, truth }) => [places(segment(values, { sensitivity: 5 })), truth]))).toBeGreaterThan(
    0.6,
  );
});

describe("recurring levels", () => {
  const levelsOf = (options) => segment(simulated({ height: 4, dwell: 30, ...options }).values).recurringLevels;

  test("are reported, with their share of the track", () => {
    const found = levelsOf({ kind: "three states" });
    expect(found.map(({ level }) => level)).toEqual([0, 4, 8].map((level) => expect.closeTo(level, 0.5)));
    expect(sum(found.map(({ probes }) => probes))).toBeGreaterThan(1400);
  });

  test("must hold most of the track", () => {
    const { values } = simulated({ kind: "two states", height: 5, dwell: 30, n: 400 });
    const rest = simulated({ kind: "staircase", height: 5, dwell: 100, n: 800 }).values.map((value) => value + 20);
    expect([values, [...values, ...rest]].map((track) => segment(track).recurringLevels.length)).toEqual([2, 0]);
  });

  test.each([
    ["free levels", { kind: "free" }],
    ["a staircase", { kind: "staircase" }],
    ["a narrow continuum", { kind: "a continuum", height: 1.5, n: 6000, dwell: 100 }],
    ["two visits", { kind: "two states", dwell: 600 }],
  ])("are not seen in %s", (_name, options) => {
    expect(levelsOf(options)).toEqual([]);
  });
});

describe("tracks from instruments", () => {
  const lines = (file) => readFileSync(`${ROOT}/test/fixtures/tracks/${file}`, "utf8").trim().split("\n");
  const read = (file) => segment(lines(file).map(Number));

  test.each([
    ["two_state.txt", 179],
    ["motor_staircase.txt", 233],
  ])("%s has about %s steps", (file, steps) => {
    const { breakpoints, warnings } = read(file);
    expect([Math.abs(breakpoints.length / steps - 1) < 0.05, warnings]).toEqual([true, []]);
  });

  test("a much rearranged genome has most of its 112 breakpoints", () => {
    const chains = new Map();
    for (const [chrom, , value] of lines("busy_genome.tsv")
      .slice(1)
      .map((line) => line.split("\t")))
      chains.set(chrom, [...(chains.get(chrom) ?? []), Number(value)]);
    const { length } = segmentAll([...chains.values()]).flatMap(places);
    expect([length > 84, length < 118]).toEqual([true, true]);
  });

  test("faint moves in correlated noise do not make a track dense", () => {
    expect(places(read("blip_in_correlated_noise.txt"))).toEqual([1517, 1527]);
  });

  test("a step within a frame is one step", () => {
    expect(places(read("step_within_frame.txt"))).toEqual([151, 301, 450, 600, 750]);
  });

  test("held values are single readings", () => {
    const found = read("held_values.txt");
    expect([places(found), found.notes]).toEqual([[400, 800], [expect.stringMatching(/repeat in runs/)]]);
  });

  test("so are those of a clock that does not divide the sampling's", () => {
    const { values } = simulated({ n: 300, dwell: 1e9 });
    expect(places(segment(upTo(750, (i) => values[Math.floor(i / 2.5)] + (i >= 500 ? 4 : 0))))).toEqual([500]);
  });

  test.each([
    ["a switch", (k) => k % 2, () => 5],
    ["a staircase", (k) => k, () => 5],
    ["irregular levels", (k) => Math.sin(k * k), (k) => 3 + (k % 7)],
  ])("but %s without noise is steps", (_name, level, length) => {
    expect(segment(upTo(40, (k) => Array(length(k)).fill(level(k))).flat()).notes.join()).not.toMatch(/repeat/);
  });

  test("a block on mostly zeros has its two edges, and no more", () => {
    const rows = lines("block_on_zeros.csv")
      .slice(1)
      .map((line) => line.split(",").map(Number));
    for (let k = 0; k < 8; k++) {
      const { segments, warnings } = segment(rows.map((row) => row[k]));
      expect([segments.map(({ start, mean: level }) => [start, Math.round(level)]), warnings]).toEqual([
        [
          [0, 0],
          [700, 9],
          [800, 0],
        ],
        [],
      ]);
    }
  });

  test("a few spikes do not hide the steps of a track without noise", () => {
    expect(places(segment(upTo(1000, (i) => (i % 300 === 150 ? 500 : Math.floor(i / 400)))))).toEqual([400, 800]);
  });
});
