// The instrument's model against plain linear algebra, and each of its moves against enumeration or quadrature.

import { indices } from "../../src/base/random.ts";
import { dot, mean, sum } from "../../src/base/vector.ts";
import { apply, randomStream } from "../../src/index.ts";
import { sharedWorkspace } from "../../src/kernels/workspace.ts";
import { convolution, stretched } from "../../src/operators/convolution.ts";
import { fitNuisance } from "../../src/solvers/gibbs/chain.ts";
import { JumpFit } from "../../src/solvers/gibbs/fit.ts";
import { Calibration } from "../../src/solvers/gibbs/instrument/calibration.ts";
import { EFFECT_PROBABILITY, EFFECTS, OFFSET_ODDS } from "../../src/solvers/gibbs/instrument/effects.ts";
import { fitSizes, stepsAt } from "../../src/solvers/gibbs/instrument/likelihood.ts";
import { NoiseShape } from "../../src/solvers/gibbs/instrument/noise.ts";
import { KernelResponses } from "../../src/solvers/gibbs/kernel-responses.ts";
import { MeasurementModel } from "../../src/solvers/gibbs/model.ts";
import { allocateChoices, pairMoves, slotMoves } from "../../src/solvers/gibbs/moves.ts";
import { MatrixResponses } from "../../src/solvers/gibbs/responses.ts";
import { StepProblem } from "../../src/solvers/gibbs/steps.ts";
import { withoutTrapped } from "../../src/solvers/gibbs/trapped.ts";
import { switchMoves } from "../../src/solvers/gibbs/two-level.ts";
import { det, lusolve } from "../support/algebra.ts";
import { dense, gaussianRows, largestGap } from "../support/problems.ts";

const workspace = sharedWorkspace();
const TAPS = Float64Array.of(0.2, 0.7, 1, 0.5, 0.1);
const times = (rows) => Float64Array.from(rows, (_, k) => (k + 0.5) / rows.length);
const ones = (length) => new Float64Array(length).fill(1);
const kernelRows = (length, more) => ({
  taps: TAPS,
  origin: 2,
  length,
  rows: indices(length),
  weights: ones(length),
  ...more,
});

function responseOf(H, instrument, first) {
  const out = workspace.doubles(H.rows);
  H.step(instrument, first, out);
  return out;
}

test.each(["zero", "mirror", "nearest", "wrap"].flatMap((edge) => [0, 0.4].map((stretch) => [edge, stretch])))(
  "step responses with the edge %s and the stretch %f are those of the convolution",
  (edge, stretch) => {
    for (const length of [3, 12]) {
      const [rows, weights] = [Int32Array.of(0, 1, length - 1), Float64Array.of(1, 0.5, 0.25)];
      const H = new KernelResponses({ taps: TAPS, origin: 1, edge, length, rows, weights });
      const { taps, origin } = stretched({ taps: TAPS, origin: 1 }, Math.exp(stretch));
      for (let first = 0; first < length; first++) {
        const image = apply(convolution(taps, length, edge, origin), new Float64Array(length).fill(1, first));
        const expected = weights.map((weight, k) => weight * image[rows[k]]);
        expect(largestGap(responseOf(H, { edge, stretch }, first), expected)).toBeLessThan(1e-12);
      }
    }
  },
);

test("open ends are those of a longer scene", () => {
  const H = new KernelResponses(kernelRows(6, { origin: 1 }));
  expect([H.margin, H.cols]).toEqual([3, 10]);
  for (let first = 0; first < 10; first++) {
    const scene = apply(convolution(TAPS, 10, "zero", 1), new Float64Array(10).fill(1, first));
    expect(largestGap(responseOf(H, { edge: "open" }, first), scene.subarray(3, 9))).toBeLessThan(1e-12);
  }
});

/** ln N(y; 0, Delta C + sum v z z'), from the full covariance. */
function logDensity(model, instrument, { terms, noise }, rowsOfH) {
  const { H, y, shapes } = model;
  const { counts, filtered, brightness } = instrument;
  const square = (entry) => Array.from(y, (_, j) => Array.from(y, (_same, k) => entry(j, k)));
  const own = y.map((_, j) => 1 + (counts === undefined ? 0 : Math.exp(counts) * brightness[j]));
  const texture = filtered === undefined ? 0 : (Math.exp(filtered) * mean(own)) / H.rowEnergy;
  const C = square((j, k) => (j === k ? own[j] : 0) + (texture && texture * dot(rowsOfH[j], rowsOfH[k])));
  const scale = noise / det(C) ** (1 / y.length);
  const columnOf = ({ steps }) =>
    y.map((_, j) => sum(steps.map(({ site, share }) => share * responseOf(H, instrument, site + 1)[j])));
  const columns = [
    [responseOf(H, instrument, 0), model.levelVariance],
    ...model.nuisance(instrument).map(({ shape, variance }) => [shapes[shape], variance]),
    ...terms.map((term) => [columnOf(term), term.variance]),
  ];
  const whole = square((j, k) => scale * C[j][k] + sum(columns.map(([z, variance]) => variance * z[j] * z[k])));
  return -(Math.log(det(whole)) + dot(y, lusolve(whole, [...y]).flat())) / 2;
}

describe("an instrument, with the jumps held", () => {
  const N = 14;
  const random = randomStream(1);
  const x = new Float64Array(N).fill(0.1).fill(1, 5, 10);
  const y = apply(convolution(TAPS, N, "zero"), x).map((value, j) => value + 0.1 + j / 40 + 0.08 * random.normal());
  const held = { terms: [6, 11.25].map((place) => ({ steps: stepsAt(place), variance: 1 })), noise: 0.02 };
  const modelOf = (freedom, edge) =>
    new MeasurementModel(workspace, new KernelResponses(kernelRows(N, { edge })), y, {
      constant: ones(N),
      times: times(y),
      ...freedom,
    });
  const brightness = y.map((value) => Math.abs(value) / 3);

  test.each([
    { edge: "zero" },
    { edge: "zero", offset: true },
    { edge: "open", drift: -1 },
    { edge: "open", stretch: 0.3, filtered: 2 },
    { edge: "zero", counts: 3 },
    { edge: "zero", offset: true, stretch: -0.2, drift: 0, filtered: 1, counts: 1 },
  ])("%j has the likelihood of its full covariance", (effects) => {
    const model = modelOf({ effects: Object.keys(EFFECTS) });
    const instrument = { offset: false, brightness, ...effects };
    const { taps } = stretched({ taps: TAPS, origin: 2 }, Math.exp(effects.stretch ?? 0));
    const rows = Array.from(y, (_, j) => Array.from({ length: 40 }, (_zero, i) => taps[i - j] ?? 0));
    const { logLikelihood } = fitSizes(model, instrument, new NoiseShape(model), held);
    expect(logLikelihood - (N / 2) * Math.log(held.noise)).toBeCloseTo(logDensity(model, instrument, held, rows), 6);
  });

  test("through a matrix too", () => {
    const rows = gaussianRows(N, 20, random);
    const H = new MatrixResponses(workspace, dense(rows));
    const model = new MeasurementModel(workspace, H, y, { effects: ["filtered"] });
    const instrument = { offset: false, filtered: 1.5 };
    const scaled = rows.map((row) => row.map((value) => value / H.unit));
    const { logLikelihood } = fitSizes(model, instrument, new NoiseShape(model), held);
    expect(logLikelihood - (N / 2) * Math.log(held.noise)).toBeCloseTo(logDensity(model, instrument, held, scaled), 6);
  });

  function visits(model, rounds) {
    const calibration = new Calibration(model);
    const draws = randomStream(2);
    while (calibration.warming) calibration.advance(() => held, draws);
    return Array.from({ length: rounds }, () => {
      calibration.round(held, draws);
      return calibration.instrument;
    });
  }
  const likelihoodOf = (model, instrument) =>
    Math.exp(fitSizes(model, instrument, new NoiseShape(model), held).logLikelihood);

  test("the ends are visited as often as enumeration says", () => {
    const model = modelOf({});
    const weights = model.ends.map((ends) => likelihoodOf(model, ends) * (ends.offset ? OFFSET_ODDS : 1));
    const seen = visits(model, 20000);
    const shares = model.ends.map(({ edge, offset }) =>
      mean(seen.map((one) => Number(one.edge === edge && one.offset === offset))),
    );
    expect(shares).toHaveLength(3);
    for (const [k, share] of shares.entries())
      expect(Math.abs(Math.log((share * sum(weights)) / weights[k]))).toBeLessThan(0.2);
  });

  test.each(Object.keys(EFFECTS))("%s is held as often, and at the values, that quadrature says", (effect) => {
    const model = modelOf({ effects: [effect] }, "open");
    const seen = visits(model, 40000);
    // The brightness follows the fit, and so scarcely moves.
    const absent = { ...seen.at(-1), [effect]: undefined };
    const [low, high] = EFFECTS[effect].range;
    const grid = Array.from({ length: 200 }, (_, k) => low + ((k + 0.5) * (high - low)) / 200);
    const weights = grid.map(
      (value) => (EFFECT_PROBABILITY / 200) * likelihoodOf(model, { ...absent, [effect]: value }),
    );
    const odds = sum(weights) / ((1 - EFFECT_PROBABILITY) * likelihoodOf(model, absent));
    const values = seen.flatMap((one) => one[effect] ?? []);
    expect(Math.abs(Math.log(values.length / (seen.length - values.length) / odds))).toBeLessThan(0.3);
    expect(Math.abs(mean(values) - dot(grid, weights) / sum(weights))).toBeLessThan(0.03 * (high - low));
  });
});

describe("jumps between samples, with an offset and coloured noise", () => {
  const y = Float64Array.of(0.3, 0.5, 1.3, 1.2);
  const instrument = { edge: "zero", offset: true, filtered: 0 };
  const H = new KernelResponses(kernelRows(4, { edge: "zero" }));
  const model = new MeasurementModel(workspace, H, y, { constant: ones(4), betweenSamples: true, known: instrument });
  const [noise, variance, SITES] = [0.3, 4, 9];
  const odds = workspace.copy(Array.from({ length: SITES }, (_, site) => (site % 4 ? 0.1 : 0.4)));
  const sets = Array.from({ length: 2 ** SITES }, (_, code) => [...odds.keys()].filter((site) => (code >> site) & 1));
  const prior = (sites) => sites.reduce((product, site) => product * odds[site], 1);
  const marginals = (weights) =>
    odds.map((_, site) => sum(weights.filter((_weight, k) => sets[k].includes(site))) / sum(weights));
  const shape = new NoiseShape(model);

  function toolsOf() {
    const calibration = new Calibration(model);
    const problem = new StepProblem(model);
    const tools = { fit: new JumpFit(problem), choices: allocateChoices(model), problem, calibration };
    fitNuisance(tools, noise, 0);
    return tools;
  }

  test.each([
    ["slots", (fit, choices, conditions) => slotMoves(fit, choices, conditions, 2)],
    ["pairs", (fit, choices, conditions) => pairMoves(fit, choices, conditions, 3)],
  ])("%s give the posterior of a full enumeration", (_name, move) => {
    const exact = marginals(
      sets.map((sites) => {
        const terms = sites.map((site) => ({ steps: stepsAt(site / 4), variance }));
        return prior(sites) * Math.exp(fitSizes(model, instrument, shape, { terms, noise }).logLikelihood);
      }),
    );
    const { fit, choices } = toolsOf();
    const conditions = { noise, odds, random: randomStream(3), freshRidge: () => noise / variance };
    const seen = new Float64Array(SITES);
    for (let k = 0; k < 40000; k++) {
      move(fit, choices, conditions);
      for (const { site } of fit.jumps) seen[site] += 1 / 40000;
    }
    expect(Math.max(...exact) - Math.min(...exact)).toBeGreaterThan(0.2);
    expect(largestGap(seen, exact)).toBeLessThan(0.012);
  });

  test("so do the switches of two levels", () => {
    const size = 0.8;
    const weightOf = (sites, first) => {
      const left = Float64Array.from(model.y);
      for (const [k, site] of sites.entries()) {
        for (const { site: whole, share } of stepsAt(site / 4, (-1) ** k * first))
          for (const [j, value] of responseOf(H, instrument, whole + 1).entries()) left[j] -= share * value;
      }
      return (
        prior(sites) * Math.exp(fitSizes(model, instrument, shape, { terms: [], noise }, { y: left }).logLikelihood)
      );
    };
    const [rising, falling] = [size, -size].map((first) => sets.map((sites) => weightOf(sites, first)));
    const exact = marginals(rising.map((weight, k) => weight + falling[k]));
    const [tools, state, random] = [toolsOf(), { sites: [], size }, randomStream(4)];
    const seen = new Float64Array(SITES);
    let rises = 0;
    for (let k = 0; k < 60000; k++) {
      switchMoves(tools, state, { noise, odds, random }, 2 + (k % 9));
      for (const site of state.sites) seen[site] += 1 / 60000;
      rises += Number(state.size > 0) / 60000;
    }
    expect(largestGap(seen, exact)).toBeLessThan(0.012);
    expect(Math.abs(rises - sum(rising) / (sum(rising) + sum(falling)))).toBeLessThan(0.015);
  });
});

test("a chain is trapped if it needs more jumps or more noise than the other, and not if it merely differs", () => {
  const random = randomStream(1);
  const rows = gaussianRows(20, 60, random);
  const y = Float64Array.from(rows, (row) => sum(row.subarray(30)) + 0.01 * random.normal());
  const model = new MeasurementModel(workspace, new MatrixResponses(workspace, dense(rows)), y);
  const chain = (sites, noise) => {
    const terms = sites.map((site) => ({ steps: stepsAt(site), variance: 1 }));
    return [{ terms, steps: terms.flatMap(({ steps }) => steps), noise, instrument: model.start }];
  };
  const kept = (...chains) => withoutTrapped(model, chains).map(({ length }) => length);
  const right = chain([29], 1e-5);
  expect(kept(right, chain([10, 29, 45], 1e-5))).toEqual([1, 0]);
  expect(kept(chain([28], 0.05), right)).toEqual([0, 1]);
  expect(kept(right, chain([29], 2e-5))).toEqual([1, 1]);
});
