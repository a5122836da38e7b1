// Simulated problems and files, as people bring them to the real command. The files each hold good.x.npy, measured in another format.

import { decibels, energy, variation } from "../../../src/base/vector.ts";
import { readColumn, readMatrix } from "../../../src/io/arrays/index.ts";
import { cli, ROOT, rowsOf, text, write } from "../../support/files.ts";
import { recoveryProblem } from "../../support/recovery-problems.ts";

const file = (name) => `${ROOT}/test/fixtures/recover/${name}`;
const vectorIn = (name) => readColumn(file(name), {}, () => {}).real;
const STEPS = vectorIn("good.x.npy");
const { rows, cols, values } = readMatrix(file("good.H.npy"), {}, () => {});
const GAUSSIAN = Array.from({ length: rows }, (_, j) => values.subarray(j * cols, (j + 1) * cols));
let runs = 0;

function recoverWith(x, ...flags) {
  const out = `run-${runs++}`;
  const { status, stderr } = cli(["recover", "--no-plots", "--out", out, ...flags]);
  if (status === 2) return { status, stderr };
  const estimate = rowsOf(out, "estimate.csv");
  const error = decibels(energy(x.map((value, i) => value - estimate[i].estimate)) / variation(x));
  const summary = rowsOf(out, "summary.csv");
  return { status, stderr, out, estimate, error, summary, verdict: summary[0].verdict };
}
function problem(name, ...flags) {
  const { H, x, y, sigma } = recoveryProblem(name, STEPS, GAUSSIAN);
  if (sigma) flags.push("--sigma", write("sigma.csv", sigma.join("\n")));
  return recoverWith(
    x,
    "--matrix",
    write("H.csv", H.join("\n")),
    "--measurements",
    write("y.csv", y.join("\n")),
    ...flags,
  );
}
const files = (H, y, ...flags) => recoverWith(STEPS, "--matrix", file(H), "--measurements", file(y), ...flags);

test.each(["good", "four-times", "hadamard01", "running-sum", "exact-correlated"])(
  "%s is exact, and trusted",
  (name) => {
    const { verdict, error } = problem(name);
    expect(verdict).toBe("trusted");
    expect(error).toBeLessThan(-100);
  },
);

test.each([
  ["hadamard", [], -100],
  ["hadamard", ["--solver", "efla"], -45],
  ["blur", [], -25],
  ["blur", ["--solver", "tv-cp"], -20],
  ["uneven", [], -50],
])("%s %j is good, and not called a failure", (name, flags, bound) => {
  const { status, error } = problem(name, ...flags);
  expect(status).toBe(0);
  expect(error).toBeLessThan(bound);
});

test.each([
  ["dark-offset", "trusted", /constant added to y cannot be told from the level of x/],
  ["stuck", "uncertain", /y is constant, and was taken as an offset/],
  ["two-rows", "failed", /too few measurements/],
  ["clipped", "uncertain", /y looks clipped/],
  ["unrelated", "failed", /H explains none of y/],
  ["ramp", "uncertain", /x is not piecewise constant/],
  ["flat", "trusted", /no jumps found/],
  ["subsample", "uncertain", /60 columns of the matrix measure nothing/],
])("%s is %s, and says why", (name, verdict, cause) => {
  const found = problem(name);
  expect([found.verdict, found.status]).toEqual([verdict, Number(verdict === "failed")]);
  expect(found.stderr).toMatch(cause);
});

test("clipped values are left out", () => {
  expect(problem("clipped").error).toBeLessThan(-40);
});

test("an outlier is named and left out", () => {
  const { stderr, error, out } = problem("outlier");
  expect(stderr).toMatch("left out row 8 as an outlier");
  expect(error).toBeLessThan(-55);
  expect(rowsOf(out, "fit.csv").filter(({ used }) => !used)).toMatchObject([{ row: 8 }]);
});

test.each([
  ["pandas.H.csv", "pandas.y.csv"],
  ["run.npz:A", "run.npz:b"],
  ["sparse.npz", "good.y.npy"],
  ["struct.mat:data.A", "struct.mat:data.b"],
  ["octave.mat:A", "octave.mat:b"],
  ["octave.bin:A", "octave.bin:b"],
  ["octave.h5", "good.y.npy"],
  ["unsigned.mtx", "unsigned.y.npy"],
  ["complex.H.npy", "complex.y.npy"],
  ["complex.H.txt", "complex.y.txt"],
  ["good.H.npy", "timed.y.csv"],
  ["wavelength.H.csv", "good.y.npy"],
])("reads %s and %s", (H, y) => {
  expect(files(H, y).error).toBeLessThan(-100);
});

test.each(["nan.y.npy", "blank.y.csv"])("the missing values of %s are left out, with a note", (y) => {
  const { error, stderr } = files("good.H.npy", y);
  expect(error).toBeLessThan(-100);
  expect(stderr).toMatch("left out rows 4, 18, where y is missing");
});

test.each([
  ["stack.mat:masks", "stack.mat:b", /3-D, 50 x 10 x 12; .* reshape it to 50 x 120/],
  ["kernel.npy", "kernel.y.npy", /give it as --kernel/],
])("%s is refused, with the cure", (H, y, cure) => {
  expect(files(H, y)).toEqual({ status: 2, stderr: expect.stringMatching(cure) });
});

test("--kernel undoes a convolution, and states its edge rule", () => {
  const { error, stderr } = recoverWith(STEPS, "--kernel", file("kernel.npy"), "--measurements", file("kernel.y.npy"));
  expect(error).toBeLessThan(-100);
  expect(stderr).toMatch("zero beyond its ends");
});

describe("several signals", () => {
  const y = vectorIn("good.y.npy");
  const table = write("three.csv", ["left,right,=sum", ...Array.from(y, (v) => [v, -2 * v, 3 * v])].join("\n"));
  const scales = (...flags) => {
    const { estimate, out } = recoverWith(STEPS, "--matrix", file("good.H.npy"), "--measurements", table, ...flags);
    const [first] = STEPS;
    const starts = estimate.filter(({ index }) => index === 1);
    return { out, found: starts.map((row) => [row.signal, Number((row.estimate / first).toFixed(5))]) };
  };

  test("each column gets its own estimate, on any number of workers", () => {
    const [one, two] = ["1", "2"].map((jobs) => scales("--jobs", jobs));
    expect(one.found).toEqual([
      ["left", 1],
      ["right", -2],
      ["'=sum", 3],
    ]);
    expect(text(two.out, "estimate.csv")).toBe(text(one.out, "estimate.csv"));
    expect(files("good.H.npy", "several.y.npy").summary).toHaveLength(3);
  });

  test("--column picks by name or number", () => {
    expect(scales("--column", "right", "1").found).toEqual([
      ["right", -2],
      ["left", 1],
    ]);
  });
});
