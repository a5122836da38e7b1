// `segment` under noise that is not white, even or Gaussian. All tracks here are simulated.
import fc from "fast-check";
import { normals } from "../../src/base/random.ts";
import { select } from "../../src/base/statistics.ts";
import { cumulative, mean, sum } from "../../src/base/vector.ts";
import { randomStream, segment, segmentAll } from "../../src/index.ts";
import { CALIBRATION } from "../../src/segment/model.ts";
import { blockVariance, learnNoise } from "../../src/segment/waves.ts";
import { SEEDED } from "../support/problems.ts";

const SEEDS = Array.from({ length: 10 }, (_, seed) => seed);
const track = (n, seed, value) => {
  const random = randomStream(seed);
  return Float64Array.from({ length: n }, (_, i) => value(i, random));
};
const places = (values, options) => segment(values, options).breakpoints.map(({ index }) => index);
const near = (found, truth, margin) =>
  found.length === truth.length && found.every((place, j) => Math.abs(place - truth[j]) <= margin);
const successes = (succeeds) => SEEDS.filter(succeeds).length;

function autoregressive(n, correlation, seed) {
  const shocks = normals(n, randomStream(seed, { stream: "wave" }));
  for (let i = 1; i < n; i++) shocks[i] = correlation * shocks[i - 1] + Math.sqrt(1 - correlation ** 2) * shocks[i];
  return shocks;
}

function poisson(rate, random) {
  let count = 0;
  const wait = () => -Math.log(1 - random.uniform());
  for (let time = wait(); time < rate; time += wait()) count++;
  return count;
}

test("selection agrees with sorting", () => {
  fc.assert(
    fc.property(fc.array(fc.integer({ min: -9, max: 9 }), { minLength: 1, maxLength: 40 }), fc.nat(), (values, k) => {
      expect(select(Float64Array.from(values), k % values.length)).toBe(
        Float64Array.from(values).sort()[k % values.length],
      );
    }),
    SEEDED,
  );
});

describe("the learnt noise", () => {
  test("is white when the residuals are, however heavy their tails", () => {
    const residuals = (seed) => track(5000, seed, (_, random) => random.normal() * (random.uniform() < 0.03 ? 9 : 1));
    expect(successes((seed) => learnNoise([residuals(seed)], CALIBRATION).waves.length === 0)).toBeGreaterThanOrEqual(
      9,
    );
  });

  test("gives the variance of long averages, when they are correlated", () => {
    const wave = autoregressive(40_000, 0.9, 1);
    const residuals = track(40_000, 1, (i, random) => 0.6 * wave[i] + random.normal());
    const S = cumulative(residuals);
    const contrasts = S.subarray(48).map((_, i) => (S[i + 48] - 2 * S[i + 24] + S[i]) ** 2 / 48);
    expect(Math.abs(blockVariance(learnNoise([residuals], CALIBRATION), 24) / mean(contrasts) - 1)).toBeLessThan(0.15);
  });
});

describe("waves", () => {
  const WAVES = {
    rough: (seed) => autoregressive(3000, 0.98, seed).map((value) => 0.7 * value),
    "long and smooth": (seed) => track(3000, seed, (i) => Math.sin(i / 110 + seed) + 0.6 * Math.sin(i / 45 + 3 * seed)),
  };
  test.each(Object.keys(WAVES))("that are %s get no calls, and hide no jump", (kind) => {
    const found = SEEDS.map((seed) => {
      const wave = WAVES[kind](seed);
      return segment(track(3000, seed, (i, random) => (i >= 1800 ? 5 : 0) + wave[i] + random.normal())).breakpoints;
    });
    const isTrue = ({ low, high }) => low <= 1801 && high >= 1799 && high - low < 20;
    expect(found.filter((calls) => calls.some(isTrue))).toHaveLength(10);
    expect(found.flat().length).toBeLessThanOrEqual(15);
    expect(found.flat().filter((call) => call.probability >= 0.99 && !isTrue(call))).toEqual([]);
  });

  test("widen the band of the level", () => {
    const covered = SEEDS.map((seed) => {
      const wave = WAVES.rough(seed);
      const { estimate, std } = segment(track(3000, seed, (i, random) => wave[i] + random.normal()));
      return mean(estimate.map((level, i) => Number(Math.abs(level) < 2 * std[i] && std[i] < 0.5)));
    });
    expect(mean(covered)).toBeGreaterThan(0.75);
  });
});

describe("noise that changes", () => {
  test("along the track is no jump, and does not hide one where it is quiet", () => {
    const values = (seed) =>
      track(1200, seed, (i, random) => (i >= 300 ? 2 : 0) + (i < 700 ? 1 : 12) * random.normal());
    expect(successes((seed) => near(places(values(seed)), [300], 4))).toBeGreaterThanOrEqual(9);
  });

  test.each([
    ["counts of 20 and 800", (i) => (i >= 600 && i < 800 ? 800 : 20), [600, 800], 1],
    ["counts that start at zero", (i) => (i < 700 ? 0 : 30), [700], 1],
    ["sparse counts", (i) => (i < 500 ? 0.05 : 1), [500], 25],
    ["counts that are nearly all zero", () => 0.05, [], 0],
    ["a bleaching trace", (i) => 60 * Math.max(5 - Math.floor(i / 150), 0) + 2, [150, 300, 450, 600, 750], 2],
  ])("with the level, in %s", (_name, rate, truth, margin) => {
    const counts = (seed) => track(1000, seed, (i, random) => poisson(rate(i), random));
    expect(successes((seed) => near(places(counts(seed)), truth, margin))).toBeGreaterThanOrEqual(9);
  });

  test("small counts keep their mean", () => {
    const counts = track(2000, 1, (_, random) => poisson(0.05, random));
    expect(segment(counts).segments).toEqual([{ start: 0, end: 2000, mean: expect.closeTo(mean(counts), 12) }]);
  });

  test("a deep, loud deletion stays whole", () => {
    const values = (seed) =>
      track(200, seed, (i, random) => (i >= 80 && i < 90 ? -260 + 10 * random.normal() : random.normal()));
    expect(successes((seed) => near(places(values(seed)), [80, 90], 0))).toBeGreaterThanOrEqual(8);
  });
});

test("a focal event of six probes is found among thousands", () => {
  const values = (seed) => track(8000, seed, (i, random) => (i >= 5000 && i < 5006 ? 2.6 : 0) + random.normal());
  expect(successes((seed) => near(places(values(seed)), [5000, 5006], 3))).toBeGreaterThanOrEqual(7);
});

test("in a short track, a gain does not pass for a wave", () => {
  const values = (seed) => track(200, seed, (i, random) => (i >= 50 && i < 75 ? 1.8 : 0) + random.normal());
  expect(successes((seed) => near(places(values(seed)), [50, 75], 6))).toBeGreaterThanOrEqual(8);
});

test("outliers are listed, and left out of the mean", () => {
  const values = track(300, 1, (i, random) => ({ 0: 9, 70: -26, 72: -26, 299: -1022 })[i] ?? 0.1 * random.normal());
  const { segments, outliers } = segment(values);
  expect(outliers.map(({ index, deviations }) => [index, Math.sign(deviations)])).toEqual([
    [0, 1],
    [70, -1],
    [72, -1],
    [299, -1],
  ]);
  expect(segments).toEqual([
    { start: 0, end: 300, mean: expect.closeTo(mean(values.filter((value) => Math.abs(value) < 1)), 12) },
  ]);
});

describe("weights", () => {
  const weights = track(400, 9, (_, random) => (random.uniform() < 0.5 ? 1 : 0.01));
  const values = (seed) =>
    track(400, seed, (i, random) => (i >= 150 && i < 200 ? 2.5 : 0) + random.normal() / Math.sqrt(weights[i]));

  test("show a gain that the poor probes hide, at any scale", () => {
    expect(successes((seed) => near(places(values(seed), { weights }), [150, 200], 8))).toBeGreaterThanOrEqual(9);
    expect(successes((seed) => near(places(values(seed)), [150, 200], 8))).toBeLessThanOrEqual(4);
    expect(places(values(1), { weights: weights.map((weight) => 1e-30 * weight) })).toEqual(
      places(values(1), { weights }),
    );
  });

  test("weigh the means", () => {
    const y = values(1);
    const [{ end, mean: found }] = segment(y, { weights }).segments;
    const own = weights.subarray(0, end);
    expect(found).toBeCloseTo(sum(own.map((weight, i) => weight * y[i])) / sum(own), 12);
  });

  test("of zero make a probe count for nothing", () => {
    const good = track(100, 1, (i, random) => (i >= 40 ? 9 : 0) + random.normal());
    const padded = [...good].flatMap((value) => [1e9, value]);
    const found = segment(padded, { weights: padded.map((_, i) => i % 2) });
    expect(found.breakpoints).toMatchObject([{ index: 81, low: 80, high: 81 }]);
    expect(found.segments).toEqual(
      segment(good).segments.map(({ mean }, j) => ({ start: [0, 81][j], end: [81, 200][j], mean })),
    );
    expect([found.estimate.length, found.estimate[199], sum(found.jumpProbability.subarray(80, 82))]).toEqual([
      200,
      segment(good).estimate[99],
      expect.closeTo(1, 6),
    ]);
  });

  test.each([
    [[1, 1], /2 weights for 3 values/],
    [[1, -1, 1], /weights\[1\] is -1/],
    [[0, 0, 0], /every weight is zero/],
    ["1,1,1", /weights must be an array/],
  ])("%j are refused", (bad, message) => {
    expect(() => segment([1, 2, 3], { weights: bad })).toThrow(message);
  });

  test("are needed for each chain", () => {
    expect(() => segmentAll([[1], [2]], { weights: [[1]] })).toThrow(/one array for each of the 2 chains/);
  });
});

test("any track is covered by its segments, with finite answers", () => {
  const value = fc.oneof(fc.integer({ min: -2, max: 2 }), fc.double({ min: -1e6, max: 1e6, noNaN: true }));
  const runs = fc.array(fc.tuple(value, fc.integer({ min: 1, max: 12 }), fc.constantFrom(1, 1, 1, 0, 1e-12, 7)), {
    minLength: 1,
    maxLength: 30,
  });
  fc.assert(
    fc.property(runs, fc.constantFrom(1, 1e-200, 1e200), (parts, size) => {
      const column = (k) => parts.flatMap((part) => Array(part[1]).fill(part[k]));
      const values = column(0).map((one) => one * size);
      const found = segment(values, { weights: column(2).with(0, 1) });
      expect(found.segments.flatMap(({ start, end }) => [start, end])).toEqual([
        0,
        ...found.breakpoints.flatMap(({ index }) => [index, index]),
        values.length,
      ]);
      expect(found.segments.every(({ start, end }) => start < end)).toBe(true);
      const numbers = [
        found.segments.map((one) => one.mean),
        found.breakpoints.map((one) => one.probability),
        found.estimate,
        found.std,
        found.jumpProbability,
      ];
      expect(numbers.flatMap((some) => [...some]).every(Number.isFinite)).toBe(true);
    }),
    { ...SEEDED, numRuns: 500 },
  );
});

test("values whose squares underflow are no noise", () => {
  const parts = [
    [0, 8, 1],
    [-4.655451810023113e-187, 4, 1e-12],
    [7.897007666676573e-28, 4, 1],
    [3.2538000629060485e-116, 11, 0],
    [-4.924502875114686e-139, 6, 1],
  ];
  const column = (k) => parts.flatMap((part) => Array(part[1]).fill(part[k]));
  expect(segment(column(0), { weights: column(2) }).breakpoints.map(({ index }) => index)).toContain(12);
});
