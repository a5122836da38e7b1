import { normals } from "../../src/base/random.ts";
import { dot } from "../../src/base/vector.ts";
import { apply, applyAdjoint, createMatrix, nmse, randomStream, solve, solvers } from "../../src/index.ts";
import { finiteDifference } from "../../src/operators/differences.ts";
import { spectralNorm } from "../../src/operators/norm.ts";

test("D gives the differences down the columns, then along the rows", () => {
  const x = [1, 2, 4, 8, 16, 32];
  expect([...apply(finiteDifference([6]), x)]).toEqual([1, 2, 4, 8, 16]);
  expect([...apply(finiteDifference([2, 3]), x)]).toEqual([7, 14, 28, 1, 2, 8, 16]);
});

test.each([[[7]], [[4, 5]], [[1, 6]], [[2, 3, 4]]])("D passes the dot test on the shape %j", (shape) => {
  const [D, random] = [finiteDifference(shape), randomStream(1)];
  const [x, u] = [normals(D.cols, random), normals(D.rows, random)];
  expect(dot(apply(D, x), u)).toBeCloseTo(dot(x, applyAdjoint(D, u)), 12);
});

test("an orthogonal H stacked on D has the norm that the grid's Laplacian gives", () => {
  const top = (side) => 2 + 2 * Math.cos(Math.PI / side);
  const H = createMatrix("dct", 20, 20, randomStream(1));
  expect(spectralNorm(H, { stackedOn: finiteDifference([4, 5]), tolerance: 1e-12 }) ** 2).toBeCloseTo(
    1 + top(4) + top(5),
    8,
  );
});

describe("with a shape", () => {
  const x = new Float64Array(400).map((_, i) => Number(i % 20 < 7) + 2 * Number(i % 20 > 13));
  const H = createMatrix("gaussian", 70, 400, randomStream(2));
  const problem = { H, y: apply(H, x) };

  test("tv-cp finds upright stripes that it cannot find row by row", () => {
    const error = (shape) =>
      nmse(solve({ name: "tv-cp", lambda: 0.003 }, { ...problem, shape }, { maxIterations: 20000 }).estimate, x);
    expect(error([20, 20])).toBeLessThan(1e-3);
    expect(error(undefined)).toBeGreaterThan(0.1);
  });

  test("a solver refuses dimensions that it does not take, and a shape that does not fit", () => {
    const able = ["ssamp-em", "grampa-snipe", "tv-cp", "tv-reweighted", "pottsvamp", "steertv"];
    for (const name of Object.keys(solvers).filter((one) => !able.includes(one)))
      expect(() => solve(name, { ...problem, shape: [20, 20] })).toThrow(
        `${name} cannot take a signal of 2 dimensions; ${able.join(", ")} can`,
      );
    expect(() => solve("steertv", problem)).toThrow("steertv cannot take a signal of 1 dimension;");
    for (const shape of [[20, 21], [0.5, 800], 400])
      expect(() => solve("tv-cp", { ...problem, shape })).toThrow(/product is 400/);
  });
});
