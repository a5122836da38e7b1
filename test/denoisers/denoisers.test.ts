import fc from "fast-check";
import { dot, sum } from "../../src/base/vector.ts";
import { directProx, dynamicProx } from "../../src/denoisers/condat.ts";
import { FlsaProx } from "../../src/denoisers/flsa.ts";
import { MixtureDenoiser } from "../../src/denoisers/mixture.ts";
import { OneHopDenoiser } from "../../src/denoisers/one-hop.ts";
import { drawSignal, randomStream, Workspace } from "../../src/index.ts";
import { condatProx, countSegments } from "../../src/kernels/prox.ts";
import { det, inv, multiply } from "../support/algebra.ts";
import { largestGap, SEEDED } from "../support/problems.ts";

const { abs, exp, sqrt } = Math;
const workspace = new Workspace();
const gauss = (d, v) => exp((-d * d) / (2 * v)) / sqrt(v);
const real = (min, max) => fc.integer({ min: 0, max: 1000 }).map((k) => min + ((max - min) * k) / 1000);

describe("the ssAMP functions agree with numerical integration", () => {
  function moments(density) {
    const xs = Array.from({ length: 3001 }, (_, k) => -15 + k / 100);
    const weights = xs.map(density);
    const mean = dot(xs, weights) / sum(weights);
    return [
      mean,
      dot(
        xs.map((x) => (x - mean) ** 2),
        weights,
      ) / sum(weights),
    ];
  }
  const message = (m, v, q, s) => (x) => (1 - q) * gauss(x - m, v) + q * gauss(x - m, v + s);
  const inputs = [
    real(-3, 3),
    real(0.01, 2),
    real(0.01, 0.9),
    real(0.1, 4),
    real(-3, 3),
    real(0.01, 2),
    real(-3, 3),
    real(0.01, 2),
  ];
  const place = (...values) => values.map((value) => workspace.copy([value, value]).byteOffset);

  test("phi and zeta", () => {
    fc.assert(
      fc.property(...inputs, (rho, theta, q, s, m, v) => {
        const [phi, zeta] = [workspace.doubles(1), workspace.doubles(1)];
        workspace.kernels.chainStep(1, ...place(rho), theta, q, s, ...place(m, v), phi.byteOffset, zeta.byteOffset);
        expect(
          largestGap(
            [phi[0], zeta[0]],
            moments((x) => gauss(x - rho, theta) * message(m, v, q, s)(x)),
          ),
        ).toBeLessThan(1e-10);
      }),
      SEEDED,
    );
  });

  test("eta and gamma", () => {
    fc.assert(
      fc.property(...inputs, (rho, theta, q, s, mR, vR, mL, vL) => {
        const [eta, gamma] = [workspace.doubles(1), workspace.doubles(1)];
        workspace.kernels.sitePosterior(
          1,
          ...place(rho),
          theta,
          q,
          s,
          ...place(mR, vR, mL, vL),
          eta.byteOffset,
          gamma.byteOffset,
        );
        const density = (x) => gauss(x - rho, theta) * message(mR, vR, q, s)(x) * message(mL, vL, q, s)(x);
        expect(largestGap([eta[0], gamma[0]], moments(density))).toBeLessThan(1e-10);
      }),
      SEEDED,
    );
  });
});

test.each([1e-30, 1e-20, 1e-10, 1e-3, 1, 1e10])(
  "both chain denoisers stay finite and near the data at theta = %p",
  (theta) => {
    const random = randomStream(1);
    const { x } = drawSignal(201, 0.1, random);
    const rho = workspace.copy(x.map((value) => value + sqrt(theta) * random.normal()));
    for (const prior of [
      { q: 0.1, s: 1 },
      { q: 1e-12, s: 1e-6 },
      { q: 0.999, s: 1e6 },
    ]) {
      const oneHop = new OneHopDenoiser(workspace, 201, prior.s);
      const mixture = new MixtureDenoiser(workspace, 201, { mean: 0, variance: 100 });
      for (let k = 0; k < 30; k++) oneHop.denoise(rho, theta, prior);
      mixture.denoise(rho, theta, prior);
      const learnt = [oneHop.learn(rho, theta, prior), mixture.learn()].flatMap(Object.values);
      expect([...oneHop.mean, ...mixture.mean, ...mixture.jumpProbability].every(Number.isFinite)).toBe(true);
      expect([...oneHop.variance, ...mixture.variance, ...learnt].every((value) => value > 0 && value < Infinity)).toBe(
        true,
      );
      if (prior.s === 1)
        for (const { mean } of [oneHop, mixture]) expect(largestGap(mean, x)).toBeLessThan(6 * sqrt(theta) + 1e-13);
    }
  },
);

describe("the mixture denoiser against every pattern of jumps", () => {
  const WIDE = 1e4;

  /** Given a pattern, the segment levels are jointly Gaussian, and each is seen through the mean of its probes. */
  function enumerate(rho, theta, { q, s }) {
    const n = rho.length;
    const [mean, square, jump] = [0, 1, 2].map(() => new Float64Array(n));
    let total = 0;
    for (let pattern = 0; pattern < 2 ** (n - 1); pattern++) {
      const level = [0];
      for (let i = 1; i < n; i++) level[i] = level[i - 1] + ((pattern >> (i - 1)) & 1);
      const k = level[n - 1];
      const precision = Array.from({ length: k + 1 }, () => Array(k + 1).fill(0));
      const pull = Array(k + 1).fill(0);
      precision[0][0] = 1 / WIDE;
      for (let a = 0; a < k; a++)
        for (const [i, j] of [
          [0, 0],
          [1, 1],
          [0, 1],
          [1, 0],
        ])
          precision[a + i][a + j] += (i === j ? 1 : -1) / s;
      level.forEach((a, i) => {
        precision[a][a] += 1 / theta;
        pull[a] += rho[i] / theta;
      });
      const covariance = inv(precision);
      const levels = multiply(covariance, pull);
      const weight =
        ((q / (1 - q) / sqrt(s)) ** k * exp((dot(pull, levels) - dot(rho, rho) / theta) / 2)) / sqrt(det(precision));
      total += weight;
      level.forEach((a, i) => {
        mean[i] += weight * levels[a];
        square[i] += weight * (levels[a] ** 2 + covariance[a][a]);
        if (i > 0 && a > level[i - 1]) jump[i] += weight;
      });
    }
    return {
      mean: mean.map((v) => v / total),
      variance: square.map((v, i) => v / total - (mean[i] / total) ** 2),
      jump: jump.map((v) => v / total),
    };
  }

  test.each([
    [1, 0.1],
    [2, 0.1],
    [5, 0.3],
    [8, 0.01],
    [11, 0.1],
    [12, 0.05],
    [12, 0.5],
  ])("N = %i, theta = %p", (n, theta) => {
    const random = randomStream(n, { theta });
    const prior = { q: 0.2, s: 1 };
    const rho = drawSignal(12, 0.25, random)
      .x.slice(0, n)
      .map((value) => value + sqrt(theta) * random.normal());
    const exact = enumerate(rho, theta, prior);
    const denoiser = new MixtureDenoiser(workspace, n, { mean: 0, variance: WIDE });
    denoiser.denoise(workspace.copy(rho), theta, prior);
    // Up to two sites nothing is merged; the slack there is the second wide prior, at the far end.
    const slack = n <= 2 ? 5e-4 : 0.02;
    expect(largestGap(denoiser.mean, exact.mean)).toBeLessThan(slack * sqrt(theta));
    expect(largestGap(denoiser.variance, exact.variance)).toBeLessThan(slack * theta);
    expect(largestGap(denoiser.jumpProbability, exact.jump)).toBeLessThan(slack);
  });

  test("EM finds the prior of a long chain", () => {
    const random = randomStream(2);
    const rho = workspace.copy(
      drawSignal(30000, 0.05, random, { sigma0: 2, jumps: "exact" }).x.map((value) => value + 0.3 * random.normal()),
    );
    const denoiser = new MixtureDenoiser(workspace, rho.length, { mean: 0, variance: 1e6 });
    let prior = { q: 0.3, s: 0.5 };
    for (let step = 0; step < 25; step++) {
      denoiser.denoise(rho, 0.09, prior);
      prior = denoiser.learn();
    }
    expect(abs(prior.q / 0.05 - 1)).toBeLessThan(0.06);
    expect(abs(prior.s / 4 - 1)).toBeLessThan(0.12);
  });
});

describe("TV proxes", () => {
  /** x is the answer exactly when z_k = sum (x_i - v_i) stays within lambda, meets it at each jump, and ends at 0. */
  function violation(v, lambda, x) {
    let [z, worst] = [0, 0];
    for (let k = 0; k < v.length; k++) {
      z += x[k] - v[k];
      const jump = k + 1 < v.length ? x[k + 1] - x[k] : 0;
      worst = Math.max(worst, abs(z) - lambda, abs(jump) > 1e-7 ? abs(z - lambda * Math.sign(jump)) : 0);
    }
    return Math.max(worst, abs(z));
  }
  const flsa = (v, lambda, x) => new FlsaProx(workspace, v.length, 1000, 1e-13).apply(v, lambda, x);

  test.each(Object.entries({ condat: directProx(workspace).apply, dynamic: dynamicProx, flsa }))(
    "%s meets the optimality conditions",
    (_name, prox) => {
      const values = fc.array(fc.oneof(real(-5, 5), fc.integer({ min: -1, max: 1 })), {
        minLength: 1,
        maxLength: 60,
        size: "max",
      });
      fc.assert(
        fc.property(values, fc.oneof(real(0, 4), fc.constantFrom(0, 0.5, 1, 100)), (input, lambda) => {
          const [v, x] = [workspace.copy(input), workspace.doubles(input.length)];
          prox(v, lambda, x);
          expect(violation(v, lambda, x)).toBeLessThan(1e-7);
        }),
        { ...SEEDED, numRuns: 1000 },
      );
    },
  );

  test.each([1e-12, 1, 1e9])("FLSA's answer has the segments of Condat's, which TVAMP counts, at scale %d", (scale) => {
    const random = randomStream(77);
    const { x: signal } = drawSignal(3600, 0.05, random);
    const [v, x, exact] = [0, 1, 2].map(() => workspace.doubles(3600));
    for (let run = 0; run < 40; run++) {
      v.set(signal.map((level) => scale * (level + 4 * random.normal())));
      new FlsaProx(workspace, 3600, 100, 1e-12 * scale ** 2).apply(v, 3 * scale, x);
      directProx(workspace).apply(v, 3 * scale, exact);
      expect(countSegments(workspace, x)).toBe(countSegments(workspace, exact));
    }
  });

  test("Condat's quadratic worst case is handed to the linear method", () => {
    const n = 4000;
    const slope = 4 / ((n - 2) * (n - 3));
    const v = workspace.copy(
      Array.from({ length: n }, (_, k) => (k === 0 ? -2 : k < n - 1 ? slope * (k - 1) : slope * (n - 3) + 2)),
    );
    const x = workspace.doubles(n);
    expect(condatProx(workspace, v, 1, x, 16 * n)).toBe(false);
    directProx(workspace).apply(v, 1, x);
    expect(violation(v, 1, x)).toBeLessThan(1e-9);
  });
});
