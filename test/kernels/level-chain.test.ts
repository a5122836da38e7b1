// The hidden chain of levels against a sum over every path.

import { randomStream } from "../../src/base/random.ts";
import { sum } from "../../src/base/vector.ts";
import { sweepLevels } from "../../src/kernels/level-chain.ts";
import { Workspace } from "../../src/kernels/workspace.ts";
import { largestGap } from "../support/problems.ts";

const [N, CELLS] = [4, 8];
const upTo = (length, entry) => Float64Array.from({ length }, (_, i) => entry(i));

/** The weighted mean of `of(path)` over all paths within the windows, and the log of their total weight. */
function enumerate({ x, unit }, { sizes, levels, correlation, innovation }, allowed) {
  const errorsOf = (path) => path.map((cell, i) => (x[i] - cell) * unit[i]);
  const density = (e, variance, i) => (unit[i] * Math.exp(-(e ** 2) / (2 * variance))) / Math.sqrt(variance);
  const paths = Array.from({ length: CELLS ** N }, (_, code) =>
    Array.from({ length: N }, (_, i) => Math.floor(code / CELLS ** i) % CELLS),
  ).filter((path) => path.every(allowed));
  const move = (path, i) => sizes[CELLS + path[i] - path[i - 1]] + levels[path[i]];
  const weights = paths.map((path) => {
    const e = errorsOf(path);
    let weight = density(e[0], innovation / (1 - correlation ** 2), 0);
    for (let i = 1; i < N; i++) weight *= move(path, i) * density(e[i] - correlation * e[i - 1], innovation, i);
    return weight;
  });
  const total = sum(weights);
  const expected = (of) => sum(paths.map((path, p) => weights[p] * of(path))) / total;
  const overSteps = (of) => expected((path) => sum(upTo(N - 1, (i) => of(path, i + 1))));
  const mean = upTo(N, (i) => expected((path) => path[i]));
  return {
    logLikelihood: Math.log(total),
    mean,
    variance: upTo(N, (i) => expected((path) => (path[i] - mean[i]) ** 2)),
    rises: upTo(N, (i) => expected((path) => Number(path[i] - path[i - 1] > 2))),
    falls: upTo(N, (i) => expected((path) => Number(path[i] - path[i - 1] < -2))),
    lagged: overSteps((path, i) => errorsOf(path)[i] * errorsOf(path)[i - 1]),
    sizes: upTo(2 * CELLS, (d) => overSteps((path, i) => Number(CELLS + path[i] - path[i - 1] === d) / move(path, i))),
    levels: upTo(CELLS, (k) => overSteps((path, i) => Number(path[i] === k) / move(path, i))),
  };
}

test.each([
  ["white noise, on every cell", 0, 100],
  ["correlated noise, on every cell", 0.55, 100],
  ["correlated noise, on the cells near each probe", 0.4, 1.2],
  ["noise so faint that far cells underflow", 0.9, 1000, 0.02],
])("%s", (_name, correlation, reach, innovation = 0.7) => {
  const random = randomStream(1, { correlation });
  const workspace = new Workspace();
  const table = (length) => workspace.copy(upTo(length, () => random.uniform() / length));
  const probes = { x: upTo(N, () => 7 * random.uniform()), unit: upTo(N, () => 0.4 + random.uniform()) };
  const model = { sizes: table(2 * CELLS), levels: table(CELLS), correlation, innovation };
  const gradient = { sizes: workspace.doubles(2 * CELLS), levels: workspace.doubles(CELLS) };
  const found = sweepLevels(workspace, probes, model, gradient, { reach, drift: 2 });

  // A window is the even number of cells nearest to its probe that spans the reach.
  const allowed = (cell, i) => {
    const distance = (k) => Math.abs(k - probes.x[i]);
    const nearer = upTo(CELLS, distance).filter((other) => other < distance(cell)).length;
    return nearer < 2 * Math.ceil((reach * Math.sqrt(innovation / (1 - correlation ** 2))) / probes.unit[i]);
  };
  const truth = enumerate(probes, model, allowed);
  expect(sum(found.densities)).toBeCloseTo(truth.logLikelihood, 10);
  expect(found.lagged).toBeCloseTo(truth.lagged, 10);
  for (const [key, values] of Object.entries({ ...found, ...gradient }))
    if (truth[key]?.length) expect([key, largestGap(values, truth[key]) < 1e-10]).toEqual([key, true]);
  expect(sum(truth.rises) + sum(truth.falls)).toBeGreaterThan(0.05);
});
