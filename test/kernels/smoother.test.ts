// The Kalman smoother against generalised least squares on the full covariance matrix.

import { normals, randomStream } from "../../src/base/random.ts";
import { dot } from "../../src/base/vector.ts";
import { withSmoother } from "../../src/segment/smoother.ts";
import { det, inv } from "../support/algebra.ts";

const N = 25;
const random = randomStream(1);
const positive = () => normals(N, random).map((z) => Math.exp(z / 2));
const chain = { x: normals(N, random), weights: positive(), scale: positive() };
const stepAt = (k) => chain.x.map((_, i) => Number(i >= k));

/** The drift is the same shocks through the response m^t - m^2t. */
function driftCovariance({ correlation, variance }, lag) {
  const response = (t) => correlation ** t - correlation ** (2 * t);
  const overlap = (shift) =>
    Array.from({ length: 2000 }, (_, t) => response(t) * response(t + shift)).reduce((a, b) => a + b);
  return (variance * overlap(lag)) / overlap(0);
}

function covariance({ white, waves, drift }, extra = () => 0) {
  const { scale, weights } = chain;
  const shared = (lag) =>
    waves.reduce(
      (total, wave) => total + wave.variance * wave.correlation ** lag,
      drift ? driftCovariance(drift, lag) : 0,
    );
  const lags = Array.from(scale, (_, lag) => shared(lag));
  return Array.from(scale, (g, i) =>
    Array.from(scale, (h, j) => g * h * (lags[Math.abs(i - j)] + (i === j ? white / weights[i] : 0)) + extra(i, j)),
  );
}
const form = (matrix) => (a, b) =>
  dot(
    a,
    matrix.map((row) => dot(row, b)),
  );

const WAVES = [0.3, 0.7, 0.95, 0.99].map((correlation, k) => ({ correlation, variance: 0.5 / (k + 1) }));
describe.each([
  ["white noise", { white: 1.3, waves: [] }],
  ["three waves", { white: 0.8, waves: WAVES.slice(1) }],
  ["four waves and a drift", { white: 0.8, waves: WAVES, drift: { correlation: 0.9, variance: 2 } }],
])("in %s", (_name, noise) => {
  const precision = inv(covariance(noise));
  const [product, ones] = [form(precision), stepAt(0)];
  const level = product(ones, chain.x) / product(ones, ones);
  const residual = chain.x.map((value) => value - level);

  test("the level, the white part and the evidence for each step", () => {
    withSmoother(chain, noise, (smoother) => {
      expect(smoother.run({ start: 0, end: N })).toEqual({
        mean: expect.closeTo(level, 6),
        variance: expect.closeTo(1 / product(ones, ones), 6),
      });
      const expected = Array.from({ length: N - 3 }, (_, first) => {
        const [k, step] = [first + 1, stepAt(first + 1)];
        const information = product(step, step) - product(step, ones) ** 2 / product(ones, ones);
        const [d, a] = [product(step, residual) / information, 1 / information];
        const logFactor = (d ** 2 / a - d ** 2 / (a + 4) - Math.log(1 + 4 / a)) / 2;
        expect(smoother.logFactor(k, 4)).toBeCloseTo(logFactor, 5);
        expect(smoother.whitePart(k)).toBeCloseTo(
          (noise.white * chain.scale[k] ** 2 * dot(precision[k], residual)) / chain.weights[k],
          5,
        );
        return expect.closeTo(logFactor, 5);
      });
      const { factors, logUnit } = smoother.factors(1, N - 4, 4);
      expect([...factors].map((factor) => logUnit + Math.log(factor))).toEqual(expected.slice(0, -1));
    });
  });

  test("the likelihood of two jumps over none", () => {
    const logLikelihood = (places) => {
      const matrix = covariance(noise, (i, j) => 1e6 + 3 * places.filter((k) => k <= Math.min(i, j)).length);
      return -(form(inv(matrix))(chain.x, chain.x) + Math.log(det(matrix))) / 2;
    };
    const found = withSmoother(
      chain,
      noise,
      (smoother) => smoother.logLikelihood([7, 18], 3) - smoother.logLikelihood([], 3),
    );
    expect(found).toBeCloseTo(logLikelihood([7, 18]) - logLikelihood([]), 3);
  });
});
