// The lazy Gaussian matrix is one fixed matrix, with independent Gaussian entries, whatever it is asked and in whatever order.
import { normals } from "../../src/base/random.ts";
import { meanInterval, welchInterval } from "../../src/base/statistics.ts";
import { dot, energy, mean } from "../../src/base/vector.ts";
import { apply, applyAdjoint, createMatrix, randomStream, solve, Workspace } from "../../src/index.ts";
import { finiteDifference } from "../../src/operators/differences.ts";
import { spectralNorm } from "../../src/operators/norm.ts";
import { runTrial } from "../../src/simulation/trial.ts";
import { cli, rowsOf, succeed, text, write } from "../support/files.ts";
import { largestGap } from "../support/problems.ts";

const lazy = (rows, cols, seed = 1, options = {}, workspace = undefined) =>
  createMatrix({ type: "gaussian", lazy: true, ...options }, rows, cols, randomStream(seed), workspace);
const unit = (n, k) => new Float64Array(n).fill(1, k, k + 1);
const columnsOf = (H) => Array.from({ length: H.cols }, (_, i) => apply(H, unit(H.cols, i)));

test.each([
  [2501, 4099, {}],
  [31, 50, {}],
  [31, 50, { mean: 2 }],
])(
  "%d x %d %j passes the dot test after many products, with inputs that converge as a solver's do",
  (rows, cols, options) => {
    const H = lazy(rows, cols, 1, options);
    const random = randomStream(2);
    const closingIn = (n) => {
      const limit = normals(n, random);
      return Array.from({ length: 70 }, (_, t) => limit.map((value) => value + 0.6 ** t * random.normal()));
    };
    const [xs, rs] = [cols, rows].map(closingIn);
    const products = xs.map((x, t) => [apply(H, x), applyAdjoint(H, rs[t])]);
    const gaps = xs.flatMap((x, t) => rs.map((r, s) => Math.abs(dot(r, products[t][0]) - dot(products[s][1], x))));
    expect(Math.max(...gaps) / cols).toBeLessThan(1e-12);
  },
);

test("gives the same for a repeated input, and the same combination for a dependent one", () => {
  const H = lazy(40, 90);
  const random = randomStream(3);
  const [a, b] = [1, 2].map(() => normals(90, random));
  const [Ha, Hb] = [a, b].map((x) => apply(H, x));
  applyAdjoint(H, Ha);
  // What is not finite spoils only its own product.
  expect(
    apply(
      H,
      a.map((_, i) => (i ? 0 : Number.NaN)),
    ).every(Number.isNaN),
  ).toBe(true);
  const mixed = (u, v) => u.map((value, i) => 1e6 * value - 3 * v[i]);
  expect(largestGap(apply(H, a), Ha)).toBeLessThan(1e-13);
  expect(largestGap(apply(H, mixed(a, b)), mixed(Ha, Hb))).toBeLessThan(1e-7);
  expect(energy(apply(H, new Float64Array(90)))).toBe(0);
});

test("has columns of independent Gaussians, even when it is first probed where its own answers point", () => {
  const workspace = new Workspace();
  const draws = Array.from({ length: 3000 }, (_, seed) =>
    workspace.scope(() => {
      const H = lazy(4, 6, seed, {}, workspace);
      const back = applyAdjoint(H, apply(H, new Float64Array(6).fill(1)));
      applyAdjoint(H, apply(H, back).map(Math.sign));
      return columnsOf(H).flatMap((column) => [...column].map((entry) => 2 * entry));
    }),
  );
  for (let i = 0; i < 24; i++) {
    expect(Math.abs(mean(draws.map((H) => H[i])))).toBeLessThan(0.08);
    for (let j = 0; j <= i; j++)
      expect(Math.abs(mean(draws.map((H) => H[i] * H[j])) - Number(i === j))).toBeLessThan(0.1);
  }
  expect(mean(draws.flat().map((entry) => entry ** 4))).toBeCloseTo(3, 0.7);
});

test("has the mean that it is given", () => {
  const entries = columnsOf(lazy(60, 100, 1, { mean: 2 })).flatMap((column) => [...column]);
  const deviation = Math.sqrt(mean(entries.map((entry) => (entry - mean(entries)) ** 2)));
  expect([mean(entries) / deviation / 2, energy(entries) / 100]).toEqual([expect.closeTo(1, 1), expect.closeTo(1, 1)]);
});

test.each([200, 1000, 1800])("knows the norms of a stored %d x 2000 matrix", (rows) => {
  const matrices = [lazy(rows, 2000), createMatrix("gaussian", rows, 2000, randomStream(1))];
  for (const stackedOn of [undefined, finiteDifference([2000])]) {
    const [known, found] = matrices.map((H) => spectralNorm(H, { stackedOn, tolerance: 1e-5 }));
    expect(Math.abs(known / found - 1)).toBeLessThan(0.012);
  }
});

test.each(["ssamp-em", "chainamp", "grampa-bg", "efla"])(
  "%s takes as many iterations as on a stored matrix",
  (name) => {
    const signal = { type: "gaussian", sigma0: 1, jumps: "binomial" };
    const protocol = { maxIterations: 500, tolerance: 0, successNmse: 1e-4, stopAtTarget: true };
    const [drawn, stored] = [true, false].map((lazy) =>
      Array.from({ length: 40 }, (_, k) => {
        const instance = {
          seed: 1,
          n: 500,
          m: 250,
          kOverM: 0.25,
          signal,
          matrix: { type: "gaussian", lazy },
          noiseVariance: 1e-10,
          trial: k + 1,
        };
        return Math.log(runTrial({ instance, solver: { name }, protocol }).reachedAt);
      }),
    );
    const { value, high } = welchInterval(drawn, stored);
    expect(Math.abs(value)).toBeLessThan(Math.min(1.5 * (high - value), 0.1));
    expect(meanInterval(drawn).value).toBeGreaterThan(1);
  },
);

test("gives the thresholds of a stored matrix", () => {
  write(
    "both.yaml",
    "n: 300\nmOverN: 0.5\ntrials: 50\nmaxIterations: 200\nsolvers: [ssamp-em, tvamp-condat]\nmatrix: [gaussian, {type: gaussian, lazy: true}]",
  );
  succeed("pt --config both.yaml --no-plots --out both");
  const rows = rowsOf("both/curve.csv");
  for (const [stored, drawn] of [rows.slice(0, 2), rows.slice(2)])
    expect(Math.abs(stored.k_over_m - drawn.k_over_m)).toBeLessThan(Math.min(drawn.ci_high - drawn.ci_low, 0.06));
});

describe("in a run", () => {
  write("large.yaml", "n: 70000\ntrials: 1\ncases: [{ kOverM: 0.1, mOverN: 0.5 }]\nsolvers: [ssamp-em]");
  const LARGE = "--config large.yaml --no-plots --overwrite --out large";

  test("is chosen where a stored one does not fit, and its trial is exported without H", () => {
    expect(succeed(`nmse ${LARGE} --set stopAtTarget=true`).stderr).toMatch("is then lazy");
    expect(rowsOf("large/trials.csv")[0].success).toBe(1);
    expect(succeed("export large --row 1 --figures vl").stderr).toMatch(/^note: H is left out[^\n]*\n$/);
    expect(text("large/trial-1/trial.npz").match(/\w+\.npy/g)).not.toContain("H.npy");
    expect(cli(`nmse ${LARGE} --set matrix.type=gaussian --set matrix.lazy=false`).stderr).toMatch("the bytes needed");
  });

  test("is refused beforehand where its iterations do not fit, with the most that do", () => {
    const line = `nmse ${LARGE} --set n=1e6 --dry-run`;
    const most = Number(/set maxIterations to (\d+) or less/.exec(cli(line).stderr)[1]);
    expect([most, most + 1].map((cap) => cli(`${line} --set maxIterations=${cap}`).status)).toEqual([0, 2]);
    expect(most).toBeGreaterThan(150);
  });

  test("is refused by the solvers that need entries, by name", () => {
    for (const name of ["chainvamp", "tv-exact", "gibbs"]) {
      expect(cli(`nmse ${LARGE} --solvers ${name}`).stderr).toMatch(`${name} needs the entries of H`);
      expect(() => solve(name, { H: lazy(4, 8), y: [1, 2, 3, 4] })).toThrow("needs the entries");
    }
    write(
      "reader.mjs",
      "export const solvers = { reader: { start: ({ H }) => ({ estimate: H.row(0), step() {} }) } };",
    );
    expect(cli(`nmse ${LARGE} --plugin reader.mjs --solvers reader`).stderr).toMatch('solver "reader": H is lazy');
  });

  test("is timed at every size if at one, and never beside the paper's time", () => {
    const { stdout } = succeed(`runtime ${LARGE} --set n=[10000,70000] --set maxIterations=3`);
    expect([JSON.parse(text("large/run.json")).config.matrix.lazy, stdout.includes("lazy=true")]).toEqual([true, true]);
    expect(rowsOf("large/runtime.csv").map(({ paper }) => paper)).toEqual(["", ""]);
  });
});
