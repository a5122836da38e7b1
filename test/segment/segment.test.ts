import { execFileSync } from "node:child_process";
import { mean, sum } from "../../src/base/vector.ts";
import { drawSignal, randomStream, segment, segmentAll } from "../../src/index.ts";
import { readTracks } from "../../src/io/tracks/read.ts";
import { DATA, describeRealData, ROOT } from "../support/files.ts";

const noisy = (n, level, seed = 1, std = 0.1) => {
  const random = randomStream(seed);
  return Array.from({ length: n }, (_, i) => level(i) + std * random.normal());
};
const places = (values, options) => segment(values, options).breakpoints.map(({ index }) => index);

test("plain steps are found exactly, with the plain means", () => {
  const values = noisy(600, (i) => (i < 200 ? 0 : i < 230 ? 1.5 : -1));
  const { segments, estimate, std, jumpProbability, noiseStd } = segment(values);
  expect(segments.map(({ start, end }) => [start, end])).toEqual([
    [0, 200],
    [200, 230],
    [230, 600],
  ]);
  expect(segments[1].mean).toBeCloseTo(mean(values.slice(200, 230)), 12);
  expect(Math.abs(estimate[100])).toBeLessThan(3 * std[100]);
  expect([estimate[400], std[400] * Math.sqrt(370)]).toEqual([expect.closeTo(-1, 1.5), expect.closeTo(0.1, 1.5)]);
  expect(jumpProbability[200]).toBeGreaterThan(0.99);
  expect(noiseStd).toBeCloseTo(0.1, 1.5);
});

test("pure noise rarely gets a call", () => {
  const called = Array.from({ length: 100 }, (_, seed) => places(noisy(50 + 20 * seed, () => 0, seed)).length > 0);
  expect(called.filter(Boolean).length).toBeLessThanOrEqual(6);
});

test("a lone outlier is no segment, but two deep bins are", () => {
  const spikes = { 0: 4, 100: -3, 300: 50, 302: 50, 500: -3, 501: -5, 999: -9 };
  expect(places(noisy(1000, (i) => spikes[i] ?? 0))).toEqual([500, 502]);
});

test("a faint jump is called once, with an interval that covers it", () => {
  const found = Array.from({ length: 100 }, (_, seed) => segment(noisy(1000, (i) => (i < 400 ? 0 : 0.06), seed)));
  const single = found.filter(({ breakpoints }) => breakpoints.length === 1);
  expect(single.length).toBeGreaterThan(92);
  expect(single.filter(({ jumpProbability }) => Math.max(...jumpProbability) < 0.5).length).toBeGreaterThan(80);
  expect(
    single.filter(({ breakpoints: [{ low, high }] }) => low <= 400 && 400 <= high).length / single.length,
  ).toBeGreaterThan(0.88);
  expect(mean(single.map(({ breakpoints: [{ low, high }] }) => high - low))).toBeLessThan(100);
});

describe("on a dense track", () => {
  const { x } = drawSignal(3000, 0.01, randomStream(5));
  const values = noisy(3000, (i) => x[i], 6, 0.5);

  test.each([
    [1e-9, 0],
    [1e9, 0],
    [-3, 1e5],
  ])("scaling by %p and shifting by %p moves no breakpoint", (scale, shift) => {
    expect(places(values.map((value) => scale * value + shift))).toEqual(places(values));
  });

  test("sensitivity orders the number of calls", () => {
    const [few, usual, many] = [0.1, 1, 4].map((sensitivity) => places(values, { sensitivity }).length);
    expect(few < usual && usual < many).toBe(true);
  });
});

test("tiny, constant and noise-free tracks", () => {
  expect(segment([]).segments).toEqual([]);
  expect(segment([7]).segments).toEqual([{ start: 0, end: 1, mean: 7 }]);
  expect(segment([2, 2, 2, 2]).estimate).toEqual(new Float64Array([2, 2, 2, 2]));
  expect(places(Array.from({ length: 90 }, (_, i) => [1, 1.001, 50][Math.floor(i / 30)]))).toEqual([30, 60]);
  expect(places([0, 0, 0, 5, 5, 5])).toEqual([3]);
  expect(segmentAll([[1], noisy(100, () => 0), [3, 3.1]]).map(({ segments }) => segments.length)).toEqual([1, 1, 1]);
  expect(() => segment([1, Number.NaN])).toThrow(/values\[1\]/);
});

describeRealData("what the sources describe", () => {
  function calls(file, column) {
    const tracks = readTracks(`${DATA}/${file}`, { column: column && [column] }, () => {});
    return new Map(segmentAll(tracks.map(({ values }) => values)).map((found, k) => [tracks[k].chrom, found]));
  }
  const starts = (found) => found.breakpoints.map(({ index }) => index);

  test("GBM29's three amplifications", () => {
    expect(starts(calls("gbm29_chr7.csv").get("7"))).toEqual(expect.arrayContaining([81, 85, 89, 96, 123, 133]));
  });

  test.each([
    ["gbm31_chr13.csv", "13", 538],
    ["gbm_g24460_chr7.csv", "7", 1190],
  ])("the single break of %s", (file, chrom, place) => {
    const { breakpoints } = calls(file).get(chrom);
    expect(breakpoints).toHaveLength(1);
    const [{ low, high }] = breakpoints;
    expect(low <= place && place <= high).toBe(true);
    expect(high - low).toBeLessThan(100);
  });

  test.each([
    ["GM05296", { 10: 1, 11: -1, 23: 1 }],
    ["GM13330", { 1: 1, 4: -1 }],
  ])("the alterations of %s, and no others", (sample, expected) => {
    const altered = [...calls("coriell.csv", sample)].flatMap(([chrom, { segments }]) =>
      segments.filter((one) => Math.abs(one.mean) > 0.3).map((one) => [chrom, Math.sign(one.mean)]),
    );
    expect(Object.fromEntries(altered)).toEqual(expected);
  });

  test.each([
    ["GM05296", "10", [53, 94]],
    ["GM05296", "11", [51, 66]],
    ["GM13330", "1", [82]],
    ["GM13330", "4", [150]],
  ])("the places of the breaks of %s on chromosome %s", (sample, chrom, described) => {
    const found = starts(calls("coriell.csv", sample).get(chrom));
    expect(described.filter((place) => !found.some((index) => Math.abs(index - place) <= 5))).toEqual([]);
  });

  test("PennCNV's deletion", () => {
    const { segments } = calls("snp_illumina_offspring_chr3.csv").get("3");
    expect(segments.filter((one) => Math.abs(one.mean) > 0.3)).toEqual([
      { start: 1424, end: 1474, mean: expect.closeTo(-0.63, 1) },
    ]);
    expect(sum(segments.map(({ start, end }) => end - start))).toBe(37768);
  });
});

describeRealData("tumours labelled by experts", () => {
  test("have at most 13.3 % of their labels wrong, and calls that are about as often right as they claim", () => {
    const script = `
      import { segmentAll } from "./dist/index.js";
      import { inside, labelErrors, labelledTumours } from "./scripts/segment-tracks.js";
      const found = labelledTumours(process.argv[1]).map((tumour) => {
        const calls = segmentAll(tumour.chains).map(({ breakpoints }) => breakpoints);
        const labels = tumour.labels.map((label) => [label.changes, inside(calls, label).map(({ probability }) => probability)]);
        return { ...labelErrors(tumour, calls), labels };
      });
      console.log(JSON.stringify(found));`;
    const tumours = JSON.parse(
      execFileSync(process.execPath, ["--input-type=module", "-e", script, `${DATA}/labelled`], {
        cwd: ROOT,
        encoding: "utf8",
      }),
    );
    const labels = tumours.flatMap((tumour) => tumour.labels);
    expect(labels).toHaveLength(590);
    expect(sum(tumours.map(({ tooMany, tooFew }) => tooMany + tooFew)) / 590).toBeLessThanOrEqual(0.133);
    const decided = labels.flatMap(([changes, claims]) =>
      changes === 0 || claims.length === 1 ? claims.map((claim) => ({ claim, changes })) : [],
    );
    const sure = decided.filter(({ claim }) => claim >= 0.99);
    expect([sure.length > 80, mean(sure.map(({ changes }) => changes)) > 0.96]).toEqual([true, true]);
    expect(Math.abs(mean(decided.map(({ claim, changes }) => claim - changes)))).toBeLessThan(0.04);
  });
});
