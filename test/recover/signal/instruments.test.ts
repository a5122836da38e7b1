// Simulated instruments that are not exact, through the real command and the library.
import { readFileSync } from "node:fs";
import { drawImperfect } from "../../../scripts/audit-instruments.js";
import { drawProblem } from "../../../scripts/audit-problems.js";
import { decibels, energy, mean, sum, variation } from "../../../src/base/vector.ts";
import { apply, callJumps, drawSignal, randomStream, recover } from "../../../src/index.ts";
import { convolution } from "../../../src/operators/convolution.ts";
import { withoutSeams } from "../../../src/recover/signal/seams.ts";
import { cli, ROOT, rowsOf, succeed, text, write } from "../../support/files.ts";

const errorOf = (estimate, x) => decibels(energy(x.map((value, i) => value - estimate[i])) / variation(x));

describe("the command", () => {
  const K = "--kernel k.csv --edge nearest --measurements";
  const M = "--matrix H.csv --measurements y.csv";
  let runs = 0;

  function run(name, line) {
    const [folder, out] = [`${ROOT}/test/fixtures/instruments/${name}`, `run-${runs++}`];
    const flags = line.split(" ").map((word) => (word.includes(".") ? `${folder}/${word}` : word));
    const { status, stderr } = cli(["recover", "--no-plots", "--out", out, ...flags]);
    if (status === 2) return { status, stderr };
    const x = readFileSync(`${folder}/truth.csv`, "utf8").trim().split("\n").map(Number);
    const estimate = rowsOf(out, "estimate.csv").map((row) => row.estimate);
    const unused = rowsOf(out, "fit.csv").filter(({ used }) => !used).length;
    return { ...rowsOf(out, "summary.csv")[0], status, stderr, unused, error: errorOf(estimate, x) };
  }

  test.each([
    ["hdf5_packed", `${K} run.nc:y`, -35, /scale_factor/],
    ["octave_closure", `${K} run.txt:y`, -35, /^/],
    ["hdf5_names", `${K} run.h5:run-4/y`, -35, /^/],
    ["hdf5_names", `${K} run.h5:4.1/y`, -35, /^/],
    ["sigma_counts", `${K} y.csv --sigma sigma.csv`, -30, /^/],
    ["sigma_counts_trusted", `${K} y.csv --sigma sigma.csv`, -30, /^/],
    ["sigma_offset", `${M} --sigma sigma.csv`, -35, /an offset of 6\.\d+/],
    ["integral_start", M, -35, /an offset of 67\.\d+/],
    ["edge_default", "--kernel k.csv --measurements y.csv", -30, /go on beyond its ends/],
    ["edge_default_level", "--kernel k.csv --measurements y.csv", -30, /go on beyond its ends/],
    ["causal_kernel", `${K} y.csv --origin causal`, -35, /^(?![\s\S]*warning)/],
    ["causal_kernel", `${K} y.csv --origin 0`, -35, /^/],
    ["kernel_width", `${K} y.csv`, -35, /the kernel fits best 11 % wider/],
    ["quantised_plateau", `${K} y.csv`, -35, /^/],
  ])("%s: %s is trusted, with every row", (name, line, bound, note) => {
    const found = run(name, line);
    expect(found).toMatchObject({ verdict: "trusted", unused: 0, stderr: expect.stringMatching(note) });
    expect(found.error).toBeLessThan(bound);
  });

  test.each(["filtered_noise", "filtered_noise_trusted"])("%s is not taken for jumps", (name) => {
    const { jumps, error, filtered_noise: size } = run(name, `${K} y.csv`);
    expect([jumps < 20, error < -15, size > 0]).toEqual([true, true, true]);
  });

  test.each([
    ["hdf5_lzf", "--matrix run.h5:H --measurements run.h5:y", /H is stored with the LZF filter/],
    ["hdf5_virtual", `${K} run.h5:y`, /y is a virtual dataset/],
    ["causal_kernel", `${K} y.csv --origin 99`, /the origin is 99, but the kernel's taps run from 0 to/],
    ["sigma_offset", `${M} --origin 1`, /origin applies to a kernel/],
    ["kernel_width", `${K} y.csv --levels 3`, /levels/],
    [
      "kernel_width",
      "--kernel k.csv --measurements y.csv --edge open --solver efla",
      /efla knows nothing of open ends/,
    ],
  ])("%s: %s is refused", (name, line, cause) => {
    expect(run(name, line)).toEqual({ status: 2, stderr: expect.stringMatching(cause) });
  });

  test("a kernel that is not centred is refused without its origin", () => {
    expect(run("causal_kernel", `${K} y.csv`)).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/--origin causal/),
    });
  });

  test("zero counts are data", () => {
    expect(run("zero_counts", `${K} y.csv`)).toMatchObject({ status: 0, unused: 0, noise_growth: expect.any(Number) });
  });

  test("sigma may be missing where y is", () => {
    expect(run("sigma_missing", `${K} y.csv --sigma sigma.csv`)).toMatchObject({ verdict: "trusted", unused: 3 });
  });

  test("a stated edge is obeyed", () => {
    expect(run("edge_default_level", "--kernel k.csv --measurements y.csv --edge zero").edge).toBe("zero");
  });
});

const gaussian = (width, half = Math.ceil(4 * width)) => {
  const taps = Float64Array.from({ length: 2 * half + 1 }, (_, t) => Math.exp(-(((t - half) / width) ** 2) / 2));
  return taps.map((tap) => tap / (Math.sqrt(2 * Math.PI) * width));
};
const blur = (x, taps, edge = "zero") => apply(convolution(taps, x.length, edge), x);
const noisy = (y, size, random = randomStream(1)) => y.map((value) => value + size * random.normal());
const STEPS = new Float64Array(160).fill(1).fill(3, 30, 70).fill(2, 70, 120);
const kernel = gaussian(2);

describe("a log with its own depths", () => {
  const y = noisy(blur(STEPS, kernel, "nearest"), 0.02);
  const rows = (step) => Array.from(y, (value, j) => [500 + step(j), value, 0.02, kernel[j] ?? ""]);
  const line = (file) =>
    `recover --kernel ${file}:psf --sigma ${file}:error --measurements ${file} --overwrite --out log`;
  const table = (step) => write("log.csv", ["depth (m),gamma,error,psf", ...rows(step)].join("\n"));

  test("has its jumps and segments on that axis, and in the figure", () => {
    succeed(`${line(table((j) => j / 4))} --figures svg`);
    const [jumps, segments] = ["jumps.csv", "segments.csv"].map((file) => rowsOf("log", file));
    expect(jumps.map(({ signal, position, index }) => [signal, position, index])).toEqual([
      ["gamma", 507.5, 31],
      ["gamma", 517.5, 71],
      ["gamma", 530, 121],
    ]);
    expect(segments.flatMap(({ start, end }) => [start, end])).toEqual([
      500, 507.25, 507.5, 517.25, 517.5, 529.75, 530, 539.75,
    ]);
    for (const [k, level] of [1, 3, 2, 1].entries()) expect(segments[k].level).toBeCloseTo(level, 1);
    expect(jumps[0].size).toBeCloseTo(2, 1);
    expect(rowsOf("log", "estimate.csv")[4].position).toBe(501);
    expect(text("log", "estimate.svg")).toMatch("depth (m)");
  });

  test("gives a row with no depth the one between its neighbours", () => {
    succeed(`${line(table((j) => (j === 30 ? Number.NaN : j / 4)))} --no-plots`);
    expect(rowsOf("log", "jumps.csv").map(({ position }) => position)).toEqual([507.5, 517.5, 530]);
  });

  test("is refused if it is uneven, or if the kernel has another step in a unit of its own", () => {
    expect(() => succeed(`${line(table((j) => j / 4 + (j > 50 ? 0.125 : 0)))} --dry-run`)).toThrow(
      /evenly spaced rows, and "depth \(m\)" goes from 512.5 to 512.875/,
    );
    const psf = write("psf.csv", ["lag,tap", ...Array.from(kernel, (tap, t) => [t / 10, tap])].join("\n"));
    expect(() => succeed(`recover --kernel ${psf} --measurements ${table((j) => j / 4)}:gamma --dry-run`)).toThrow(
      /steps by 0.1, and y's "depth \(m\)" by 0.25/,
    );
  });
});

test("about 95 % of the intervals hold the true place and level, and a false jump is rare", () => {
  const [places, levels, widths] = [[], [], []];
  for (let seed = 0; seed < 12; seed++) {
    const { jumps, segments } = callJumps(
      recover({ kernel, edge: "nearest" }, noisy(blur(STEPS, kernel, "nearest"), 0.2, randomStream(seed))),
    );
    if (jumps.length !== 3) continue;
    for (const [k, at] of [30, 70, 120].entries())
      places.push(Number(jumps[k].index.low <= at && at <= jumps[k].index.high));
    for (const [k, level] of [1, 3, 2, 1].entries()) {
      levels.push(Number(segments[k].level.low <= level && level <= segments[k].level.high));
      widths.push(segments[k].level.high - segments[k].level.low);
    }
  }
  expect(places.length).toBeGreaterThanOrEqual(3 * 10);
  expect(Math.min(mean(places), mean(levels))).toBeGreaterThan(0.88);
  // Forty values of this noise fix a level to within 0.06.
  expect(mean(widths)).toBeLessThan(0.2);
});

test("a cluster of probability is as many jumps as it sums to", () => {
  const jumpProbability = Float64Array.of(0, 0.01, 0.3, 0.6, 0.09, 0, 0.2, 0, 1, 1, 0);
  const { jumps } = callJumps({ jumpProbability, estimate: jumpProbability, std: jumpProbability });
  expect(jumps.map(({ index }) => index)).toEqual([
    { low: 2, value: 3, high: 4 },
    { low: 8, value: 8, high: 8 },
    { low: 9, value: 9, high: 9 },
  ]);
});

describe("what is learnt is in the user's units", () => {
  const clean = blur(STEPS, kernel).map((value) => 100 * value);
  const learnt = (y) => recover({ kernel }, y).instrument;

  test("nothing, of an exact instrument", () => {
    expect(learnt(noisy(clean, 1))).toEqual({ edge: "zero" });
  });

  test("an offset and a drift", () => {
    const { offset, drift } = learnt(
      noisy(clean, 1).map((value, j) => value + 70 + 10 * Math.cos((Math.PI * j) / 160)),
    );
    expect(Math.abs(offset - 70)).toBeLessThan(4);
    expect(Math.abs(drift - 10 / Math.SQRT2)).toBeLessThan(1.5);
  });

  test("filtered noise", () => {
    const rough = blur(noisy(STEPS, 0.05, randomStream(2)), kernel).map((value) => 100 * value);
    expect(Math.abs(learnt(noisy(rough, 0.1)).filteredNoise - 5)).toBeLessThan(1);
  });

  test("jumps between samples", () => {
    const x = STEPS.with(30, 2).with(70, 2.25);
    const { instrument, estimate } = recover({ kernel }, noisy(blur(x, kernel), 0.005));
    expect([instrument.betweenSamples, errorOf(estimate, x) < -45]).toEqual([true, true]);
  });
});

test("a y without noise has an offset only if x's first entry could not be so large", () => {
  const x = STEPS.slice(0, 80);
  const sums = Array.from(x, (_, j) => x.map((_value, i) => Number(i <= j)));
  const startingAt = (start) =>
    recover(
      sums,
      sums.map((_, j) => start + sum(x.subarray(0, j + 1))),
    );
  expect(startingAt(4)).toMatchObject({ instrument: {}, estimate: { 0: expect.closeTo(5, 4) } });
  expect(startingAt(67)).toMatchObject({
    instrument: { offset: expect.closeTo(67, 2) },
    estimate: { 0: expect.closeTo(1, 2) },
  });
});

test("against open ends, the majority decides on an offset", () => {
  const { H, x, y } = drawImperfect(randomStream(12002, { problem: 44 }));
  const { estimate, checks } = recover(H, y);
  expect([checks, errorOf(estimate, x) < -20]).toEqual([["rival offset"], true]);
});

test("steps seven entries apart are still told from filtered noise", () => {
  const random = randomStream(2);
  const x = new Float64Array(140);
  for (let at = 0; at < 140; at += 7) x.fill((at % 2) + 0.5 * random.uniform(), at);
  const y = noisy(blur(noisy(x, 0.03, random), gaussian(1.3)), 0.001, random);
  const { jumpProbability, instrument } = recover({ kernel: gaussian(1.3) }, y);
  expect(sum(jumpProbability)).toBeLessThan(2 * 19);
  expect(instrument.filteredNoise).toBeCloseTo(0.03, 1);
});

test("a kernel may be longer than y", () => {
  const [x, wide] = [STEPS.slice(10, 50), gaussian(3, 30)];
  const { estimate, notes } = recover({ kernel: wide }, noisy(blur(x, wide), 0.003));
  expect(errorOf(estimate, x)).toBeLessThan(-35);
  expect(notes.join()).toMatch(/61 taps, and y only 40/);
});

test("a rounded y is clipped where the rest shows a ceiling, and not on a quiet plateau", () => {
  const y = noisy(
    blur(
      STEPS.map((value) => 100 * value),
      gaussian(4),
      "nearest",
    ),
    0.15,
  ).map(Math.round);
  const dropped = (ceiling) =>
    recover(
      { kernel: gaussian(4), edge: "nearest" },
      y.map((value) => Math.min(value, ceiling)),
    ).dropped;
  expect(dropped(300)).toEqual([]);
  expect(dropped(255).length).toBeGreaterThan(30);
});

// The chain's path turns on last bits, which differ between versions of Node, so the bounds allow for its spread over seeds.
test("two levels, once declared, read a bar code that is otherwise lost", () => {
  const errors = [1, 2, 3].map((seed) => {
    const random = randomStream(seed);
    const bars = Array.from({ length: 22 }, (_, k) => Array(3 + 3 * Math.floor(3 * random.uniform())).fill(k % 2));
    const x = Float64Array.from([...Array(12).fill(0), ...bars.flat(), ...Array(12).fill(0)]);
    const y = noisy(blur(x, gaussian(3)), 0.03, random);
    const [free, declared] = [undefined, 2].map((levels) => recover({ kernel: gaussian(3) }, y, { levels }));
    expect(Math.hypot(declared.levels[0], declared.levels[1] - 1)).toBeLessThan(0.2);
    return errorOf(declared.estimate, x) - errorOf(free.estimate, x);
  });
  expect(mean(errors)).toBeLessThan(-2);
});

describe("a long record", () => {
  const random = randomStream(3);
  const scene = drawSignal(2080, 0.015, random, { jumps: "exact" }).x.map((value) => value + 5);
  const x = scene.slice(40, -40);

  test("has its kernel's width and open ends learnt, and no step at any seam", () => {
    const { estimate, std, instrument, verdict } = recover(
      { kernel },
      noisy(blur(scene, gaussian(2.3)).slice(40, -40), 0.02),
    );
    expect({ verdict, ...instrument }).toEqual({
      verdict: "trusted",
      edge: "open",
      kernelWidth: expect.closeTo(1.15, 1),
    });
    expect(errorOf(estimate, x)).toBeLessThan(-40);
    for (let seam = 384; seam < 2000; seam += 384)
      expect(Math.abs(estimate[seam] - estimate[seam - 1] - x[seam] + x[seam - 1])).toBeLessThan(0.1 * std[seam]);
  });

  test("has its dark level learnt from its ends, with the doubt that leaves", () => {
    const { estimate, std, instrument } = recover(
      { kernel },
      noisy(blur(x, kernel), 0.02).map((value) => value + 3),
    );
    expect(instrument).toEqual({ edge: "zero", offset: expect.closeTo(3, 1) });
    expect(mean(x.map((value, i) => Number(Math.abs(value - estimate[i]) <= 3 * std[i])))).toBeGreaterThan(0.95);
  });

  test("gives a segment that two tiles share the mean of their levels", () => {
    const estimate = new Float64Array(100).fill(9).fill(0, 20, 50).fill(0.04, 50, 60);
    const joined = withoutSeams(estimate, new Float64Array(100).fill(0.01), new Map([[50, 0.04]]), 50);
    expect([joined[0], joined[20], joined[59], joined[99]]).toEqual(
      [9, 0.01, 0.01, 9].map((value) => expect.closeTo(value, 4)),
    );
  });
});

test.each([
  ["rows that add up no light give no counts, which would explain all of a smooth x", 3005, 27, -20],
  ["an exact fit by few jumps is taken over filtered noise that stands in for spikes", 3001, 367, -100],
  ["a run that is unsure of x does not vouch for its drift", 200, 261, -30],
  ["a trapped chain is left out of the answer", 207, 87, -60],
  ["an exact fit that is unsure of x does not hide clipping", 200, 369, -60],
  ["an offset that only most samples need is left in", 12001, 257, -17],
  ["drift is left in a smooth x", 200, 492, -25],
  ["filtered noise is left in an x that jumps at most entries", 12005, 575, -40],
])("%s", (_name, seed, problem, bound) => {
  const { H, x, y } = drawProblem(randomStream(seed, { problem }));
  expect(errorOf(recover(H, y).estimate, x)).toBeLessThan(bound);
});
