// The mixture filter in floats, on two parts of the chain, against the same filter in doubles on the whole of it.
import { normals } from "../../src/base/random.ts";
import { nmse, sum } from "../../src/base/vector.ts";
import { MixtureDenoiser } from "../../src/denoisers/mixture.ts";
import { apply, createMatrix, drawSignal, randomStream, solve, Workspace } from "../../src/index.ts";

test.each([
  [4000, 0.05, 1e-2, 1],
  [4001, 0.3, 1e-4, 1e-9],
  [3001, 0.01, 30, 1e9],
])("gives nearly the same posterior at N = %d, q = %d, theta = %d and a scale of %d", (n, q, share, sigma0) => {
  const random = randomStream(1);
  const workspace = new Workspace();
  const theta = share * sigma0 ** 2;
  const { x } = drawSignal(n, q, random, { sigma0 });
  const rho = workspace.copy(normals(n, random).map((noise, i) => x[i] + Math.sqrt(theta) * noise));
  const [exact, rough] = [false, true].map((roughly) => {
    const denoiser = new MixtureDenoiser(workspace, n, { mean: 0, variance: 1e4 * sigma0 ** 2 });
    denoiser.denoise(rho, theta, { q, s: sigma0 ** 2 }, roughly);
    return denoiser;
  });
  const gap = nmse(rough.mean, exact.mean) / nmse(exact.mean, x);
  expect([gap > 0, gap < 0.01]).toEqual([true, true]);
  const totals = ({ variance, jumps, jumpEnergy }) => [sum(variance), jumps, jumpEnergy];
  expect(totals(rough).map((total, k) => total / totals(exact)[k])).toEqual(Array(3).fill(expect.closeTo(1, 2)));
});

test.each([
  [0, -200],
  [0.01, -70],
])("leaves chainamp to converge in doubles, with noise of deviation %d", (deviation, decibels) => {
  const random = randomStream(2);
  const { x } = drawSignal(2048, 0.05, random);
  const H = createMatrix("wht", 1024, 2048, random);
  const y = apply(H, x).map((value) => value + deviation * random.normal());
  const { estimate, status } = solve("chainamp", { H, y }, { tolerance: deviation ? 1e-14 : 1e-22 });
  expect([status, 10 * Math.log10(nmse(estimate, x)) < decibels]).toEqual(["converged", true]);
});
