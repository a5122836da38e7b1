// Images in nmse, pt and runtime, through the real command.
import { decode, encode } from "fast-png";
import { drawImage, randomStream, run } from "../../src/index.ts";
import { at, cli, rowsOf, succeed, text, write } from "../support/files.ts";
import { NUMPY, OCTAVE, runPython, testWith } from "../support/needs.ts";
import { tables } from "../support/runs.ts";

write(
  "small.yaml",
  `shape: [20, 24]
signal: { type: cells, cells: 20 }
matrix: dct
cases: [{ mOverN: 0.45 }]
sweep: { oversample: [1, 4] }
solvers: [tv-cp, ssamp-em]
maxIterations: 300
trials: 2`,
);
const SMALL = "nmse --config small.yaml";

describe("nmse", () => {
  const { stdout } = succeed(`${SMALL} --figures svg --out whole`);

  test("reaches the target only where the edges follow pixels, and gives the final errors", () => {
    expect(rowsOf("whole/iterations.csv").map(({ oversample, reached }) => [oversample, reached])).toEqual([
      [1, 2],
      [1, 2],
      [4, 0],
      [4, 0],
    ]);
    expect(stdout).toMatch(/Final NMSE in dB; 20 x 24, simulated images of 20 cells/);
  });

  test("draws the truth, each estimate and its error on one grey scale, and marks our extension", () => {
    const svg = text("whole/images.svg");
    const greys = [...svg.matchAll(/base64,([^"]+)"/g)].map(([, data]) => decode(Buffer.from(data, "base64")));
    expect(greys).toHaveLength(10);
    const [truth, estimate, error] = greys;
    expect(truth.width / truth.height).toBe(24 / 20);
    expect(new Set(truth.data).size).toBeLessThanOrEqual(20);
    expect(truth.data.every((grey, i) => Math.abs(grey - estimate.data[i]) <= 1)).toBe(true);
    expect([error, greys[7]].map(({ data }) => data.some((grey) => grey > 10))).toEqual([false, true]);
    expect(svg).toMatch(/ssamp-em \*/);
    expect(svg).not.toMatch(/tv-cp \*/);
  });

  test("is the same from shards, and resumes", () => {
    for (const shard of [1, 2]) succeed(`${SMALL} --shard ${shard}/2 --out part${shard}`);
    succeed("merge part1 part2 --no-plots --out merged");
    expect(tables("merged")).toEqual(tables("whole"));
    expect(succeed(`${SMALL} --trials 3 --no-plots --out merged`).stderr).toMatch(/reused 8 finished trials/);
  });

  testWith(NUMPY)("exports a trial with its shape", () => {
    succeed("export whole --row 5 --figures svg --out trial");
    const script = `import numpy as np; z = np.load("trial.npz"); x = z["x"]
print(*z["shape"], np.std(z["y"] - z["H"] @ x) < 2e-5, round(10 * np.log10(np.sum((z["estimate"] - x)**2) / (x @ x)), 1))`;
    const found = runPython(script, at("trial"));
    expect(found.trim()).toBe(`20.0 24.0 True ${rowsOf("whole/trials.csv")[4].nmse_db.toFixed(1)}`);
    expect(text("trial/trial.svg").match(/<image/g)).toHaveLength(3);
  });

  test("is compared at each fineness apart", () => {
    succeed("compare whole --against tv-cp --figures svg --out pairs");
    const errors = rowsOf("pairs/comparison.csv").filter(
      (row) => row.solver === "tv-cp" && row.measure === "final_nmse_db",
    );
    expect(errors.map(({ oversample, value }) => [oversample, value < -40])).toEqual([
      [1, true],
      [4, false],
    ]);
  });
});

testWith(NUMPY, OCTAVE)("plug-ins are told the shape, and may answer with a matrix", () => {
  write("in_python.py", "def solve(H, y, report, shape):\n    return (H.T @ y).reshape(shape)\n");
  write(
    "in_octave.m",
    "function d = in_octave(H, y, report, o)\nd = struct(); if nargin == 0, return; end\nreport(reshape(H' * y, fliplr(o.shape))');\nend\n",
  );
  write(
    "mine.mjs",
    "export const solvers = { mine: { start: ({ H, y, shape }) => ({ estimate: shape.join() === '20,24' && H.adjoint(y), step() {} }) } };",
  );
  const plugins = "--plugin in_python.py --plugin in_octave.m --plugin mine.mjs --solvers in_python,in_octave,mine";
  succeed(`${SMALL} ${plugins} --trials 1 --set cases=[{mOverN:\t1}] --set sweep={} --no-plots --out plugged`);
  expect(rowsOf("plugged/trials.csv").map(({ success }) => success)).toEqual([1, 1, 1]);
});

test("a picture sets the shape, may be the finer scene, and shares no trials once it is edited", () => {
  const picture = (seed) => {
    const { x } = drawImage([16, 24], randomStream(seed), { type: "cells", cells: 3 });
    write(
      "mine.png",
      encode({ height: 16, width: 24, channels: 1, data: Uint8Array.from(x, (value) => 128 + 30 * value) }),
    );
  };
  const line = (more = "") =>
    `nmse --config phantom.yaml --set signal={type:\tfile,path:\tmine.png${more}} --set sweep={} --set cases=[{mOverN:\t0.5}] --solvers tv-cp --no-plots`;
  picture(1);
  expect(succeed(`${line()} --out picture`).stderr).toMatch(/mine.png is 16 x 24, which sets shape/);
  expect(rowsOf("picture/trials.csv")[0]).toMatchObject({ n: 384, success: 1 });
  picture(2);
  expect(succeed(`${line()} --reuse picture --out edited`).stderr).not.toMatch(/reused/);
  succeed(`${line(",oversample:\t2")} --out halved`);
  expect(rowsOf("halved/trials.csv")[0].n).toBe(96);
  expect(cli(line(",oversample:\t3")).stderr).toMatch(/oversample: 3 does not divide/);
});

test("pt finds the number of radial lines on whose two sides nmse fails and succeeds", () => {
  write("star.yaml", "shape: [32, 32]\nmatrix: kspace\nsolvers: [tv-cp]\ntrials: 10");
  const lines = Number(
    /tv-cp on kspace succeeds with (\d+) lines/.exec(succeed("pt --config star.yaml --no-plots --out star").stderr)[1],
  );
  const outcomes = [lines - 1, lines].map((count) => {
    succeed(
      `nmse --config star.yaml --trials 1 --set matrix={type:\tkspace,lines:\t${count}} --no-plots --out lines${count}`,
    );
    return rowsOf(`lines${count}/trials.csv`)[0];
  });
  expect(outcomes.map(({ success }) => success)).toEqual([0, 1]);
  const [{ m_over_n: least }] = rowsOf("star/least.csv");
  expect(outcomes.map(({ m, m_over_n }) => [m / 1024 < least, Math.round(1024 * m_over_n) === m])).toEqual([
    [true, true],
    [false, true],
  ]);
});

test("a shape with no config brings solvers for images, without the paper's options", () => {
  const solversOf = (flags) =>
    JSON.parse(succeed(`nmse --set shape=[16,16] --dry-run --json${flags}`).stdout).config.solvers;
  expect(solversOf("").map(({ name }) => name)).toEqual(["tv-cp", "tv-reweighted", "steertv"]);
  expect(solversOf(" --solvers tv-cp")).toEqual([{ name: "tv-cp" }]);
});

test("runtime takes several shapes", () => {
  write(
    "timed.yaml",
    "shape: [[16, 16], [16, 32]]\nmatrix: radon\ncases: [{ mOverN: 0.9 }]\nsolvers: [tv-cp]\ntrials: 2",
  );
  const { stdout, stderr } = succeed("runtime --config timed.yaml --figures svg --out timed");
  expect(rowsOf("timed/runtime.csv").map(({ n, reached }) => [n, reached])).toEqual([
    [256, 2],
    [512, 2],
  ]);
  expect(stdout).toMatch(/16 x 16, 16 x 32, simulated Shepp-Logan phantom/);
  expect(stderr).toMatch(/M\/N = 0.9 is \d+ views/);
});

test.each([
  [{ shape: [4096, 4096] }, /shape: an image may have 4,194,304 pixels/],
  [{ shape: [1024, 1024], matrix: "bernoulli" }, /shape: the bytes needed/],
  [{ shape: [1024, 1024], matrix: "gaussian" }, /a lazy .* set maxIterations to \d+ or less/],
  [{ shape: [1024, 1024], matrix: { type: "radon", views: 900 } }, /shape: the bytes needed/],
  [{ shape: [1024, 1024], signal: { type: "phantom", oversample: 8 } }, /pixels of the finer scene/],
  [{ shape: [128] }, /shape: its length must be at least 2/],
  [{ n: 100 }, /no shape has 100 pixels/],
  [{ shape: undefined, signal: "phantom" }, /phantom is for images/],
  [{ shape: undefined, matrix: "radon" }, /radon measures an image/],
  [{ signal: "gaussian" }, /gaussian has one dimension/],
  [{ signal: { type: "phantm" } }, /did you mean "?phantom/],
  [{ cases: [{ kOverM: 0.1, mOverN: 0.5 }] }, /an image has its own K/],
  [{ solvers: ["chainamp"] }, /chainamp cannot take a signal of 2 dimensions/],
  [{ solvers: ["pottsvamp"], matrix: "kspace" }, /pottsvamp needs a matrix that mixes/],
  [{ matrix: { type: "radon", views: 4 }, cases: [{ mOverN: 0.1 }, { mOverN: 0.2 }] }, /4 views set M/],
])("%j is refused before any work", async (keys, message) => {
  const config = { command: "nmse", shape: [16, 16], matrix: "dct", solvers: ["tv-cp"], ...keys };
  await expect(run(config, { dryRun: true })).rejects.toThrow(message);
});
