// `segment` on what is not steps in plain noise: baselines, skewed noise, filters and angles. All tracks here are simulated.
import { det, lusolve } from "mathjs";
import { dot, mean, rootMeanSquare, sum } from "../../src/base/vector.ts";
import { randomStream, segment, segmentAll } from "../../src/index.ts";
import { TrendFilter } from "../../src/segment/baseline/filter.ts";
import { logEvidence } from "../../src/segment/baseline/steps-alone.ts";
import { cli, rowsOf, succeed, text, write } from "../support/files.ts";

const upTo = (length, entry) => Array.from({ length }, (_, i) => entry(i));
const places = (values, options) => segment(values, options).breakpoints.map(({ index }) => index);
const near = (found, truth, margin = 2) =>
  found.length === truth.length && found.every((place, j) => Math.abs(place - truth[j]) <= margin);
const exponential = (random) => -Math.log(1 - random.uniform());

function track(n, seed, value) {
  const random = randomStream(seed, { test: "baseline" });
  return upTo(n, (i) => value(i, random));
}

function walk(size) {
  let level = 0;
  return (i, random) => {
    level = i === 0 ? 0 : level + size * random.normal();
    return level;
  };
}

describe("against dense Gaussian algebra", () => {
  const n = 9;
  const x = Float64Array.from(track(n, 1, (i, random) => i / 2 + 3 * (i >= 4) + random.normal()));
  const chain = { x, weights: x.map((_, i) => 1 + (i % 3)), scale: x.map(() => 1) };
  const FLAT = 1e7;

  /** The log density of x after its first entry, less ln sqrt(2 pi) for each, when its level has a flat prior. */
  function logDensity(covariance, white, mean = () => 0) {
    const C = upTo(n, (i) => upTo(n, (j) => FLAT + covariance(i, j) + (i === j ? white / chain.weights[i] : 0)));
    const centred = upTo(n, (i) => x[i] - mean(i));
    const solved = lusolve(C, centred).flat();
    return { value: (Math.log(FLAT) - Math.log(det(C)) - dot(centred, solved)) / 2, solved, C };
  }

  test("the trend's filter has the likelihood, the evidence for a jump and the level", () => {
    const trend = { white: 0.8, walk: 0.3, bend: 0.05, slope: 0.5, jump: 6 };
    const bends = (i, j) => sum(upTo(n, (k) => Math.max(i - k - 1, 0) * Math.max(j - k - 1, 0)));
    const covariance = (jumps) => (i, j) =>
      trend.slope * i * j +
      trend.walk * Math.min(i, j) +
      trend.bend * bends(i, j) +
      trend.jump * jumps.filter((k) => k <= Math.min(i, j)).length;
    const [one, two] = [[4], [4, 7]].map((jumps) => logDensity(covariance(jumps), trend.white));
    const filter = new TrendFilter(chain, trend);
    filter.jumps[4] = 1;
    expect(filter.forward(0, n)).toBeCloseTo(one.value, 3);
    filter.backward(0, n);
    expect(filter.logFactor(7)).toBeCloseTo(two.value - one.value, 3);
    for (const i of [0, 4, 6]) {
      const noise = trend.white / chain.weights[i];
      const unit = upTo(n, (k) => Number(k === i));
      expect(filter.level(i)).toEqual({
        mean: expect.closeTo(x[i] - noise * one.solved[i], 3),
        variance: expect.closeTo(noise - noise ** 2 * lusolve(one.C, unit)[i][0], 3),
      });
    }
  });

  test("the evidence for steps alone is about the sum over all their places", () => {
    const model = { q: 0.1, rise: 1, s: 4, white: 0.8, wave: { correlation: 0.7, variance: 0.5 } };
    const terms = upTo(2 ** (n - 1), (bits) => {
      const count = (i) => upTo(i, (k) => (bits >> k) & 1).filter(Boolean).length;
      const covariance = (i, j) => model.s * count(Math.min(i, j)) + 0.5 * 0.7 ** Math.abs(i - j);
      const prior = 0.1 ** count(n - 1) * 0.9 ** (n - 1 - count(n - 1));
      return prior * Math.exp(logDensity(covariance, model.white, count).value);
    });
    expect(logEvidence(chain, model)).toBeCloseTo(Math.log(sum(terms)), 1);
  });
});

const rightIn = (draws, value, truth, margin, n = 600) =>
  upTo(draws, (seed) => near(places(track(n, seed, value)), truth, margin)).filter(Boolean).length;

test.each([
  ["a slope", (i) => i / 20 + 5 * (i >= 300), [300]],
  ["a slope far steeper than the noise", (i) => 30 * i - 12 * (i >= 200), [200]],
  ["a decay", (i) => 100 * Math.exp(-i / 150), []],
  ["a cycle", (i) => 8 * Math.sin((2 * Math.PI * i) / 24) + 5 * (i >= 301), [301]],
  ["a cycle with a harmonic", (i) => 8 * Math.sin(i / 5) + 3 * Math.cos(0.4 * i) + 5 * (i >= 301), [301]],
  ["a true staircase", (i) => 4 * Math.floor(i / 40), upTo(14, (k) => 40 * (k + 1))],
  ["a square wave", (i) => 4 * (Math.floor(i / 15) % 2), upTo(39, (k) => 15 * (k + 1))],
])("only the steps are called on %s", (_name, level, truth) => {
  expect(rightIn(10, (i, random) => level(i) + random.normal(), truth)).toBeGreaterThanOrEqual(8);
});

test("calls on random walks are about as often right as they claim", () => {
  const calls = upTo(40, (seed) => {
    const drift = walk(0.19);
    const step = seed % 2 ? 5 : 0;
    const found = segment(track(500, seed, (i, random) => drift(i, random) + step * (i >= 250) + random.normal()));
    return found.breakpoints.map(({ index, probability }) => ({
      probability,
      isRight: step > 0 && Math.abs(index - 250) <= 2,
    }));
  }).flat();
  expect(calls.filter(({ isRight }) => isRight).length).toBeGreaterThanOrEqual(19);
  expect(mean(calls.map(({ probability, isRight }) => probability - isRight))).toBeLessThan(0.15);
});

test("small true steps are not given up to a walk", () => {
  const found = upTo(20, (seed) =>
    places(track(600, seed, (i, random) => 1.2 * (Math.floor(i / 120) % 2) + random.normal())),
  );
  expect(found.flat().length).toBeGreaterThan(64);
});

test.each([
  ["a slope", (i) => i / 1000],
  ["a fast cycle", (i) => 6 * Math.sin(1.3 * i)],
  ["a slow cycle", (i) => 3 * Math.sin(i / 8)],
])("a long track is searched if it shows %s", (_name, level) => {
  expect(near(places(track(8000, 1, (i, random) => level(i) + 4 * (i >= 5000) + random.normal())), [5000])).toBe(true);
});

test("among chromosomes, only a large baseline is one", () => {
  const chains = [0.002, 0.05].map((slope, c) => track(600, c, (i, random) => slope * i + random.normal()));
  expect(segmentAll(chains).map(({ baseline }) => baseline.some(Boolean))).toEqual([false, true]);
});

test("the baseline is in tracks.csv and the figure, and the jump is that of the step", () => {
  const level = (i) => i / 20 + 5 * (i >= 300);
  write("slope.txt", track(500, 1, (i, random) => level(i) + random.normal() + 40 * (i === 77)).join("\n"));
  expect(succeed("segment slope.txt --figures svg --out slope").stderr).toMatch(/lies on a baseline/);
  const errors = rowsOf("slope", "tracks.csv").map(({ estimate, baseline }, i) => estimate + baseline - level(i));
  expect(rootMeanSquare(errors)).toBeLessThan(0.2);
  expect(rowsOf("slope", "breakpoints.csv")).toMatchObject([{ pos: 301, jump: expect.closeTo(5, 0) }]);
  expect(rowsOf("slope", "outliers.csv")).toMatchObject([{ pos: 78 }]);
  expect(text("slope", "tracks.svg")).toMatch('stroke="#009e73"');
});

describe("skewed noise", () => {
  const rain = (share) => (_, random) => (random.uniform() < share ? Number((6 * exponential(random)).toFixed(1)) : 0);

  test.each([
    ["rain on one day in five", rain(0.2)],
    ["rain on one day in three", rain(0.35)],
    ["lognormal values", (_, random) => Math.exp(random.normal())],
    ["a long lower tail", (_, random) => -exponential(random)],
  ])("has one segment, with the plain mean: %s", (_name, value) => {
    const isPlain = (values) => {
      const { segments, outliers } = segment(values);
      return segments.length === 1 && outliers.length === 0 && Math.abs(segments[0].mean / mean(values) - 1) < 1e-9;
    };
    expect(upTo(10, (seed) => track(800, seed, value)).filter(isPlain).length).toBeGreaterThanOrEqual(9);
  });

  test("still shows a change", () => {
    expect(rightIn(10, (i, random) => (i < 300 ? 1 : 5) * exponential(random), [300], 10)).toBeGreaterThanOrEqual(8);
  });

  test("is not what many dropouts are", () => {
    const values = track(1000, 1, (i, random) => (i % 11 === 5 ? -100 : 3 + random.normal()));
    expect(segment(values).segments).toMatchObject([{ mean: expect.closeTo(3, 0.5) }]);
  });
});

describe("steps through a low-pass filter", () => {
  const EDGES = [270, 450, 680, 930, 1200, 1420];
  const square = (i) => EDGES.filter((edge) => edge <= i).length % 2;

  function filtered(values, time, poles) {
    if (poles === 0) return values;
    let level = values[0];
    const lagged = values.map((value) => {
      level += (value - level) * (1 - Math.exp(-1 / time));
      return level;
    });
    return filtered(lagged, time, poles - 1);
  }

  test.each([
    ["noise before four poles", 2, 4, 0.1, 0, 7],
    ["noise before one pole", 6, 1, 0.1, 0, 4],
    ["noise after it", 6, 1, 0, 0.02, 4],
  ])("are one call each, with %s", (_name, time, poles, before, after, delay) => {
    const isRight = (seed) => {
      const smooth = filtered(
        track(1700, seed, (i, random) => square(i) + before * random.normal()),
        time,
        poles,
      );
      const { breakpoints, segments } = segment(
        track(1700, seed + 50, (i, random) => smooth[i] + after * random.normal()),
      );
      return (
        near(
          breakpoints.map(({ index }) => index - delay),
          EDGES,
          3,
        ) && segments.every((one, j) => Math.abs(one.mean - (j % 2)) < 0.04)
      );
    };
    expect(upTo(6, isRight).filter(Boolean).length).toBeGreaterThanOrEqual(5);
  });

  test("but short true levels between them stay", () => {
    const level = (i) => 10 * square(i) + 10 * square(i - 6);
    const truth = EDGES.flatMap((edge) => [edge, edge + 6]);
    expect(rightIn(6, (i, random) => level(i) + random.normal(), truth, 0, 1700)).toBeGreaterThanOrEqual(5);
  });
});

describe("runs of equal values", () => {
  const runs = (level) => upTo(40, (k) => Array(25).fill(level(k))).flat();

  test("are levels if they come from a few values and never tie", () => {
    expect(places(runs((k) => [3, 9, 1, 7, 4][k % 5]))).toHaveLength(39);
  });

  test("are refused if they are long and could be either, until the user says", () => {
    const values = runs((k) => Math.sin(k * k));
    expect(() => segment(values)).toThrow(/held readings or levels with no noise; give --runs/);
    expect(["levels", "readings"].map((kind) => places(values, { runs: kind }).length)).toEqual([39, 0]);
  });
});

describe("angles that wrap", () => {
  const bearing = (i, random) => (i < 200 ? 355 : 400) + 8 * random.normal();

  test("are refused by name, before anything is run", () => {
    write("vane.csv", ["direction", ...track(400, 1, bearing).map((angle) => angle % 360)].join("\n"));
    expect(cli("segment vane.csv --dry-run")).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/vane.csv: "direction": .* angles that wrap at 360/),
    });
    expect(() => segment(track(400, 1, bearing).map((angle) => ((((angle + 360) / 180) % 2) - 1) * Math.PI))).toThrow(
      /wrap at 3.14/,
    );
  });

  test.each([
    [
      "a switch between two levels in that range",
      (i, random) => (Math.floor(i / 50) % 2 ? 330 : 30) + 4 * random.normal(),
      7,
    ],
    ["values that scatter over it", (_, random) => 360 * random.uniform(), 0],
  ])("but not %s", (_name, value, calls) => {
    expect(places(track(400, 1, value))).toHaveLength(calls);
  });
});
