import { normals } from "../../../src/base/random.ts";
import { decibels, dot, energy, mean, variation } from "../../../src/base/vector.ts";
import {
  apply,
  applyAdjoint,
  createMatrix,
  drawSignal,
  InputError,
  nmse,
  randomStream,
  recover,
  solve,
} from "../../../src/index.ts";
import { convolution, stretched } from "../../../src/operators/convolution.ts";
import { slowShapes } from "../../../src/operators/slow-shapes.ts";
import { tiesAtEnds } from "../../../src/recover/signal/faults.ts";
import { gaussianRows, times } from "../../support/problems.ts";

const error = (estimate, x) => decibels(energy(x.map((value, i) => value - estimate[i])) / variation(x));
const noisy = (y, size, random) => y.map((value) => value + size * random.normal());
const steps = (n, q, random) => drawSignal(n, q, random, { jumps: "exact" }).x;

test.each([
  ["zero", [1, 2, 3], [4, 11, 22, 28]],
  ["nearest", [1, 2, 3], [7, 11, 22, 36]],
  ["wrap", [1, 2, 3], [28, 11, 22, 29]],
  ["mirror", [0, 0, 0, 0, 1], [2, 1, 1, 2]],
  ["zero", [1, 10], [1, 12, 24, 48]],
])("a convolution with the edge %s and the taps %j", (edge, taps, expected) => {
  const H = convolution(Float64Array.from(taps), 4, edge);
  const [x, r] = [Float64Array.of(1, 2, 4, 8), Float64Array.of(3, -1, 5, 7)];
  expect([...apply(H, x)]).toEqual(expected);
  expect(dot(apply(H, x), r)).toBe(dot(x, applyAdjoint(H, r)));
});

test("the origin is the tap that weighs x_j in y_j, even in a kernel longer than x", () => {
  const taps = Float64Array.of(1, 10, 100, 1000, 10000);
  const image = (origin) => [...apply(convolution(taps, 3, "zero", origin), Float64Array.of(0, 1, 0))];
  expect([image(0), image(4)]).toEqual([
    [0, 1, 10],
    [1000, 10000, 0],
  ]);
});

test.each([0.7, 1.1, 1.6])("a Gaussian stretched %f times is the Gaussian of that width", (factor) => {
  const gaussian = (lag, width) => Math.exp(-((lag / width) ** 2) / 2) / width;
  const given = { taps: Float64Array.from({ length: 70 }, (_, t) => gaussian(t - 30, 5)), origin: 30 };
  const { taps, origin } = stretched(given, factor);
  // A tap is a mean over its sample, which adds 1/12 to a variance.
  const width = Math.sqrt(factor ** 2 * (25 - 1 / 12) + 1 / 12);
  for (const [t, tap] of taps.entries()) expect(Math.abs(tap - gaussian(t - origin, width))).toBeLessThan(3e-4);
  expect(taps.reduce((a, b) => a + b)).toBeCloseTo(
    given.taps.reduce((a, b) => a + b),
    12,
  );
});

test("a long blur is undone tile by tile, with honest bands and no seams", () => {
  const random = randomStream(1);
  const x = steps(6000, 0.01, random);
  const kernel = Float64Array.from({ length: 21 }, (_, t) => Math.exp(-((t - 10) ** 2) / 18) / 7.5);
  const y = noisy(apply(convolution(kernel, 6000, "mirror"), x), 0.02, random);
  const { estimate, std, noiseStd, solver } = recover({ kernel, edge: "mirror" }, y);
  expect(solver).toBe("gibbs");
  expect(error(estimate, x)).toBeLessThan(error(y, x) - 12);
  expect(mean(x.map((value, i) => Number(Math.abs(value - estimate[i]) <= 2 * std[i])))).toBeGreaterThan(0.9);
  // The bands are as wide as the errors, and no wider.
  expect(Math.abs(decibels(energy(std) / variation(x)) - error(estimate, x))).toBeLessThan(3);
  expect(noiseStd).toBeCloseTo(0.02, 2);
});

test("past the limits of gibbs, TV answers and says so", () => {
  const random = randomStream(2);
  const H = createMatrix("subsample", 4000, 5000, random);
  const x = steps(5000, 0.002, random);
  const y = noisy(apply(H, x), 0.05, random);
  const { estimate, solver, verdict, reasons } = recover(H, y);
  expect([solver, verdict]).toEqual(["efla", "uncertain"]);
  expect(reasons.join()).toMatch(/too large for gibbs.*TV with a cross-validated weight/);
  expect(error(estimate, x)).toBeLessThan(-25);
  expect(() => recover(H, y, { solver: "gibbs" })).toThrow(/gibbs needs N <= 4096/);
});

test("noise is told from fine texture of x, where the matrix allows", () => {
  const random = randomStream(3);
  const H = gaussianRows(128, 256, random);
  const flat = new Float64Array(256).fill(1);
  // Both put a misfit of the same size in y.
  const [noise, texture] = [noisy(times(H, flat), 0.08 * 16, random), times(H, noisy(flat, 0.08, random))];
  expect([recover(H, noise).verdict, recover(H, texture).verdict]).toEqual(["trusted", "uncertain"]);
});

describe("a flat x is not condemned", () => {
  const flat = new Float64Array(128).fill(1);
  const rowsOf = (entry) => Array.from(flat, (_, j) => flat.map((_one, i) => Number(entry(j, i))));

  test("under noise that drifts", () => {
    const y = noisy(flat, 7e-4, randomStream(1)).map((value, j) => value + 1e-3 * Math.sin(j / 7));
    const H = rowsOf((j, i) => i === j);
    const { verdict, estimate } = recover(H, y);
    expect(verdict).not.toBe("failed");
    expect(nmse(estimate, flat)).toBeLessThan(nmse(y, flat));
  });

  test("under noise, unless y is of another H", () => {
    const H = rowsOf((j, i) => i <= j);
    const y = noisy(times(H, flat), 1, randomStream(2));
    expect([y, noisy(flat, 70, randomStream(2))].map((one) => recover(H, one).verdict)).toEqual(["trusted", "failed"]);
  });

  test("by four measurements that agree", () => {
    const random = randomStream(3);
    const H = gaussianRows(4, 128, random);
    const verdicts = [flat, steps(128, 0.03, random)].map((x) => recover(H, noisy(times(H, x), 0.01, random)).verdict);
    expect(verdicts).toEqual(["uncertain", "failed"]);
  });
});

test("narrow gaps are noted, and a wide one at a jump is a doubt", () => {
  const x = new Float64Array(200).fill(3, 60, 140);
  const sampled = (isSeen) => {
    const seen = [...x.keys()].filter(isSeen);
    return recover(
      seen.map((j) => x.map((_, i) => Number(i === j))),
      noisy(
        seen.map((j) => x[j]),
        0.01,
        randomStream(1),
      ),
    );
  };
  expect(sampled((j) => j % 7 !== 2)).toMatchObject({
    verdict: "trusted",
    notes: expect.arrayContaining([expect.stringMatching(/29 columns .* measure nothing/)]),
  });
  expect(sampled((j) => j < 45 || j > 75).verdict).toBe("uncertain");
});

test("three noisy values that tie for the largest are clipped", () => {
  const y = normals(20, randomStream(1)).fill(9, 4, 7);
  expect(tiesAtEnds(y)).toEqual([{ side: 1, rows: [4, 5, 6] }]);
});

test.each([64, 200])("the slow shapes of %i entries are cosines and square waves", (n) => {
  const x = normals(n, randomStream(n));
  const shapes = slowShapes(n);
  const shares = new Float64Array(shapes.count);
  shapes.addSquaredShares(x, shares);
  const share = (shape) => dot(x.map(shape), x) ** 2 / energy(x.map(shape));
  for (const k of [1, 7, 16])
    expect(shares[2 * k - 2]).toBeCloseTo(
      share((_, i) => Math.cos((Math.PI * k * (i + 0.5)) / n)),
      9,
    );
  expect(shares[31]).toBeCloseTo(
    share((_, i) => (i < (n === 64 ? 32 : 128) ? 1 : -1)),
    9,
  );
});

test("losing the only row that sees the level is a failure", () => {
  const random = randomStream(6);
  const H = createMatrix({ type: "fourier", frequencies: "lowest" }, 41, 100, random);
  const y = apply(
    H,
    steps(100, 0.03, random).map((value) => value + 9),
  );
  expect(recover(H, y).verdict).toBe("trusted");
  expect(recover(H, y.with(0, Number.NaN))).toMatchObject({
    verdict: "failed",
    reasons: [expect.stringMatching(/level of x were left out/)],
  });
});

test("copies of a row are no evidence", () => {
  for (const seed of [1, 2, 3]) {
    const random = randomStream(seed);
    const once = gaussianRows(19, 128, random);
    const thrice = [...once, ...once, ...once.map((row) => row.map((value) => -value))];
    const x = steps(128, 0.9, random);
    const [a, b] = [once, thrice].map((H) => recover(H, times(H, x)));
    expect([b.verdict, b.reasons, b.dropped]).toEqual([a.verdict, a.reasons, []]);
    expect(b.verdict).not.toBe("trusted");
  }
});

test("a misfit beyond sigma is reported", () => {
  const random = randomStream(4);
  const H = gaussianRows(80, 120, random);
  const y = noisy(times(H, steps(120, 0.03, random)), 0.1, random);
  expect(recover(H, y, { sigma: 0.1 }).verdict).toBe("trusted");
  expect(recover(H, y, { sigma: 0.01 }).reasons).toEqual([expect.stringMatching(/times what sigma allows/)]);
});

describe("the library's input", () => {
  const random = randomStream(5);
  const rows = gaussianRows(30, 60, random);
  const x = steps(60, 0.05, random);
  const y = [...times(rows, x)];
  const values = rows.flatMap((row) => [...row]);
  const sparse = {
    rows: 30,
    cols: 60,
    columnStarts: Array.from({ length: 61 }, (_, i) => 30 * i),
    rowIndices: values.map((_, k) => k % 30),
    values: values.map((_, k) => rows[k % 30][Math.floor(k / 30)]),
  };

  test("plain arrays serve wherever typed ones do", () => {
    for (const H of [{ rows: 30, cols: 60, values }, sparse])
      expect(error(recover(H, y).estimate, x)).toBeLessThan(-100);
    for (const type of ["gaussian", "dct", "toeplitz", "sparse", "blur"]) {
      const H = createMatrix(type, 30, 60, random);
      const r = normals(30, random);
      expect([apply(H, [...x]), applyAdjoint(H, [...r])]).toEqual([apply(H, x), applyAdjoint(H, r)]);
    }
    const H = createMatrix("gaussian", 40, 60, random);
    for (const solver of ["chainamp", "chainvamp", "gibbs", "ssamp-em"])
      expect(nmse([...solve(solver, { H, y: [...apply(H, x)] }).estimate], [...x])).toBeLessThan(1e-6);
  });

  test.each([
    [() => recover({ ...sparse, rowIndices: sparse.rowIndices.map((j) => j + 1) }, y), /row index .*out of range/],
    [
      () =>
        recover(
          rows,
          y.map((value) => [value]),
        ),
      /y\[0\] is an array/,
    ],
    [() => recover(rows), /y must be an array/],
    [() => recover(null, y), /H must be/],
    [() => recover([null, null], [1, 2]), /H\[0\] must be an array/],
    [() => recover({ kernel: [0, 0] }, y), /all zeros/],
    [() => recover(rows, y, { sigma: 0 }), /above zero/],
    [() => recover(rows, { real: y, imaginary: y }), /y is complex and H is real/],
    [() => solve("chainamp", { H: rows, y }), /Operator.*recover/],
    [() => solve("chainamp", { H: { rows: 30, cols: 60, forward() {}, adjoint() {} }, y }), /Operator.*recover/],
    [() => solve("chainamp"), /Operator/],
    [() => solve("chainamp", { H: createMatrix("dct", 30, 60, random) }), /y must be an array/],
    [() => apply(createMatrix("dct", 30, 60, random), y), /60 columns, but x has 30/],
  ])("a misuse is an InputError (%#)", (call, message) => {
    expect(call).toThrow(InputError);
    expect(call).toThrow(message);
  });
});
