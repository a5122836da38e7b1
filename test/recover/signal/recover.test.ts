import { readFileSync } from "node:fs";
import { dot, energy, mean } from "../../../src/base/vector.ts";
import { apply, applyAdjoint, createMatrix, drawSignal, nmse, randomStream, recover } from "../../../src/index.ts";
import { DATA, describeRealData } from "../../support/files.ts";
import { gaussianRows } from "../../support/problems.ts";

const { abs, exp, sqrt } = Math;

function orthonormal(rows) {
  return rows.reduce((basis, row) => {
    for (const other of basis) {
      const overlap = dot(row, other);
      for (let i = 0; i < row.length; i++) row[i] -= overlap * other[i];
    }
    const length = sqrt(energy(row));
    return basis.concat([row.map((value) => value / length)]);
  }, []);
}

function illConditioned(m, n, random) {
  const [U, V] = [m, n].map((size) => orthonormal(gaussianRows(m, size, random)));
  return U.map((u) => {
    const row = new Float64Array(n);
    V.forEach((v, k) => {
      const weight = u[k] * 1000 ** (-k / (m - 1));
      for (let i = 0; i < n; i++) row[i] += weight * v[i];
    });
    return row;
  });
}

const entries = (entry) => (m, n, random) =>
  gaussianRows(m, n, random).map((row, j) => row.map((z, i) => entry(z, j, i, n / m)));
const generated = (spec) => (m, n, random) => createMatrix(spec, m, n, random);
const GOOD = {
  ...Object.fromEntries(["gaussian", "dct", "wht", "toeplitz", "sparse"].map((type) => [type, generated(type)])),
  unnormalised: gaussianRows,
  "uneven columns": entries((z, _j, i) => z * exp(Math.sin(i * i))),
  "condition number 1000": illConditioned,
  "entries 0 or 1": entries((z) => Number(z > 0)),
};
const UNMIXED = {
  "DCT rows without signs": generated({ type: "dct", columnSigns: false }),
  blur: entries((_z, j, i, step) => exp(-((i - j * step) ** 2) / 32)),
};

function measure(
  makeMatrix,
  { m = 256, n = 1024, kOverM = 0.35, noise = 0, seed = 1, change = (value) => value } = {},
) {
  const random = randomStream(seed);
  const H = makeMatrix(m, n, random);
  const x = drawSignal(n, (kOverM * m) / n, random, { jumps: "exact" }).x.map(change);
  const y = (Array.isArray(H) ? Float64Array.from(H, (row) => dot(row, x)) : apply(H, x)).map(
    (value) => value + noise * random.normal(),
  );
  return { H, x, y };
}

/** The error against the variation of x, so that an offset cannot hide it. */
function error(estimate, x) {
  const level = mean(x);
  return nmse(...[estimate, x].map((values) => values.map((value) => value - level)));
}

test.each(Object.keys(GOOD))("recovers through %s with no options", (name) => {
  const { H, x, y } = measure(GOOD[name]);
  const { estimate, verdict } = recover(H, y);
  expect(verdict).toBe("trusted");
  expect(error(estimate, x)).toBeLessThan(1e-6);
});

test.each(Object.keys(UNMIXED))("turns to gibbs for %s", (name) => {
  const { H, x, y } = measure(UNMIXED[name], { m: 128, n: 256, kOverM: 0.1 });
  const { estimate, solver } = recover(H, y);
  expect(solver).toBe("gibbs");
  expect(error(estimate, x)).toBeLessThan(1e-6);
});

const SMALL = { m: 100, n: 301, kOverM: 0.2 };

test.each([
  ["x times 1e-8", (v) => v * 1e-8, (z) => z, 0],
  ["x times 1e8", (v) => v * 1e8, (z) => z, 0],
  ["x plus 1e6", (v) => v + 1e6, (z) => z, 0],
  ["H times 1e-150", (v) => v, (z) => z * 1e-150, 0],
  ["H plus 1000", (v) => v, (z) => z + 1000, 0],
  ["y plus 1e4", (v) => v, (z) => z, 1e4],
])("copes with %s", (_name, change, entry, offset) => {
  const { H, x, y } = measure(entries(entry), { ...SMALL, change });
  const { estimate, verdict } = recover(
    H,
    y.map((value) => value + offset),
  );
  expect([verdict, error(estimate, x) < 1e-6]).toEqual(["trusted", true]);
});

test.each([
  ["square", gaussianRows, 120],
  ["tall", gaussianRows, 400],
  ["identity", entries((_z, j, i) => Number(i === j)), 120],
])("denoises through a %s matrix, and learns the noise", (_name, makeMatrix, m) => {
  const { H, x, y } = measure(makeMatrix, { m, n: 120, kOverM: 6 / m, noise: 0.02, change: (value) => value + 5 });
  for (const solver of ["auto", "chainvamp"]) {
    const { estimate, verdict, noiseStd } = recover(H, y, { solver });
    expect([verdict, error(estimate, x) < 1e-3]).toEqual(["trusted", true]);
    expect(abs(noiseStd / 0.02 - 1)).toBeLessThan(0.25);
  }
});

test("about 95 % of true values lie within two std", () => {
  const shares = Array.from({ length: 12 }, (_, seed) => {
    const { H, x, y } = measure(generated("gaussian"), { kOverM: 0.15, noise: 0.1, seed });
    const { estimate, std } = recover(H, y);
    return mean(x.map((value, i) => Number(abs(value - estimate[i]) <= 2 * std[i])));
  });
  expect(abs(mean(shares) - 0.95)).toBeLessThan(0.025);
});

test("too few measurements are never trusted", () => {
  for (const [m, kOverM] of [
    [150, 0.9],
    [40, 0.8],
    [12, 3],
  ]) {
    const { H, y } = measure(gaussianRows, { m, n: 400, kOverM });
    const { verdict, reasons } = recover(H, y);
    expect(verdict).not.toBe("trusted");
    expect(reasons[0]).toMatch(/too few measurements/);
  }
});

test("says what the matrix cannot show", () => {
  const blind = measure(
    entries((z, _j, i) => (i === 7 ? 0 : z)),
    SMALL,
  );
  expect(recover(blind.H, blind.y)).toMatchObject({
    solver: "gibbs",
    notes: [expect.stringMatching(/1 columns .* measure nothing/)],
  });
  // Past the sampler's limits, AMP has to answer.
  const wide = createMatrix("dct", 1500, 4200, randomStream(1));
  const dead = {
    rows: 1500,
    cols: 4200,
    forward: (v) => apply(wide, v.with(7, 0)),
    adjoint: (r) => applyAdjoint(wide, r).with(7, 0),
  };
  expect(recover(dead, dead.forward(drawSignal(4200, 0.01, randomStream(2)).x))).toMatchObject({
    verdict: "uncertain",
    reasons: [expect.stringMatching(/1 columns .* measure nothing/)],
  });
  const level = measure(
    (m, n, random) => gaussianRows(m, n, random).map((row) => row.map((z) => z - mean(row))),
    SMALL,
  );
  expect(recover(level.H, level.y).reasons).toEqual([expect.stringMatching(/up to a constant/)]);
});

test("a constant signal, and no signal", () => {
  for (const level of [3, 0]) {
    const { H, y } = measure(gaussianRows, { ...SMALL, change: () => level });
    const { estimate, verdict } = recover(H, y);
    expect([verdict, estimate.every((value) => abs(value - level) < 1e-9)]).toEqual(["trusted", true]);
  }
});

test("takes any object with two products, which may fill or return", () => {
  const { H, x, y } = measure(gaussianRows, SMALL);
  const forward = (v) => H.map((row) => dot(row, v));
  const adjoint = (r, out) => {
    H.forEach((row, j) => {
      for (let i = 0; i < row.length; i++) out[i] += r[j] * row[i];
    });
  };
  expect(error(recover({ rows: 100, cols: 301, forward, adjoint }, y).estimate, x)).toBeLessThan(1e-6);
  expect(() => recover({ rows: 100, cols: 301, forward, adjoint: () => x }, y)).toThrow(/not the transpose/);
});

test("a named solver is refereed", () => {
  const easy = measure(gaussianRows, SMALL);
  for (const solver of ["ssamp-em", "ssamp-oracle", "grampa-bg", "efla"]) {
    const { estimate, verdict } = recover(easy.H, easy.y, { solver });
    expect([solver, verdict, error(estimate, easy.x) < 1e-4]).toEqual([solver, "trusted", true]);
  }
  const hard = measure(illConditioned, SMALL);
  expect(recover(hard.H, hard.y, { solver: "ssamp-em" }).verdict).toBe("failed");
});

test("bad input is named", () => {
  expect(() =>
    recover(
      [
        [1, 2, 3],
        [4, 5, 6],
      ],
      [1, 2, 3],
    ),
  ).toThrow(/2 x 3, but y has 3 entries; its transpose/);
  expect(() => recover([[1, 2], [3]], [1, 2])).toThrow(/H\[1\] has 1 entries/);
  expect(() =>
    recover(
      [
        [1, 2],
        [3, 4],
      ],
      [1, Infinity],
    ),
  ).toThrow(/y\[1\] is Infinity/);
  expect(() =>
    recover(
      [
        [1, 2],
        [1, 2],
      ],
      [1, 1],
    ),
  ).toThrow(/every row/);
});

describeRealData("real tumours", () => {
  test.each([2, 3, 4, 5])("column %i is recovered from M/N = 0.03", (column) => {
    const lines = readFileSync(`${DATA}/gbm_snp100k_chr7_noisefree.csv`, "utf8").trim().split("\n").slice(1);
    const x = Float64Array.from(lines, (line) => Number(line.split(",")[column]));
    const H = createMatrix("gaussian", Math.round(0.03 * x.length), x.length, randomStream(1));
    expect(nmse(recover(H, apply(H, x)).estimate, x)).toBeLessThan(1e-4);
  });
});
