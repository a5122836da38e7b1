import { normals } from "../../src/base/random.ts";
import { normalTail } from "../../src/base/statistics.ts";
import { dot, energy, mean } from "../../src/base/vector.ts";
import { apply, applyAdjoint, createMatrix, drawSignal, matrices, randomStream, Workspace } from "../../src/index.ts";
import { createResidual } from "../../src/operators/operator.ts";
import { planMatrix } from "../../src/operators/registry.ts";
import { Ridge } from "../../src/operators/ridge.ts";
import { add, det, identity, lusolve, multiply, transpose } from "../support/algebra.ts";
import { dense, explicit, gaussianRows, largestGap } from "../support/problems.ts";

const { abs, cos, sqrt, PI } = Math;
const draw = (spec, m, n, seed = 1) => createMatrix(spec, m, n, randomStream(seed));

// Those for images have theirs in images.test.ts.
describe.each(Object.keys(matrices).filter((type) => !["kspace", "radon"].includes(type)))(
  "the contract of %s",
  (type) => {
    const sizes = [
      [31, 64],
      [15, 16],
      [31, 45],
      [7, 7],
      [1, 2],
    ].filter(([rows, cols]) => {
      try {
        return planMatrix(type, { rows, cols }).rows === rows;
      } catch {
        return false;
      }
    });

    test.each(sizes)("%i x %i: dot test, explicit matrix, norm and fused pass", (m, n) => {
      const H = draw(type, m, n);
      const A = explicit(H);
      const random = randomStream(2);
      const [x, r] = [H.workspace.copy(normals(n, random)), normals(m, random)];
      expect(dot(apply(H, x), r)).toBeCloseTo(dot(x, applyAdjoint(H, r)), 11);
      expect(largestGap(apply(H, x), multiply(A, [...x]))).toBeLessThan(1e-12);
      expect(largestGap(applyAdjoint(H, r), multiply([...r], A))).toBeLessThan(1e-12);
      expect(energy(A.flat())).toBeCloseTo(H.frobeniusSquared, 10);
      if (m > 20) expect(abs(H.frobeniusSquared / n - 1)).toBeLessThan(0.15);
      if (H.orthogonalRows)
        expect(largestGap(multiply(A, transpose(A)), multiply(identity(m), n / m).toArray())).toBeLessThan(1e-12);

      const residual = createResidual(H, r);
      residual.update(x, 0, 1);
      residual.update(x, 0.5, 2);
      const expected = apply(H, x).map((product, j) => 2.5 * (r[j] - product));
      expect(largestGap(residual.r, expected)).toBeLessThan(1e-4);
      expect(largestGap(residual.back, applyAdjoint(H, expected))).toBeLessThan(5e-4);
    });

    test("the same stream gives the same matrix, and another stream another", () => {
      const [a, b, c] = [1, 1, 2].map((seed) => explicit(draw(type, ...sizes[0], seed)));
      expect(a).toEqual(b);
      if (type !== "blur") expect(a).not.toEqual(c);
    });
  },
);

describe("each family is what its definition says", () => {
  const plain = (type, m, n, options = {}) => explicit(draw({ type, columnSigns: false, ...options }, m, n));

  test.each([2, 8, 16, 21, 30, 32, 64, 128])("dct, N = %i", (n) => {
    const entry = (k, i) => sqrt((k === 0 ? 1 : 2) / n) * cos((PI * k * (2 * i + 1)) / (2 * n));
    const rows = plain("dct", n, n);
    expect(
      largestGap(
        rows,
        rows.map((row, k) => row.map((_, i) => entry(k, i))),
      ),
    ).toBeLessThan(1e-13);
  });

  test.each([32, 4096])("wht, N = %i", (n) => {
    const parity = (bits) => (bits.toString(2).replaceAll("0", "").length % 2 ? -1 : 1);
    const row = applyAdjoint(
      draw({ type: "wht", columnSigns: false }, n, n),
      new Float64Array(n).fill(1, n - 3, n - 2),
    );
    expect(
      largestGap(
        row,
        row.map((_, i) => parity((n - 3) & i) / sqrt(n)),
      ),
    ).toBeLessThan(1e-14);
  });

  test.each([32, 37, 64, 128])("toeplitz, N = %i", (n) => {
    const rows = plain("toeplitz", 20, n, { bandwidth: 0.75 });
    expect(rows[0].filter((tap) => abs(tap) > 1e-12)).toHaveLength(Math.round(0.75 * n));
    expect(
      largestGap(
        rows,
        rows.map((row, j) => row.map((_, i) => rows[0][(i - j + n) % n])),
      ),
    ).toBeLessThan(1e-13);
  });

  test("sparse has a fixed column weight", () => {
    for (const column of transpose(plain("sparse", 40, 60, { density: 0.1 })))
      expect(column.filter(Boolean).map(abs)).toEqual([0.5, 0.5, 0.5, 0.5]);
  });

  test.each([
    [63, 512, 2],
    [127, 128, 3],
  ])("bch %i x %i meets its coherence bound", (m, n, spacing) => {
    const columns = transpose(plain("bch", m, n));
    const coherence = Math.max(
      ...columns.map((a, i) => Math.max(0, ...columns.slice(0, i).map((b) => abs(dot(a, b))))),
    );
    expect(coherence).toBeLessThanOrEqual(((m + 1) / 2 ** spacing - 1) / m + 1e-6);
  });

  test("column signs flip whole columns", () => {
    const [signed, unsigned] = [explicit(draw("dct", 8, 33)), plain("dct", 8, 33)];
    const signs = transpose(signed).map((column, i) => Math.sign(dot(column, transpose(unsigned)[i])));
    expect(new Set(signs)).toEqual(new Set([1, -1]));
    expect(
      largestGap(
        signed,
        unsigned.map((row) => row.map((value, i) => value * signs[i])),
      ),
    ).toBeLessThan(1e-13);
  });

  test("bulk Gaussian draws have the right moments, tails and independence", () => {
    const H = draw("gaussian", 1000, 1001);
    const z = new Float64Array(1000 * 1001);
    for (let j = 0; j < 1000; j++) H.row(j, z.subarray(j * 1001, (j + 1) * 1001));
    for (let i = 0; i < z.length; i++) z[i] *= sqrt(1000);
    expect(abs(mean(z))).toBeLessThan(0.004);
    expect(abs(energy(z) / z.length - 1)).toBeLessThan(0.006);
    for (const bound of [1, 2, 3, 4]) {
      for (const side of [1, -1]) {
        const expected = normalTail(bound) * z.length;
        expect(abs(z.filter((value) => side * value > bound).length - expected)).toBeLessThan(4 * sqrt(expected));
      }
    }
    const squares = z.map((value) => (value * value - 1) / Math.SQRT2);
    for (const lag of [1, 4, 8, 1001])
      for (const v of [z, squares]) expect(abs(dot(v.subarray(lag), v) / v.length)).toBeLessThan(0.004);
  });
});

test("impossible sizes are refused with the nearest valid ones", () => {
  expect(() => draw("wht", 300, 625)).toThrow(/512 and 1024/);
  expect(() => draw("bch", 300, 1024)).toThrow(/M = 255/);
  expect(draw("bch", 256, 1024).rows).toBe(255);
  expect(planMatrix({ type: "toeplitz", bandwidth: 0.5 }, { rows: 256, cols: 1024 }).warning()).toMatch(
    /all-zero columns/,
  );
});

test.each([1e-30, 1, 1e30])("the float pass keeps a double's accuracy as its steps shrink, at scale %p", (scale) => {
  const H = draw("gaussian", 50, 101);
  const random = randomStream(3);
  const x = H.workspace.doubles(101);
  const residual = createResidual(H, new Float64Array(50));
  for (let step = 0; step < 40; step++) {
    for (let i = 0; i < 101; i++) x[i] += scale * 0.5 ** step * random.normal();
    residual.update(x, 0, 1);
  }
  expect(largestGap(residual.product, apply(H, x)) / scale).toBeLessThan(1e-13);
});

test.each([
  [9, 14],
  [14, 9],
  [1, 3],
])("ridge regression with a %i x %i matrix matches dense algebra", (m, n) => {
  const A = gaussianRows(m, n, randomStream(4)).map((row) => [...row]);
  const stored = dense(A);
  const products = {
    ...stored,
    forward: (x, out) => stored.forward(x, out),
    adjoint: (r, out) => stored.adjoint(r, out),
  };
  for (const H of [stored, products]) {
    const e = H.workspace.copy(normals(m, randomStream(5)));
    const covariance = add(multiply(A, transpose(A)), multiply(identity(m), 0.3).toArray());
    const weights = lusolve(covariance, [...e]).flat();
    const [ridge, out] = [new Ridge(H), new Float64Array(n)];
    ridge.load(e);
    const { quadratic, logDeterminant } = ridge.solve(0.3, out);
    expect(largestGap(out, multiply(weights, A))).toBeLessThan(1e-11);
    expect(quadratic).toBeCloseTo(dot(e, weights), 10);
    expect(logDeterminant).toBeCloseTo(Math.log(det(covariance)), 10);
  }
});

test("a workspace takes back what a scope allocated, and hands it out clean", () => {
  const workspace = new Workspace();
  const first = workspace.scope(() => workspace.doubles(1e5).fill(7).byteOffset);
  const second = workspace.doubles(1e5);
  expect([second.byteOffset, energy(second)]).toEqual([first, 0]);
  expect(() => workspace.reserve(2 ** 32)).toThrow(/4 GiB/);
});

test("signals jump at the rate and by the sizes asked for, and are never constant", () => {
  const random = randomStream(6);
  const { x, breakpoints } = drawSignal(1e5, 0.1, random, { type: "bernoulli", sigma0: 2 });
  expect(abs(breakpoints.length - 1e4)).toBeLessThan(400);
  expect(new Set(breakpoints.map((i) => abs(x[i] - x[i - 1])))).toEqual(new Set([2]));
  expect(drawSignal(100, 0.07, random, { jumps: "exact" }).breakpoints).toHaveLength(7);
  for (let k = 0; k < 50; k++) expect(new Set(drawSignal(10, 1e-9, random).x).size).toBe(2);
});
