// The 16-bit pass, against products taken in doubles. An integer sum that wrapped would be off by its whole size.
import fc from "fast-check";
import { normals } from "../../src/base/random.ts";
import { maxAbs } from "../../src/base/vector.ts";
import { apply, applyAdjoint, createMatrix, DenseMatrix, randomStream, Workspace } from "../../src/index.ts";
import { BulkRandom } from "../../src/kernels/random.ts";
import { createResidual } from "../../src/operators/operator.ts";
import { RoundedMatrix } from "../../src/operators/rounded.ts";
import { explicit, largestGap, SEEDED } from "../support/problems.ts";

const workspace = new Workspace();
const relativeGap = (found, exact) => largestGap(found, exact) / maxAbs(exact);

const ENTRIES = {
  largest: () => 16384,
  tooLarge: (random) => 1e6 * random.sign(),
  gaussian: (random) => 2048 * random.normal(),
  spiky: (random) => (random.uniform() < 0.02 ? 16384 : 1),
};
/** Each is given a row of H. The first two make that row's sum as large as it can be. */
const VECTORS = {
  aligned: (row) => row,
  signs: (row) => row.map(Math.sign),
  oneStretch: (row) => row.map((entry, i) => (i >= row.length - 1024 ? entry : 0)),
  spike: (row) => row.map((_, i) => Number(i === 0)),
};

test("the integer sums cannot overflow, whatever the entries, lengths, directions and scale", () => {
  const shape = [
    fc.integer({ min: 1, max: 20 }),
    fc.oneof(fc.integer({ min: 1, max: 40 }), fc.integer({ min: 1000, max: 3100 })),
  ];
  const kinds = [ENTRIES, VECTORS].map((kind) => fc.constantFrom(...Object.values(kind)));
  fc.assert(
    fc.property(
      ...shape,
      ...kinds,
      fc.integer({ min: -100, max: 100 }),
      fc.nat(),
      (rows, cols, entry, vector, decades, seed) =>
        workspace.scope(() => {
          const random = randomStream(seed);
          const H = new RoundedMatrix(workspace, rows, cols, (_j, row) => row.set(row.map(() => entry(random))));
          const row = new Float64Array(cols);
          H.row(seed % rows, row);
          const x = workspace.copy(vector(row).map((value) => value * 10 ** decades));
          const product = apply(H, x);
          // So that r has the signs of the first column, and one size throughout: the worst for H' r.
          const signs = apply(H, VECTORS.spike(row)).map((value) => Math.sign(value) || 1);
          const size = maxAbs(product) || 1;
          const residual = createResidual(
            H,
            product.map((value, j) => value + size * signs[j]),
          );
          residual.update(x, 0, 1);
          expect(largestGap(residual.product, product) / size).toBeLessThan(0.01);
          expect(largestGap(residual.back, applyAdjoint(H, residual.r))).toBeLessThanOrEqual(1e-3 * size * rows * 8);
        }),
    ),
    { ...SEEDED, numRuns: 400 },
  );
});

test("what rounding leaves out is made up, so nothing drifts over a long walk", () => {
  const random = randomStream(3);
  const H = createMatrix("gaussian", 45, 1100, random, workspace);
  const [x, y] = [workspace.doubles(1100), normals(45, random)];
  const residual = createResidual(H, y);
  for (let k = 0; k < 300; k++) {
    x.set(normals(1100, random));
    residual.update(x, 0.5, 1);
  }
  for (let k = 0; k < 5; k++) residual.update(x, 0, 1e-9);
  expect(relativeGap(residual.product, apply(H, x))).toBeLessThan(1e-13);
  // r has shrunk a billionfold, and the errors of its earlier steps have not stayed behind.
  expect(relativeGap(residual.back, applyAdjoint(H, residual.r))).toBeLessThan(1e-5);
});

test("a Gaussian matrix is the draws in floats, rounded", () => {
  const draws = new BulkRandom(workspace, randomStream(4));
  const floats = new DenseMatrix(workspace, 13, 29, "f32", (_j, row) => draws.normals(row, 13 ** -0.5));
  const gap = largestGap(explicit(createMatrix("gaussian", 13, 29, randomStream(4))), explicit(floats));
  expect(gap * 2048 * Math.sqrt(13)).toBeCloseTo(0.5, 1);
});

test("a run that diverges leaves the matrix sound", () => {
  const H = createMatrix("gaussian", 5, 11, randomStream(5));
  const before = explicit(H);
  createResidual(H, [1, 2, 3, 4, 5]).update(H.workspace.doubles(11).fill(Number.NaN), 0, 1);
  apply(H, new Float64Array(11).fill(Infinity));
  applyAdjoint(H, new Float64Array(5).fill(Infinity));
  expect(explicit(H)).toEqual(before);
});
