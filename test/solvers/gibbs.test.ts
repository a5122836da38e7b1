// The sampler's fit against plain linear algebra, and each of its moves against every set of jumps.

import { betaVariate, chiSquared, poisson } from "../../src/base/distributions.ts";
import { dot, mean, sum, variation } from "../../src/base/vector.ts";
import { apply, randomStream } from "../../src/index.ts";
import { JumpFit, rankOf } from "../../src/solvers/gibbs/fit.ts";
import { NoiseShape } from "../../src/solvers/gibbs/instrument/noise.ts";
import { MeasurementModel } from "../../src/solvers/gibbs/model.ts";
import { allocateChoices, pairMoves, slotMoves } from "../../src/solvers/gibbs/moves.ts";
import { MatrixResponses } from "../../src/solvers/gibbs/responses.ts";
import { StepProblem } from "../../src/solvers/gibbs/steps.ts";
import { add, det, diag, lusolve, multiply, transpose } from "../support/algebra.ts";
import { dense, gaussianRows, largestGap } from "../support/problems.ts";

function problemOf(rows, x, noise, random) {
  const H = dense(rows);
  const y = apply(H, Float64Array.from(x)).map((value) => value + noise * random.normal());
  const model = new MeasurementModel(H.workspace, new MatrixResponses(H.workspace, H), y);
  return new StepProblem(model).load(model.start, new NoiseShape(model));
}

/** G_JJ + diag t, and the rows of G and b at J. */
function blocks({ responses, y }, sites, ridges) {
  const A = sites.map((site) => [...responses[site]]);
  return { ridged: add(multiply(A, transpose(A)), diag(ridges)), b: multiply(A, [...y]), A };
}

test("after any additions and removals, the fit is that of a fresh solve", () => {
  const random = randomStream(1);
  const problem = problemOf(
    gaussianRows(15, 22, random),
    Array.from({ length: 22 }, (_, i) => i >> 3),
    0.3,
    random,
  );
  const fit = new JumpFit(problem);
  for (let step = 0; step < 200; step++) {
    const site = Math.floor(21 * random.uniform());
    const held = fit.jumps.find((jump) => jump.site === site);
    if (held) fit.remove(held);
    else fit.add(site, 0.1 + random.uniform());
  }
  const { ridged, b, A } = blocks(
    problem,
    fit.jumps.map(({ site }) => site),
    fit.jumps.map(({ ridge }) => ridge),
  );
  const solved = (v) => lusolve(ridged, v).flat();
  const left = (a, v) => dot(a, v) - dot(multiply(A, [...a]), solved(multiply(A, [...v])));
  expect(fit.K).toBeGreaterThan(5);
  expect(
    largestGap(
      fit.S,
      problem.responses.map((a) => left(a, a)),
    ),
  ).toBeLessThan(1e-9);
  expect(
    largestGap(
      fit.Q,
      problem.responses.map((a) => left(a, problem.y)),
    ),
  ).toBeLessThan(1e-9);
  const sizes = fit.jumps.map((jump) => sum(fit.jumps.map((_, k) => fit.z(k) * fit.R(k, jump))));
  expect(largestGap(sizes, solved(b))).toBeLessThan(1e-9);
});

describe("each move has the posterior of a full enumeration", () => {
  const blur = Array.from({ length: 8 }, (_, j) => Array.from({ length: 8 }, (_, i) => Math.exp(-((i - j) ** 2) / 3)));
  const problem = problemOf(blur, [0, 0, 1, 1, 1, 0.2, 0.2, 0.2], 0.2, randomStream(2));
  const [noise, odds, RIDGES] = [0.15, 0.35, [0.05, 2]];

  // Each site has no jump, or one with either ridge.
  const exact = new Float64Array(14);
  let total = 0;
  for (let code = 0; code < 3 ** 7; code++) {
    const states = Array.from({ length: 7 }, (_, site) => Math.floor(code / 3 ** site) % 3);
    const sites = states.flatMap((state, site) => (state > 0 ? [site] : []));
    const ridges = sites.map((site) => RIDGES[states[site] - 1]);
    let weight = 1;
    if (sites.length > 0) {
      const { ridged, b } = blocks(problem, sites, ridges);
      const prior = ridges.reduce((product, ridge) => product * (odds / 2) * Math.sqrt(ridge), 1);
      weight = (prior / Math.sqrt(det(ridged))) * Math.exp(dot(b, lusolve(ridged, b).flat()) / (2 * noise));
    }
    total += weight;
    for (const site of sites) exact[2 * site + states[site] - 1] += weight;
  }

  test.each([
    ["slots", (fit, choices, conditions) => slotMoves(fit, choices, conditions, 3)],
    ["pairs in narrow windows", (fit, choices, conditions) => pairMoves(fit, choices, conditions, 2)],
    // Wider windows cannot add a third jump, so the slots help.
    [
      "pairs in wide windows",
      (fit, choices, conditions, k) =>
        k % 5 ? pairMoves(fit, choices, conditions, 5) : slotMoves(fit, choices, conditions, 3),
    ],
  ])("%s", (_name, move) => {
    const [fit, choices, random, runs] = [new JumpFit(problem), allocateChoices(problem.model), randomStream(3), 40000];
    const everywhere = problem.model.workspace.doubles(7).fill(odds);
    const conditions = { noise, odds: everywhere, random, freshRidge: () => RIDGES[Number(random.uniform() < 0.5)] };
    const seen = new Float64Array(14);
    for (let k = 0; k < runs; k++) {
      move(fit, choices, conditions, k);
      for (const { site, ridge } of fit.jumps) seen[2 * site + RIDGES.indexOf(ridge)] += 1 / runs;
    }
    expect(Math.max(...exact) / total).toBeGreaterThan(0.3);
    expect(
      largestGap(
        seen,
        exact.map((weight) => weight / total),
      ),
    ).toBeLessThan(0.015);
  });
});

test("repeated rows add nothing to the rank", () => {
  const random = randomStream(4);
  const rows = gaussianRows(9, 40, random);
  expect(rankOf(new JumpFit(problemOf([...rows, ...rows], rows[0], 0, random)), 30)).toBe(8);
});

test.each([
  ["chi-squared with 1", (random) => chiSquared(1, random), 1, 2],
  ["chi-squared with 4", (random) => chiSquared(4, random), 4, 8],
  ["beta", (random) => betaVariate(2, 6, random), 0.25, 12 / 576],
  ["Poisson", (random) => poisson(7, random), 7, 7],
])("draws of %s have its mean and variance", (_name, draw, centre, spread) => {
  const random = randomStream(5);
  const values = Array.from({ length: 40000 }, () => draw(random));
  expect(mean(values) / centre).toBeCloseTo(1, 1);
  expect(variation(values) / 40000 / spread).toBeCloseTo(1, 1);
});
