// Each departure from the paper's problem, against its definition.
import { eigs } from "mathjs";
import { energy, mean } from "../../src/base/vector.ts";
import { apply, createMatrix, randomStream, Workspace } from "../../src/index.ts";
import { drawInstance } from "../../src/simulation/instance.ts";
import { multiply, transpose } from "../support/algebra.ts";
import { cli, FRESH, rowsOf, succeed, write } from "../support/files.ts";

function entriesOf(H) {
  return Array.from({ length: H.rows }, (_, j) => {
    const row = new Float64Array(H.cols);
    H.row(j, row);
    return [...row];
  });
}

describe("conditioned", () => {
  const draw = (condition, rows, cols, seed = 1) =>
    entriesOf(createMatrix({ type: "conditioned", condition }, rows, cols, randomStream(seed)));

  test.each([
    [1, 7, 7],
    [100, 9, 20],
    [1000, 2, 5],
  ])("has singular values in geometric progression: condition %d, %d x %d", (condition, rows, cols) => {
    const H = draw(condition, rows, cols);
    const squares = eigs(multiply(H, transpose(H))).values.sort((a, b) => a - b);
    expect(squares.map((square) => Math.sqrt(square / squares[0]) / condition)).toEqual(
      squares.map((_, k) => expect.closeTo(condition ** (k / (rows - 1) - 1), 6)),
    );
    expect(energy(H.flat())).toBeCloseTo(cols, 9);
  });

  test("favours no entry, sign or direction", () => {
    const draws = Array.from({ length: 3000 }, (_, seed) => draw(100, 3, 5, seed).flat());
    for (let k = 0; k < 15; k++) {
      const entries = draws.map((H) => H[k]);
      expect(Math.abs(mean(entries))).toBeLessThan(0.04);
      expect(Math.abs(3 * mean(entries.map((entry) => entry ** 2)) - 1)).toBeLessThan(0.12);
    }
    // At this condition an entry is nearly sqrt(5) u v, for entries of unit vectors in 3 and 5 dimensions.
    expect(mean(draws.flat().map((entry) => entry ** 4)) / (25 * (3 / 15) * (3 / 35))).toBeCloseTo(1, 1);
  });
});

test("a mean is in deviations of an entry, and is added to the same draws", () => {
  const [plain, shifted] = [0, 2].map((mean) =>
    entriesOf(createMatrix({ type: "gaussian", mean }, 40, 90, randomStream(1))).flat(),
  );
  const expected = plain.map((entry) => (entry + 2 / Math.sqrt(40)) / Math.sqrt(5));
  expect(shifted).toEqual(expected.map((entry) => expect.closeTo(entry, 3)));
  expect(energy(shifted) / 90).toBeCloseTo(1, 1);
});

const signal = { type: "gaussian", sigma0: 2, jumps: "exact" };
const BASE = { seed: 1, n: 4000, m: 2000, kOverM: 0.05, signal, matrix: { type: "dct" }, noiseVariance: 0, trial: 1 };
const drawn = (changes) => drawInstance({ ...BASE, ...changes }, new Workspace());
const less = (a, b) => a.map((value, i) => value - b[i]);
const clean = drawn({});
const deviation = Math.sqrt(energy(clean.y) / 2000);

test("texture is white, in units of sigma0, on the same levels, and K still counts the jumps", () => {
  const { trueSignal, jumps, H, y } = drawn({ signal: { ...signal, texture: 0.05 } });
  const texture = less(trueSignal, clean.trueSignal);
  expect(Math.sqrt(energy(texture) / 4000) / 0.1).toBeCloseTo(1, 1);
  expect(energy(less(texture.subarray(1), texture)) / energy(texture) / 2).toBeCloseTo(1, 1);
  expect([jumps, y]).toEqual([100, apply(H, trueSignal)]);
});

test("snrDb sets each trial's noise, which its solver is told", () => {
  const { y, model } = drawn({ snrDb: 25, noiseVariance: 7 });
  expect(10 * Math.log10(deviation ** 2 / model.noiseVariance)).toBeCloseTo(25, 9);
  expect(energy(less(y, clean.y)) / 2000 / model.noiseVariance).toBeCloseTo(1, 1);
});

test.each([1, 3, 8])("quantise gives the nearest of 2^%d levels across 8 deviations", (bits) => {
  const { y, model } = drawn({ channel: { type: "quantise", bits } });
  const levels = Array.from({ length: 2 ** bits }, (_, k) => deviation * (-4 + (8 * (k + 0.5)) / 2 ** bits));
  const nearest = (value) => levels.reduce((a, b) => (Math.abs(b - value) < Math.abs(a - value) ? b : a));
  expect(energy(less(y, clean.y.map(nearest)))).toBeLessThan(1e-18);
  expect(model.noiseVariance).toBeCloseTo(energy(less(y, clean.y)) / 2000, 9);
});

test("outliers hit their share, by their size, and their variance adds to that of the noise", () => {
  const errorsOf = (share) => less(drawn({ channel: { type: "outliers", share, size: 3 } }).y, clean.y);
  const [few, more] = [0.02, 0.05].map(errorsOf);
  expect([...few.filter(Boolean).map(Math.abs)]).toEqual(Array(40).fill(expect.closeTo(3 * deviation, 9)));
  expect([more.filter(Boolean).length, few.every((error, j) => !error || error === more[j])]).toEqual([100, true]);
  const { model } = drawn({ channel: { type: "outliers", share: 0.02, size: 0.01 }, noiseVariance: 1e-3 });
  expect(model.noiseVariance).toBeCloseTo(1e-3 + 0.02 * (0.01 * deviation) ** 2, 6);
});

write("small.yaml", "n: 100\ntrials: 3\nsolvers: [chainamp]\ncases: [{ kOverM: 0.1, mOverN: 0.5 }]");
const NMSE = "nmse --config small.yaml --no-plots --overwrite --out out";

test.each([
  ["snrDb=30", "SNR 30 dB"],
  ["channel=quantise", "channel quantise bits=8"],
  ["signal.texture=0.05", "texture 0.05"],
  ["matrix.type=gaussian --set matrix.mean=1", "matrix gaussian mean=1"],
])("%s spoils a recovery, and the caption says so", (setting, words) => {
  expect(succeed(`${NMSE} --set ${setting}`).stdout).toMatch(words);
  expect(rowsOf("out/iterations.csv")[0].final_nmse_db).toBeGreaterThan(-60);
});

test("a search that mismatch defeats says why, and noiseVariance is refused beside snrDb", () => {
  const line = "pt --solvers chainamp --set n=64 --set mOverN=0.5 --trials 10 --no-plots";
  expect(succeed(`${line} --set signal.texture=0.1`).stderr).toMatch("the texture keeps the error near");
  expect(cli(`${line} --set snrDb=9 --set noiseVariance=1`).stderr).toMatch("snrDb takes its place");
});

describe("a plug-in's signal and channel", () => {
  const plugin = (create, apply = "y.map((value) => gain * value)") =>
    write(
      "world.mjs",
      `export const signals = { pulses: { defaults: { height: 1 }, create: ({ n, sigma0, breakpoints }, { height }, random) => ${create} } };
      export const channels = { gain: { defaults: { gain: 1 }, apply: (y, { gain }) => ${apply} } };`,
    );
  const PULSES =
    "Array.from({ length: n }, (_, i) => height * sigma0 * (breakpoints.filter((at) => at <= i).length % 2))";
  const line =
    "nmse --config small.yaml --no-plots --out world --plugin world.mjs --set signal=pulses --set channel=gain";

  test("are drawn and applied, are exported, and share no trials once edited", () => {
    plugin(PULSES);
    expect(succeed(`${line} --set channel.gain=1.1`).stdout).toMatch("signals of type pulses, channel gain gain=1.1");
    // x is recovered, a tenth too large.
    expect(rowsOf("world/trials.csv").map(({ nmse_db }) => Math.round(nmse_db))).toEqual([-20, -20, -20]);
    expect(cli("export world --row 1").stderr).toMatch(/needs pulses and gain from a plug-in/);
    expect(succeed("export world --row 1 --figures svg --plugin world.mjs").stderr).toBe("");
    plugin(PULSES, "y.map((value) => value / gain)");
    expect(succeed(`${line} --set channel.gain=1.1`, FRESH).stderr).not.toMatch("reused");
  });

  test.each([
    ["[1, 2]", undefined, /signal "pulses": its x has 2 entries, where it needs 100/],
    ["new Float64Array(n)", undefined, /x does not jump at its breakpoint \d+/],
    [`({ x: ${PULSES}, breakpoints: [] })`, undefined, /it has 0 breakpoints, where K\/M asks for/],
    [PULSES, "y.map(() => NaN)", /channel "gain": y\[0\] is NaN/],
  ])("are refused by name if they give %s and %s", (create, apply, message) => {
    plugin(create, apply);
    expect(cli(`${line} --overwrite`)).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
  });
});
